"""Writes an Amaranth component as Verilog-2005 that a person can read and probe.

Amaranth's own back end goes through Yosys, which gives each operator a numbered wire and each
submodule numbered ports. This one prints the elaborated statements as they were written: a module
for each component, with its own port names, its `if` and `case`, and its states by name.

`statements` simplifies Amaranth's statements, `blocks` holds those of each module, and `hierarchy`
finds the nets between modules. `logic`, `expressions` and `memories` then write a module's body,
and `modules` its ports and instances.

The Python source shapes the text: signals take the names of their variables, and the first
paragraph of a component's docstring is the comment above its module.
"""
