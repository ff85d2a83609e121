"""The neighbourhood array's engine.

The neurons of a row sum their fields side by side, one neighbour a clock. Each row of neighbours
is loaded into a shift register and slides past them. Weights from beyond the edge are zero, so
the border needs no logic. The neurons of one phase are too far apart to see each other.
"""

import operator
from functools import reduce

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib import data

from hwhop.gateware.arithmetic import pipelined_sum
from hwhop.gateware.engine import Engine
from hwhop.gateware.noise import advanced
from hwhop.gateware.select import delayed
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.layout import index_bits
from hwhop.spec.neighbourhood.design import CHECKSUM_BITS, CHECKSUM_PLACES, NeighbourhoodDesign
from hwhop.spec.noise import GENERATOR_BITS

# Clocks from a weight's address to its word, and to the sums that hold it.
_READ, _SUMMED = 1, 3


class NeighbourhoodEngine(Engine):
    design: NeighbourhoodDesign

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design = self.design
        row, chosen = Signal(index_bits(design.rows)), Signal(design.columns)
        begin, write = Signal(), Signal()
        # A word of the grid holds a row's state, and its state before the last update.
        written = Signal(data.StructLayout({"now": design.columns, "before": design.columns}))

        fields, own, summed = self._sum_fields(m, begin, row, (write, row, written))
        on = Cat(~field[-1] for field in fields)
        flipped = Signal(design.columns)
        m.d.sync += [write.eq(summed), flipped.eq(Mux(summed, chosen & (on ^ own.now), 0))]
        m.d.comb += [written.now.eq(own.now ^ flipped), written.before.eq(own.now)]

        ones = [Cat(bit, Const(0)).as_signed() for bit in flipped]
        count, count_clocks = pipelined_sum(m, ones, design.columns.bit_length() + 1)
        m.d.sync += self.outputs.flips.eq(self.outputs.flips + count)
        moved = delayed(m, flipped.any(), reset_less=False)
        fresh = delayed(m, write & (written.now != own.before), reset_less=False)
        self._sequence(m, begin, row, chosen, write, moved, fresh, count_clocks)

        # The trace has checksums of the row and of its fields, as the design defines them.
        pieces = [
            written.now[at : at + CHECKSUM_BITS] for at in range(0, design.columns, CHECKSUM_BITS)
        ]
        terms = [
            Mux(chosen[x], field, 0).shift_left(x % CHECKSUM_PLACES)
            for x, field in enumerate(fields)
        ]
        while len(terms) > 1:  # an adder tree, in which an odd term passes on as it is
            terms = [sum(terms[at + 1 : at + 2], terms[at]) for at in range(0, len(terms), 2)]
        m.d.sync += self.trace.fields.eq(terms[0])
        m.d.comb += [
            self.trace_valid.eq(write),
            self.trace.sweep.eq(self.outputs.sweeps),
            self.trace.row.eq(row),
            self.trace.state.eq(reduce(operator.xor, pieces)),
        ]
        return m

    def _sum_fields(
        self, m: Module, begin: Value, row: Value, write: tuple[Value, Value, data.View]
    ) -> tuple[list[Signal], data.View, Value]:
        """After `begin`: the fields of `row`, its word, and a pulse when both are ready."""
        design, r, last = self.design, self.design.radius, self.design.side - 1
        # `a` and `b` are the row and the column within the neighbourhood. `source` is the row of
        # the grid that `a` stands for.
        running, a, b = Signal(), Signal(range(design.side)), Signal(range(design.side))
        address = Signal(index_bits(design.rows * design.side**2), reset_less=True)
        source = Signal(signed(len(row) + r.bit_length() + 1), reset_less=True)
        ending = running & (a == last) & (b == last)
        with m.If(running):
            m.d.sync += [address.eq(address + ~ending), b.eq(b + 1), running.eq(~ending)]
            with m.If(b == last):
                m.d.sync += [b.eq(0), a.eq(a + 1), source.eq(source + 1)]
        with m.If(begin):
            taps = design.side**2
            # row × taps, in shifts and additions so that it takes no multiplier.
            first = sum(
                row.shift_left(bit) for bit in range(taps.bit_length()) if (taps >> bit) & 1
            )
            m.d.sync += [running.eq(1), a.eq(0), address.eq(first), source.eq(row - r)]

        # A row above the grid is negative, and so is too large when read as unsigned.
        present = source.as_unsigned() < self.settings.rows
        word = write[2].shape()(self.shared_memory(m, "grid", Mux(present, source, 0), write))
        weights = delayed(m, self.shared_memory(m, "weights", address))
        # A synchronous sweep has updated the rows above already, and needs them as they were.
        stale = delayed(m, self.settings.synchronous & (a < r), _READ)
        signs = Signal(design.columns + r, reset_less=True)
        loaded = Mux(stale, word.before, word.now).shift_left(r)
        m.d.sync += signs.eq(Mux(delayed(m, b == 0, _READ), loaded, signs[1:]))
        own = Signal(word.shape(), reset_less=True)
        with m.If(delayed(m, running & (a == r), _READ)):
            m.d.sync += own.eq(word)

        is_bias = delayed(m, (a == r) & (b == r), _SUMMED - 1)
        adding = delayed(m, running, _SUMMED - 1)
        fields = [
            Signal(signed(design.field_bits), reset_less=True, name="field")
            for _ in range(design.columns)
        ]
        for x, field in enumerate(fields):
            # −w is ~w + 1, and the 1 enters as the adder's carry.
            negate = ~(signs[x] | is_bias)
            weight = weights.word_select(x, design.weight_bits) ^ negate.replicate(
                design.weight_bits
            )
            total = Cat(Const(1), field).as_signed() + Cat(negate, weight).as_signed()
            m.d.sync += field.eq(Mux(adding, total[1:], 0))
        return fields, own, delayed(m, ending, _SUMMED, reset_less=False)

    def _sequence(
        self, m: Module, begin: Signal, row: Signal, chosen: Signal, written: Value, moved: Value,
        fresh: Value, count_clocks: int,
    ) -> None:  # fmt: skip
        """Steps through the phases of each row, and the rows of each sweep.

        `moved` marks a flip, and `fresh` a row that is not as it was two sweeps ago.
        """
        settings, outputs = self.settings, self.outputs
        random, turn = Signal(GENERATOR_BITS), Signal.like(row)
        phase, wait = Signal.like(settings.last_phase), Signal(range(count_clocks + 2))
        any_moved, any_fresh = Signal(), Signal()
        m.d.sync += [any_moved.eq(any_moved | moved), any_fresh.eq(any_fresh | fresh)]
        m.d.comb += row.eq(turn ^ Mux(settings.shuffled, random & settings.last_turn, 0))

        def next_turn() -> None:
            m.d.sync += [turn.eq(turn + 1), wait.eq(count_clocks + 1)]
            with m.If(turn == settings.last_turn):
                m.next = "drain"
            with m.Else():
                m.next = "row"

        with m.FSM():
            with m.State("idle"), m.If(self.start):
                m.d.sync += [self.busy.eq(1), outputs.eq(0), random.eq(self.inputs.seed)]
                m.next = "sweep"
            with m.State("sweep"):
                m.d.sync += [turn.eq(0), any_moved.eq(0), any_fresh.eq(outputs.sweeps == 0)]
                m.next = "row"
                with m.If((outputs.outcome != Outcome.LIMIT) | (outputs.sweeps == settings.sweeps)):
                    m.d.sync += self.busy.eq(0)
                    m.next = "idle"
            with m.State("row"):
                m.d.sync += [phase.eq(0), chosen.eq(settings.first_phase)]
                with m.If(row < settings.rows):
                    m.d.comb += begin.eq(1)
                    m.next = "phase"
                with m.Else():
                    next_turn()
            with m.State("phase"), m.If(written):
                m.d.sync += [
                    phase.eq(phase + 1),
                    chosen.eq(chosen.shift_left(1) & settings.columns),
                ]
                with m.If(phase == settings.last_phase):
                    next_turn()
                with m.Else():
                    m.d.comb += begin.eq(1)
            with m.State("drain"):
                m.d.sync += wait.eq(wait - 1)
                with m.If(wait == 0):
                    m.d.sync += [outputs.sweeps.eq(outputs.sweeps + 1), random.eq(advanced(random))]
                    with m.If(~any_moved):
                        m.d.sync += outputs.outcome.eq(Outcome.STABLE)
                    with m.Elif(settings.synchronous & ~any_fresh):
                        m.d.sync += outputs.outcome.eq(Outcome.TWO_CYCLE)
                    m.next = "sweep"


ENGINE = NeighbourhoodEngine
