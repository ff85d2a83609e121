"""The graph's two memories, and the walk through them that makes a sweep."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory, host_port, struct
from hwhop.gateware.select import delayed
from hwhop.gateware.single_port import SinglePortMemory
from hwhop.spec.layout import Region, index_bits
from hwhop.spec.sparse.design import SparseDesign

_SPRAM_BITS = 64
"""Edges up to this wide stay in one memory, which four SPRAMs can hold."""
_BANK_BITS = 11
"""Wider edges are split into banks with addresses of this many bits."""


class Rows(wiring.Component):
    """After `go`, it times each neuron's row: its wait, and then a clock for each of its words.

    Rows are fetched three ahead, so that rows of one word can follow each other without a gap.
    `offset` is b − Σ |w|, with b twice while `measuring`. `done` comes with the sweep's last word.
    """

    def __init__(self, design: SparseDesign, region: Region, init: list[int]) -> None:
        self._design, self._region, self._init = design, region, init
        super().__init__(
            {
                "host": In(host_port(region)),
                "neurons": In(design.neurons.bit_length()),
                **{name: In(1) for name in ("loading", "measuring", "go")},
                **{name: Out(1) for name in ("reading", "first", "last", "done")},
                "offset": Out(signed(design.field_bits)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # While `take` is high, the present row is in its last clock and every stage moves on.
        take = Signal(init=1)
        row, fetching = self._fetch(m, take)
        # A bit for each stage that holds a row: read, registered, next, and being timed.
        valid = Signal(4)
        length = row.wait + row.more
        clocks, left = (Signal(len(length), name=n, reset_less=True) for n in ("clocks", "left"))
        single = Signal(reset_less=True)
        next_more, more = (
            Signal.like(row.more, name=n, reset_less=True) for n in ("next_more", "more")
        )
        next_offset, offset = (
            Signal.like(self.offset, name=n, reset_less=True) for n in ("next_offset", "row_offset")
        )
        with m.If(take):
            m.d.sync += [
                valid.eq(Cat(fetching, valid)),
                clocks.eq(length),
                single.eq(~valid[1] | ~Cat(row.wait, row.more).any()),
                next_more.eq(row.more),
                next_offset.eq(Mux(self.measuring, row.bias << 1, row.bias) - row.reach),
                left.eq(clocks),
                more.eq(next_more),
                offset.eq(next_offset),
                take.eq(single | ~valid[2]),
            ]
        with m.Else():
            m.d.sync += [left.eq(left - 1), take.eq(left == 1)]
        m.d.sync += [
            self.reading.eq(valid[3] & (left <= more)),
            self.first.eq(valid[3] & (left == more)),
            self.last.eq(valid[3] & take),
            self.done.eq(valid[3] & take & ~valid[2]),
        ]
        m.d.comb += self.offset.eq(delayed(m, offset, name="offset"))
        return m

    def _fetch(self, m: Module, take: Value) -> tuple[data.View, Value]:
        """The row that was addressed two takes ago, and whether one is being addressed."""
        region, host = self._region, self.host
        m.submodules.rows = memory = block_memory(region.width, region.depth, self._init)
        reader, writer = memory.read_port(), memory.write_port()
        address = Signal.like(host.address, name="address", reset_less=True)
        unfetched = Signal(signed(len(self.neurons) + 1), init=-1)
        row = Signal(struct(self._design.row_fields()), reset_less=True)
        fetching = ~unfetched[-1]
        with m.If(self.loading):
            m.d.sync += address.eq(host.address)
        with m.Elif(self.go):
            m.d.sync += [address.eq(0), unfetched.eq(self.neurons - 1)]
        with m.Elif(take & fetching):
            m.d.sync += [address.eq(address + 1), unfetched.eq(unfetched - 1)]
        with m.If(take):
            m.d.sync += row.eq(reader.data)
        m.d.comb += [
            reader.addr.eq(address),
            reader.en.eq(take),
            writer.addr.eq(address),
            writer.en.eq(delayed(m, host.write, name="write")),
            writer.data.eq(delayed(m, host.write_data, name="write_data")),
            host.read_data.eq(row),
        ]
        return row, fetching


class Edges(wiring.Component):
    """The edges, a word for each `read` since `rewind`, `latency` clocks after it."""

    def __init__(self, design: SparseDesign, region: Region, init: list[int]) -> None:
        self._region, self._init = region, init
        self._banked = region.width > _SPRAM_BITS
        self.latency = 4 if self._banked else 2
        super().__init__(
            {
                "host": In(host_port(region)),
                **{name: In(1) for name in ("loading", "rewind", "read")},
                "word": Out(data.ArrayLayout(struct(design.slot_fields()), design.taps)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        address = Signal.like(self.host.address, name="address", reset_less=True)
        with m.If(self.loading):
            m.d.sync += address.eq(self.host.address)
        with m.Elif(self.rewind):
            m.d.sync += address.eq(0)
        with m.Elif(self.read):
            m.d.sync += address.eq(address + 1)
        write = delayed(m, self.host.write, name="write")
        written = delayed(m, self.host.write_data, name="write_data")
        read = (self._banks if self._banked else self._whole)(m, address, write, written)
        word = delayed(m, read, name="word")
        m.d.comb += [self.word.eq(word), self.host.read_data.eq(word)]
        return m

    def _whole(self, m: Module, address: Value, write: Value, written: Value) -> Value:
        m.submodules.edges = memory = SinglePortMemory(self._region, self._init)
        m.d.comb += [
            memory.address.eq(address),
            memory.write.eq(write),
            memory.write_data.eq(written),
        ]
        return memory.read_data

    def _banks(self, m: Module, address: Value, write: Value, written: Value) -> Value:
        """A block RAM's output is slow, so each is registered before the banks are joined."""
        region, joined = self._region, 0
        written = delayed(m, written, name="bank_data")
        for number, start in enumerate(range(0, region.depth, 1 << _BANK_BITS)):
            stop = min(start + (1 << _BANK_BITS), region.depth)
            memory = block_memory(region.width, stop - start, self._init[start:stop])
            m.submodules[f"bank_{number}"] = memory
            reader, writer = memory.read_port(), memory.write_port()
            chosen = address[_BANK_BITS:] == number
            within = Signal(index_bits(stop - start), name=f"address_{number}", reset_less=True)
            with m.If(chosen):  # The enable keeps synthesis from making one register of them all.
                m.d.sync += within.eq(address)
            m.d.comb += [
                reader.addr.eq(within),
                writer.addr.eq(within),
                writer.en.eq(delayed(m, write & chosen, name=f"write_{number}")),
                writer.data.eq(written),
            ]
            other = delayed(m, ~chosen, 2, name=f"not_bank_{number}")
            joined |= delayed(m, Mux(other, 0, reader.data), name=f"word_{number}")
        return joined
