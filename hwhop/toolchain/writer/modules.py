"""Whole modules: their ports, declarations and instances, laid out as text."""

import re
import textwrap
from collections.abc import Iterator

from amaranth.hdl import Const
from amaranth.lib import wiring

from hwhop.toolchain.writer.blocks import Block, Net
from hwhop.toolchain.writer.hierarchy import Tree
from hwhop.toolchain.writer.logic import Logic
from hwhop.toolchain.writer.memories import attributes, content_lines, memory_lines
from hwhop.toolchain.writer.names import Names
from hwhop.toolchain.writer.terms import Literal, span

_COLUMNS = 100
_SIGNS = {"×": "*", "−": "-", "±": "+-", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "Σ": "sum"}


def plain_text(text: str) -> str:
    """ASCII, which every tool reads."""
    return text.translate(str.maketrans(_SIGNS)).encode("ascii", "replace").decode()


def write_modules(component: wiring.Component, name: str) -> str:
    """The module `name`, and then its parts, which are `name__part`. Equal parts share a module."""
    tree = Tree(component, name)
    modules: dict[str, str] = {}
    names = Names()

    def write(block: Block) -> _Module:
        module = _Module(tree, block, [write(child) for child in block.children])
        # The text has no module name yet, so that equal parts have equal texts.
        body = module.text()
        if body not in modules:
            stem = re.sub(r"(_\d+)+$", "", block.name)
            modules[body] = name if block is tree.top else f"{name}__{names.fresh(stem)}"
        module.name = modules[body]
        return module

    write(tree.top)
    texts = [body.replace("module (", f"module {label} (", 1) for body, label in modules.items()]
    return "\n".join(reversed(texts))


class _Module:
    def __init__(self, tree: Tree, block: Block, parts: list["_Module"]) -> None:
        self._tree, self.block, self.name = tree, block, ""
        self._parts = [part for part in parts if part.ports]
        self._names = Names()
        inner = {net for part in self._parts for net in part.ports}
        nets = [n for n in tree.live if n in inner or block in (n.driver, *n.readers)]
        self.ports: list[Net] = tree.ports if block is tree.top else self._ports(nets)
        self.crossing = set(self.ports)
        self._inside = dict.fromkeys(net for net in nets if net not in self.crossing)
        self.labels = {net: self._names.fresh(self._wish(net)) for net in self.ports}
        self._instances = [self._names.fresh(part.block.name) for part in self._parts]
        self.labels |= {net: self._names.fresh(self._wish(net)) for net in self._inside}

    def _ports(self, nets: list[Net]) -> list[Net]:
        """The nets that cross the module's boundary: clock, reset, inputs and then outputs."""
        holds, domain = self.block.holds, self._tree.domain
        crossing = [n for n in nets if not all(map(holds, (n.driver, *n.readers)))]
        return sorted(
            crossing,
            key=lambda n: (n.signal is not domain.clk, n.signal is not domain.rst, holds(n.driver)),
        )

    def _wish(self, net: Net) -> str:
        """A component's port has its own name inside it, and the component's in front outside."""
        owner = self._tree.owners.get(id(net.signal))
        if owner is None or owner is self.block or owner is self._tree.top:
            return net.name
        return f"{owner.name}_{net.name}"

    def text(self) -> str:
        block = self.block
        logic = Logic(self._tree, block, self._names, self.labels)
        connections = dict(self.labels)
        assigned: list[str] = []
        for net, target, value in logic.assignments():
            assigned += logic.expressions.take_wires()
            if str(target) == target.name and self._feeds_one_part(net):
                connections[net] = str(value)
                del self._inside[net]
            else:
                assigned.append(f"assign {target} = {value};")
        assigned += [
            f"assign {self.labels[net]} = {Literal(net.initial, net.width)};"
            for net in self.ports
            if net.driver is None
        ]
        term = logic.expressions.term
        clocked = [f"  {line}" for line in logic.clocked(block.sync)]
        if clocked:
            clocked = [f"always @(posedge {term(self._tree.domain.clk)}) begin", *clocked, "end"]
        sections = [assigned, logic.expressions.take_wires(), clocked]
        contents: list[str] = []
        for wish, memory in block.memories:
            label = self._names.fresh(wish)
            sections.append(list(memory_lines(label, memory, term(self._tree.domain.clk), term)))
            contents += content_lines(label, memory, self._names)
        for part, label in zip(self._parts, self._instances, strict=True):
            pins = {part.labels[net]: connections[net] for net in part.ports}
            sections.append(list(_instance(part.name, label, pins)))
        for wish, other in block.instances:
            logic.expressions.purpose = wish
            pins = {pin: str(term(value)) for pin, (value, _) in other.ports.items()}
            values = [f".{key}({_parameter(value)})" for key, value in other.parameters.items()]
            module = f"{other.type} #({', '.join(values)})" if values else other.type
            lines = _instance(attributes(other.attrs) + module, self._names.fresh(wish), pins)
            sections.append([*logic.expressions.take_wires(), *lines])
        declared = [f"{self._declaration(net)};" for net in self._inside]
        return self._laid_out([logic.parameters, declared, *sections, contents])

    def _feeds_one_part(self, net: Net) -> bool:
        """Whether its value can stand in an instance's connection, with no wire between."""
        local = net in self._inside and self.block not in net.readers and not net.signal.attrs
        return local and sum(net in part.crossing for part in self._parts) == 1

    def _declaration(self, net: Net, direction: str = "") -> str:
        ours = net.driver is self.block
        start = f"{attributes(net.signal.attrs) if ours else ''}{direction}"
        if not (ours and net.clocked):
            return f"{start}wire {span(net.width)}{self.labels[net]}"
        # A first value would keep a RAM's output register from being part of the RAM.
        ports = (port for _, memory in self.block.memories for port in memory._read_ports)
        from_ram = any(port._data is net.signal for port in ports)
        first = "" if from_ram else f" = {Literal(net.initial, net.width)}"
        return f"{start}reg {span(net.width)}{self.labels[net]}{first}"

    def _laid_out(self, sections: list[list[str]]) -> str:
        is_output = [net.driver is None or self.block.holds(net.driver) for net in self.ports]
        ports = [
            self._declaration(net, "output " if output else "input ")
            for net, output in zip(self.ports, is_output, strict=True)
        ]
        summary = textwrap.wrap(plain_text(self.block.summary), _COLUMNS - 3)
        head = [*(f"// {line}" for line in summary), "module (", "  " + ",\n  ".join(ports), ");"]
        body = ["\n".join(map(_wrapped, section)) for section in sections if section]
        return "\n".join([*head, "\n\n".join(body), "endmodule\n"])


def _instance(module: str, label: str, pins: dict[str, str]) -> Iterator[str]:
    yield f"{module} {label} ("
    for number, (pin, value) in enumerate(pins.items(), 1):
        yield f"  .{pin}({value}){',' if number < len(pins) else ''}"
    yield ");"


def _parameter(value: object) -> str:
    if isinstance(value, Const):
        return str(Literal(value.value % (1 << len(value)), len(value)))
    return f'"{value}"' if isinstance(value, str) else str(value)


def _wrapped(statement: str) -> str:
    first, *rest = f"  {statement}".split("\n")
    indent = " " * (len(first) - len(first.lstrip()) + 4)
    lines = [first, *(indent + line for line in rest)]
    wrapper = textwrap.TextWrapper(_COLUMNS, subsequent_indent=indent, break_long_words=False)
    return "\n".join(line if len(line) <= _COLUMNS else wrapper.fill(line) for line in lines)
