"""The table of what a run has found: attractors and their basins, or switches and their times."""

from amaranth import Module, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.spec.genes.design import STEP_BITS, WALK_BITS, GeneDesign
from hwhop.spec.layout import index_bits


class Findings(wiring.Component):
    """`tally` counts a walk for `state`, in a new row if need be; `append` always takes a new row.

    `state` and `length` must hold still until `done`. The search takes a clock a row.
    `row` is the memory's word at the last clock's `address`.
    """

    def __init__(self, design: GeneDesign) -> None:
        row = data.StructLayout({"state": design.genes, "length": STEP_BITS, "count": WALK_BITS})
        super().__init__(
            {
                "clear": In(1),
                "tally": In(1),
                "append": In(1),
                "state": In(design.genes),
                "length": In(STEP_BITS),
                "entries": In(design.entries.bit_length()),
                "done": Out(1),
                "found": Out(design.entries.bit_length()),
                "full": Out(1),
                "unlisted": Out(WALK_BITS),
                "address": Out(index_bits(design.entries)),
                "row": In(row),
                "write": Out(1),
                "write_address": Out(index_bits(design.entries)),
                "new_row": Out(row),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # The number of the row at each stage of the search: addressed, read and compared.
        asked, read = Signal.like(self.found), Signal.like(self.found)
        compared = Signal.like(self.found)
        same = Signal(reset_less=True)
        count = Signal(WALK_BITS, reset_less=True)
        m.d.sync += [
            asked.eq(asked + 1),
            read.eq(asked),
            compared.eq(read),
            same.eq(self.row.state == self.state),
            count.eq(self.row.count + 1),
        ]
        m.d.comb += [
            self.address.eq(asked),
            self.full.eq(self.found == self.entries),
            self.write_address.eq(compared),
            self.new_row.state.eq(self.state),
            self.new_row.length.eq(self.length),
            self.new_row.count.eq(count),
        ]
        with m.FSM():
            with m.State("IDLE"):
                m.d.sync += asked.eq(self.tally)
                with m.If(self.tally):
                    m.next = "READ"
                with m.Elif(self.append):
                    m.d.sync += [compared.eq(self.found), count.eq(1)]
                    m.next = "ADD"
            with m.State("READ"):
                m.next = "SEARCH"
            with m.State("SEARCH"):
                with m.If(compared == self.found):
                    m.d.sync += [compared.eq(self.found), count.eq(1)]
                    m.next = "ADD"
                with m.Elif(same):
                    m.d.comb += [self.write.eq(1), self.done.eq(1)]
                    m.d.sync += asked.eq(0)
                    m.next = "IDLE"
            with m.State("ADD"):
                m.d.comb += [self.write.eq(~self.full), self.done.eq(1)]
                with m.If(self.full):
                    m.d.sync += self.unlisted.eq(self.unlisted + 1)
                with m.Else():
                    m.d.sync += self.found.eq(self.found + 1)
                m.d.sync += asked.eq(0)
                m.next = "IDLE"
        with m.If(self.clear):
            m.d.sync += [self.found.eq(0), self.unlisted.eq(0)]
        return m
