"""The modules of a design, and the nets that join them."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from amaranth.hdl import ClockDomain, ClockSignal, Const, Fragment, ResetSignal, Signal, Value
from amaranth.hdl._ir import Instance, RequirePosedge
from amaranth.hdl._mem import MemoryInstance
from amaranth.lib import wiring

from hwhop.toolchain.writer.statements import (
    Choice,
    Step,
    Store,
    lowered,
    stores_in,
)


@dataclass(eq=False)
class Net:
    """A signal, or one field of a struct, or a stretch of one that has a driver of its own."""

    signal: Signal
    start: int
    stop: int
    name: str
    driver: "Block | None" = None
    clocked: bool = False
    readers: set["Block"] = field(default_factory=set)

    @property
    def width(self) -> int:
        return self.stop - self.start

    @property
    def initial(self) -> int:
        return int(self.signal.init >> self.start) % (1 << self.width)


def resolved(domain: ClockDomain, value: Value) -> Value:
    """The signal that a `ClockSignal` or `ResetSignal` stands for; any other value as it is."""
    if isinstance(value, ResetSignal):
        return Const(0, 1) if domain.rst is None else domain.rst
    return domain.clk if isinstance(value, ClockSignal) else value


class Block:
    """One module: its statements, its memories, its instances of outside modules, its children."""

    def __init__(
        self, fragment: Fragment, name: str, parent: "Block | None", domain: ClockDomain
    ) -> None:
        self.name, self.parent = name, parent
        resolve = partial(resolved, domain)
        if unknown := set(fragment.statements) - {"comb", "sync"}:
            raise NotImplementedError(f"no Verilog is written for the domain {unknown.pop()}")
        self.comb = lowered(fragment.statements.get("comb", ()), resolve)
        self.sync = lowered(fragment.statements.get("sync", ()), resolve)
        if resets := list(self._resets(domain)):
            self.sync.append(Choice(domain.rst, [(("1",), resets)]))
        self.children: list[Block] = []
        self.memories: list[tuple[str, MemoryInstance]] = []
        self.instances: list[tuple[str, Instance]] = []
        self.summary = ""
        self.members: list[Signal] = []
        for origin in fragment.origins or ():
            if isinstance(origin, wiring.Component):
                self.summary = (inspect.cleandoc(type(origin).__doc__ or "")).partition("\n\n")[0]
                self.members += [Value.cast(v) for *_, v in origin.signature.flatten(origin)]
        for part, label, _ in fragment.subfragments:
            if isinstance(part, MemoryInstance):
                self.memories.append((label or "memory", part))
            elif isinstance(part, Instance):
                self.instances.append((label or "instance", part))
            elif not isinstance(part, RequirePosedge):
                self.children.append(Block(part, label or "part", self, domain))

    def _resets(self, domain: ClockDomain) -> Iterator[Step]:
        """A store of the initial value for each run of bits that this block clocks and resets."""
        driven: dict[int, tuple[Signal, set[int]]] = {}
        for store in stores_in(self.sync):
            if domain.rst is not None and not store.signal.reset_less:
                _, bits = driven.setdefault(id(store.signal), (store.signal, set()))
                bits.update(range(store.start, store.stop))
        for signal, bits in driven.values():
            starts = sorted(bit for bit in bits if bit - 1 not in bits)
            stops = sorted(bit + 1 for bit in bits if bit + 1 not in bits)
            for start, stop in zip(starts, stops, strict=True):
                yield Store(signal, start, stop, Const(signal.init >> start))

    def descendants(self) -> Iterator["Block"]:
        """Itself first."""
        yield self
        for child in self.children:
            yield from child.descendants()

    def holds(self, other: "Block | None") -> bool:
        """Whether `other` is this block, or one inside it at any depth."""
        while other is not None and other is not self:
            other = other.parent
        return other is self
