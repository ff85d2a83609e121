"""The tree of modules, and where each net is driven and used."""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, groupby, pairwise
from typing import Any

from amaranth.hdl import ClockDomain, Const, Fragment, Signal, Value, _ast
from amaranth.lib import wiring

from hwhop.toolchain.writer.blocks import Block, Net, resolved
from hwhop.toolchain.writer.names import expression_at, port_name, signals_at
from hwhop.toolchain.writer.statements import (
    Store,
    lowered,
    operands,
    stores_in,
    values_in,
)


class Tree:
    """A component's blocks, and the driver and the readers of each net.

    `outside` stands for whatever instantiates the top module. Dictionaries are keyed by the `id`
    of a signal, since Amaranth's values cannot be hashed.
    """

    def __init__(self, component: wiring.Component, name: str) -> None:
        fragment = Fragment.get(component, None)
        self.domain = fragment.domains.get("sync") or ClockDomain("sync")
        self.resolve = partial(resolved, self.domain)
        self.outside = Block(Fragment(), "", None, self.domain)
        self.top = Block(fragment, name, None, self.domain)
        blocks = list(self.top.descendants())
        self.owners = {id(signal): block for block in reversed(blocks) for signal in block.members}
        self._nets: dict[int, list[Net]] = {}
        self._labels: dict[int, str] = {}
        self._drivers: dict[int, list[tuple[int, int, Block, bool]]] = {}

        implicit = [] if "sync" in fragment.domains else [self.domain.clk, self.domain.rst]
        members = [((signal.name,), True, signal) for signal in implicit] + [
            (path, member.flow == wiring.In, Value.cast(value))
            for path, member, value in component.signature.flatten(component)
        ]
        for path, is_input, signal in members:
            self._labels[id(signal)] = port_name(path)
            if is_input:
                self._drive(signal, self.outside, clocked=False)
        for block in blocks:
            self._find_drivers(block)
        self.ports = [net for _, _, signal in members for net in self.nets(signal)]
        for net in self.ports:
            net.readers.add(self.top if net.driver is self.outside else self.outside)
        for block in blocks:
            self._find_readers(block)
        self._name_the_nameless()
        self.live = self._live_nets()

    def nets(self, signal: Signal) -> list[Net]:
        if id(signal) not in self._nets:
            self._nets[id(signal)] = list(self._split(signal))
        return self._nets[id(signal)]

    def _live_nets(self) -> list[Net]:
        """The nets to declare, in the order of the source.

        One that nothing reads is kept for probing if it is a register, or is named and is not an
        input of another component.
        """
        nets = [net for nets in self._nets.values() for net in nets if net.driver]
        return [
            net
            for net in sorted(nets, key=lambda net: net.signal.duid)
            if net.readers
            or net.clocked
            or (net.name and self.owners.get(id(net.signal), net.driver) is net.driver)
        ]

    def _name_the_nameless(self) -> None:
        """Names the signals that Amaranth could not.

        Those of `a, b = Signal(), Signal()` are named from the source. A register from `delayed`
        that no variable holds is named after what it delays.
        """
        signals = sorted((n[0].signal for n in self._nets.values() if n), key=lambda s: s.duid)
        for source, group in groupby(signals, key=lambda signal: signal.src_loc):
            made, variables = list(group), signals_at(source)
            if variables and len(made) % len(variables) == 0:
                for signal, variable in zip(made, cycle(variables)):
                    for net in self.nets(signal):
                        net.name = variable + net.name.removeprefix(signal.name)
        for store in (step for block in self.top.descendants() for step in block.sync):
            if isinstance(store, Store) and store.signal.name.startswith("$delayed"):
                self.nets(store.signal)[0].name = f"{self._leading_name(store.value)}_delayed"

    def _leading_name(self, value: Value) -> str:
        """The name of the first variable or signal in the expression `value`."""
        start = 0
        while not isinstance(value, Signal):
            if variable := expression_at(value.src_loc):
                return variable
            start = value.start if isinstance(value, _ast.Slice) else 0
            if not (inner := [part for part in operands(value) if not isinstance(part, Const)]):
                return "constant"
            value = inner[0]
        names = (net.name for net in self.nets(value) if net.stop > start)
        return next(names, "nothing").removesuffix("_delayed")

    def _find_drivers(self, block: Block) -> None:
        for steps in (block.comb, block.sync):
            for store in stores_in(steps):
                driver = (store.start, store.stop, block, steps is block.sync)
                self._drivers.setdefault(id(store.signal), []).append(driver)
        for name, memory in block.memories:
            for verb, ports in (("read", memory._read_ports), ("write", memory._write_ports)):
                for port in ports:
                    parts = {"address": port._addr, "data": port._data, "enable": port._en}
                    self._labels |= {id(v): f"{name}_{verb}_{part}" for part, v in parts.items()}
            for port in memory._read_ports:
                self._drive(port._data, block, clocked=port._domain != "comb")
        for _, instance in block.instances:
            for value, direction in instance.ports.values():
                if direction == "o":
                    self._drive(value, block, clocked=False)

    def _find_readers(self, block: Block) -> None:
        values = [*values_in(block.comb), *values_in(block.sync)]
        for _, memory in block.memories:
            values += [v for p in memory._write_ports for v in (p._addr, p._data, p._en)]
            values += [v for p in memory._read_ports for v in (p._addr, p._data, p._en)]
        values += [value for _, part in block.instances for value, _ in part.ports.values()]
        values += [self.domain.clk] if block.sync or block.memories else []
        for store in [*stores_in(block.comb), *stores_in(block.sync)]:
            self.nets(store.signal)  # A signal has nets even if nothing reads it.
        seen: set[int] = set()
        for value in values:  # Operands are appended as they are met, and so are visited too.
            value = self.resolve(value)
            if id(value) in seen:
                continue
            seen.add(id(value))
            signal, start, stop = value, 0, None
            if isinstance(value, _ast.Slice) and isinstance(value.value, Signal):
                signal, start, stop = value.value, value.start, value.stop
            if not isinstance(signal, Signal):
                values += operands(value)
                continue
            for net in self.nets(signal):
                if net.stop > start and (stop is None or net.start < stop):
                    net.readers.add(block)

    def _drive(self, target: Value, block: Block, *, clocked: bool) -> None:
        for store in stores_in(lowered([target.eq(0)], self.resolve)):
            driver = (store.start, store.stop, block, clocked)
            self._drivers.setdefault(id(store.signal), []).append(driver)

    def _split(self, signal: Signal) -> Iterator[Net]:
        """A net for each field of `signal`, cut again wherever its driver changes."""
        drivers: list[tuple[Block | None, bool]] = [(None, False)] * len(signal)
        for start, stop, block, clocked in self._drivers.get(id(signal), ()):
            if set(drivers[start:stop]) - {(None, False), (block, clocked)}:
                raise ValueError(f"{signal.name} has two drivers; one is in {block.name}")
            drivers[start:stop] = [(block, clocked)] * (stop - start)
        label = self._labels.get(id(signal), signal.name)
        for start, stop, name in _fields(signal._format, 0, len(signal), label):
            cuts = [at for at in range(start + 1, stop) if drivers[at] != drivers[at - 1]]
            for low, high in pairwise([start, *cuts, stop] if stop > start else []):
                suffix = f"_from_{low - start}" if cuts else ""
                yield Net(signal, low, high, name + suffix, *drivers[low])


def _fields(layout: Any, start: int, stop: int, name: str) -> Iterator[tuple[int, int, str]]:
    """A struct's fields, if they lie end to end, or else the whole."""
    fields = layout._fields if isinstance(layout, _ast.Format.Struct) else {}
    widths = [
        len(part._chunks[0][0] if isinstance(part, _ast.Format) else part._value)
        for part in fields.values()
    ]
    if not fields or sum(widths) != stop - start:
        yield start, stop, name
        return
    for (key, part), width in zip(fields.items(), widths, strict=True):
        yield from _fields(part, start, start + width, f"{name}_{key}")
        start += width
