"""Fewer lanes than neurons: fields in RAM, and a pipelined pass over the folds for each command."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data
from amaranth.lib.memory import Memory

from hwhop.gateware.bipolar.bank import Bank, margins_after_flip
from hwhop.gateware.select import SELECT_LATENCY, delayed, pipelined_select, select

_UNCHECKED = {"no_rw_check": 1}
"""No word is read in the clock that writes it, so synthesis need add no logic for that case."""


class FoldedBank(Bank):
    """A fold takes four stages: address, fetch, add, then compare and write back."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, lanes, folds = self.design, self.design.lanes, self.design.folds
        margin_word = data.ArrayLayout(design.field_bits, lanes)
        m.submodules.margins = margins = Memory(
            shape=margin_word.size, depth=folds, init=[], attrs=_UNCHECKED
        )
        margin_reader, margin_writer = margins.read_port(), margins.write_port()

        # Address.
        active, flipping = Signal(4), Signal()
        fold = [Signal(range(folds), name=f"fold_{stage}", reset_less=True) for stage in range(4)]
        offset = Signal(signed(len(self.cursor) + 2), reset_less=True)
        m.d.sync += [active[1:].eq(active), Cat(fold[1:]).eq(Cat(fold[:-1]))]
        with m.If(self.flip | self.shift | self.refresh):
            m.d.sync += [active[0].eq(1), flipping.eq(self.flip)]
            m.d.sync += [fold[0].eq(0), self.row_address.eq(self.cursor * folds)]
            m.d.sync += offset.eq(self.cursor)
        with m.Elif(active[0]):
            with m.If(fold[0] == folds - 1):
                m.d.sync += active[0].eq(0)
            with m.Else():
                m.d.sync += [fold[0].eq(fold[0] + 1), self.row_address.eq(self.row_address + 1)]
        m.d.comb += [self.ready.eq(active == 0), margin_reader.addr.eq(fold[0])]

        # Fetch. `offset` is the flipping neuron's place, counted from this fold's first lane.
        with m.If(active[1]):
            m.d.sync += offset.eq(offset - lanes)
        here = flipping & active[1] & (offset >= 0) & (offset < lanes)
        states = [self.state[at : at + lanes] for at in range(0, design.neurons, lanes)]
        on = delayed(m, select(states, fold[1]))
        weights = delayed(m, Mux(flipping, self.row, 0))
        old = margin_word(delayed(m, margin_reader.data))
        own = delayed(m, Cat(flipping & (offset == lane) for lane in range(lanes)))
        shown_margin = pipelined_select(m, list(old), delayed(m, offset))
        shown_valid = delayed(m, here, 1 + SELECT_LATENCY, reset_less=False)
        m.d.comb += [self.margin.eq(shown_margin), self.margin_valid.eq(shown_valid)]

        # Add. The same registers gather a word at a time when filling.
        updated = Signal(margin_word, reset_less=True)
        with m.If(self.fill_margin):
            m.d.sync += updated.eq(Cat(self.new_margin, updated))
        with m.Else():
            m.d.sync += updated.eq(
                Cat(margins_after_flip(list(old), weights, on, self.was_on, own))
            )

        # Filling counts down from the highest slot, and stores a word once it has all its lanes.
        fill_lane = Signal(range(max(lanes, 2)), init=lanes - 1)
        fill_fold = Signal(range(folds), init=folds - 1)
        gathered = fill_lane == 0
        with m.If(self.fill_margin | self.fill_noise):
            m.d.sync += fill_lane.eq(Mux(gathered, lanes - 1, fill_lane - 1))
            m.d.sync += fold[3].eq(fill_fold)
            with m.If(gathered):
                m.d.sync += fill_fold.eq(Mux(fill_fold == 0, folds - 1, fill_fold - 1))
        noises = self._add_noise(m, fold, active[2], gathered) if design.annealer else []

        # Compare and write back.
        flags = Signal(lanes)
        m.d.comb += flags.eq(self.unstable_lanes(list(updated), delayed(m, on), noises))
        for number in range(folds):
            with m.If(active[3] & (fold[3] == number)):
                m.d.sync += self.unstable[number * lanes :][:lanes].eq(flags)
        store = delayed(m, active[2] | (self.fill_margin & gathered), reset_less=False)
        m.d.comb += [
            margin_writer.addr.eq(fold[3]),
            margin_writer.data.eq(updated),
            margin_writer.en.eq(store),
        ]
        return m

    def _add_noise(
        self, m: Module, fold: list[Signal], adding: Value, gathered: Value
    ) -> list[Value]:
        """Each lane's noise, in step with its updated margin."""
        word = data.ArrayLayout(len(self.noise), self.design.lanes)
        m.submodules.noises = noises = Memory(
            shape=word.size, depth=self.design.folds, init=[], attrs=_UNCHECKED
        )
        reader, writer = noises.read_port(), noises.write_port()
        shifting, carried = Signal(), Signal.like(self.noise, reset_less=True)
        levels = Signal(word, reset_less=True)
        with m.If(self.flip | self.shift | self.refresh):
            m.d.sync += [shifting.eq(self.shift), carried.eq(self.noise)]
        with m.If(self.fill_noise):
            m.d.sync += levels.eq(Cat(self.noise, levels))
        with m.Elif(adding):
            m.d.sync += levels.eq(Mux(shifting, Cat(carried, reader.data), reader.data))
            m.d.sync += carried.eq(reader.data[-len(self.noise) :])
        store_noise = delayed(m, adding | (self.fill_noise & gathered), reset_less=False)
        m.d.comb += [
            reader.addr.eq(fold[1]),
            writer.addr.eq(fold[3]),
            writer.data.eq(levels),
            writer.en.eq(store_noise),
        ]
        return list(levels)
