"""Writes an Amaranth component as Verilog-2005 that a person can read and probe.

Amaranth's own back end goes through Yosys, which gives each operator a numbered wire and each
submodule numbered ports. This one prints the elaborated statements as they were written: a module
for each component, with its own port names, its `if` and `case`, and its states by name.
"""
