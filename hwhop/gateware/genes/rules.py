"""Every gene's rule, looked up `lanes` genes at a time."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory, host_port
from hwhop.spec.genes import GeneDesign
from hwhop.spec.layout import index_bits


class Rules(wiring.Component):
    """`state` must hold still from the clock after `start` until `done`.

    `wires` is the word of wiring at the last clock's `fold`. `following` is complete in the clock
    of `done`, `last_fold` + 3 clocks after `start`. `tables` serves the host unless `busy`.
    """

    def __init__(self, design: GeneDesign, tables: list[int]) -> None:
        self._design, self._tables = design, tables
        gene = data.ArrayLayout(index_bits(design.genes), design.regulators)
        super().__init__(
            {
                "busy": In(1),
                "start": In(1),
                "last_fold": In(index_bits(design.folds)),
                "state": In(design.genes),
                "fold": Out(index_bits(design.folds)),
                "wires": In(data.ArrayLayout(gene, design.lanes)),
                "tables": In(host_port(design.memories()[1])),
                "following": Out(design.genes),
                "done": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, design, host = Module(), self._design, self.tables

        # `fold` rests at 0, so that the first word of wiring is ready when the state is.
        wired, looked_up = Signal(), Signal()
        wired_fold, looked_up_fold = Signal.like(self.fold), Signal.like(self.fold)
        running = Signal()
        more = (self.start | running) & (self.fold != self.last_fold)
        m.d.sync += [
            running.eq(more),
            self.fold.eq(Mux(more, self.fold + 1, 0)),
            wired.eq(self.start | running),
            wired_fold.eq(self.fold),
            looked_up.eq(wired),
            looked_up_fold.eq(wired_fold),
            self.done.eq(looked_up & ~wired),
        ]

        width, depth = design.slice_bits, design.folds * design.slices
        values = Signal(design.lanes)
        for lane in range(design.lanes):
            words = [(word >> (lane * width)) & ((1 << width) - 1) for word in self._tables]
            m.submodules[f"tables_{lane}"] = memory = block_memory(width, depth, words)
            reader, writer = memory.read_port(), memory.write_port()
            # The regulators' values index the gene's truth table: their high bits choose a word
            # of the memory, and their low bits the `place` in it.
            entry = Cat(self.state.bit_select(wire, 1) for wire in self.wires[lane])
            place = Signal(range(width), name=f"place_{lane}", reset_less=True)
            m.d.sync += place.eq(entry)
            m.d.comb += [
                reader.addr.eq(Mux(self.busy, Cat(entry[len(place) :], wired_fold), host.address)),
                values[lane].eq(reader.data.bit_select(place, 1)),
                host.read_data.word_select(lane, width).eq(reader.data),
                writer.en.eq(host.write),
                writer.addr.eq(host.address),
                writer.data.eq(host.write_data.word_select(lane, width)),
            ]

        # Folds that a small network leaves out stay at zero.
        for fold in range(design.folds):
            with m.If(~self.busy | (looked_up & (looked_up_fold == fold))):
                genes = self.following[fold * design.lanes : (fold + 1) * design.lanes]
                m.d.sync += genes.eq(Mux(self.busy, values, 0))
        return m
