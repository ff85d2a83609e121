"""A lane for every neuron: fields in registers, and a whole row applied in one clock."""

from amaranth import Cat, Module, Mux, Signal, Value

from hwhop.gateware.bipolar.bank import Bank, margins_after_flip
from hwhop.gateware.select import SELECT_LATENCY, delayed, pipelined_select


class ParallelBank(Bank):
    """Each neuron's margin, which is its field at +1 and the field's complement at −1."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, lanes = self.design, range(self.design.lanes)
        margins = [Signal(design.field_bits, name=f"margin_{n}", reset_less=True) for n in lanes]
        if design.loads_in_one_pass:
            shown, showing = self._accumulate(m, margins)
        else:
            shown, showing = self.chosen, self.flip
            with m.If(self.update):
                updated = margins_after_flip(margins, self.row, self.state, self.was_on, shown)
                for lane, below in zip(lanes, [self.new_margin, *margins], strict=False):
                    m.d.sync += margins[lane].eq(Mux(self.fill_margin, below, updated[lane]))

        noises = []
        if design.annealer:
            noises = [Signal(len(self.noise), name=f"noise_{n}", reset_less=True) for n in lanes]
            with m.If(self.shift | self.fill_noise):
                m.d.sync += [noises[n].eq(noises[n - 1] if n else self.noise) for n in lanes]

        shown_margin = pipelined_select(m, margins, self.cursor, shown)
        shown_valid = delayed(m, showing, SELECT_LATENCY, reset_less=False)
        m.d.comb += [
            self.ready.eq(1),
            self.row_address.eq(self.upcoming),
            self.unstable.eq(self.unstable_lanes(margins, self.state, noises)),
            self.margin.eq(shown_margin),
            self.margin_valid.eq(shown_valid),
        ]
        return m

    def _accumulate(self, m: Module, margins: list[Signal]) -> tuple[Value, Value]:
        """The margins start at zero. A row's own lane has no weight, so it takes `new_margin`.

        Returns the lane whose margin is to be shown, one-hot, and whether any is.
        """
        # A single bit walks down from the highest lane, and marks the neuron that is entering.
        token = Signal(len(margins) + 1)
        m.d.sync += token.eq(Cat(token[1:], self.lead))
        m.d.comb += self.entering.eq(token[1:])
        own = self.chosen | (self.entering & self.update.replicate(len(margins)))
        updated = margins_after_flip(
            margins, self.row, self.state, self.was_on, own, (self.entering, self.new_margin)
        )
        for margin, entering, value in zip(margins, self.entering, updated, strict=True):
            with m.If(self.restart):
                m.d.sync += margin.eq(0)
            with m.Elif(self.update | entering):
                m.d.sync += margin.eq(value)
        entered_on = delayed(m, self.update & self.fill_margin, reset_less=False)
        return self.chosen | token[:-1], self.flip | entered_on
