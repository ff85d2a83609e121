"""Learning on the chip: one pipelined pass over the weights, by `spec.bipolar.perceptron`."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.arithmetic import pipelined_sum, saturated
from hwhop.gateware.select import SELECT_LATENCY, delayed, pipelined_select
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.layout import index_bits

_CHANGE = signed(3)
"""A weight moves by 2 at most."""


class Learner(wiring.Component):
    """Adds (weak_i + weak_j) s_i s_j to each weight, a word a clock, and keeps the margins in step.

    `busy` is high from the clock after `start`. Each memory gives its word a clock after the
    address. The sum of the weights grows by `growth` in each clock.
    """

    def __init__(self, design: BipolarDesign) -> None:
        self._design = design
        word, words = design.lanes * design.weight_bits, design.neurons * design.folds
        super().__init__(
            {
                "start": In(1),
                "busy": Out(1),
                "hebb": In(1),
                "neurons": In(design.neurons.bit_length()),
                "state": In(design.neurons),
                "weak": In(design.neurons),
                "row_address": Out(index_bits(words)),
                "row": In(word),
                "write_row": Out(1),
                "new_row_address": Out(index_bits(words)),
                "new_row": Out(word),
                "margin_address": Out(index_bits(design.slots)),
                "margin": In(design.field_bits),
                "write_margin": Out(1),
                "new_margin_address": Out(index_bits(design.slots)),
                "new_margin": Out(design.field_bits),
                "growth": Out(signed((2 * design.lanes).bit_length() + 1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design = self._design
        walking = Signal()
        neuron = Signal(index_bits(design.neurons), reset_less=True)
        fold = Signal(index_bits(design.folds), reset_less=True)
        address = Signal.like(self.row_address, reset_less=True)
        row_ends = fold == design.folds - 1
        last_neuron = delayed(m, (self.neurons - 1)[: len(neuron)])
        with m.If(self.start):
            m.d.sync += [walking.eq(1), neuron.eq(0), fold.eq(0), address.eq(0)]
        with m.Elif(walking):
            m.d.sync += [address.eq(address + 1), fold.eq(Mux(row_ends, 0, fold + 1))]
            with m.If(row_ends):
                m.d.sync += [neuron.eq(neuron + 1), walking.eq(neuron != last_neuron)]

        changes = self._update_row(m, self._steps(m, neuron, fold))
        # `written` and `summed` count clocks from a word's turn in the walk to its write, and to
        # the sum of its changes.
        written = SELECT_LATENCY + 2
        m.d.comb += [
            self.row_address.eq(delayed(m, address, SELECT_LATENCY - 1)),
            self.write_row.eq(delayed(m, walking, written, reset_less=False)),
            self.new_row_address.eq(delayed(m, self.row_address, written - SELECT_LATENCY + 1)),
        ]

        total, clocks = pipelined_sum(m, changes, len(self.growth))
        summed = written + 1 + clocks
        counts = delayed(m, self.write_row, summed - written, reset_less=False)
        row_summed = delayed(m, walking & row_ends, summed, reset_less=False)
        row_growth = Signal(design.field_bits)
        m.d.comb += [
            self.growth.eq(Mux(counts, total, 0)),
            self.margin_address.eq(delayed(m, neuron, summed - 1)),
        ]
        m.d.sync += [
            row_growth.eq(Mux(self.write_margin, 0, row_growth) + self.growth),
            self.write_margin.eq(row_summed),
        ]
        old_margin = delayed(m, self.margin)
        m.d.comb += [
            self.new_margin.eq(old_margin + row_growth),
            self.new_margin_address.eq(delayed(m, self.margin_address, 2)),
        ]
        # Busy until the last word has been counted.
        with m.If(self.start | (delayed(m, counts, reset_less=False) & ~counts)):
            m.d.sync += self.busy.eq(self.start)
        return m

    def _steps(self, m: Module, neuron: Value, fold: Value) -> list[Value]:
        """What to add to each lane's weight, a clock after `SELECT_LATENCY`."""
        design, lanes = self._design, self._design.lanes
        # In `own` and `other`, bit 0 is a neuron's state and bit 1 says that it is weak.
        pairs = [Cat(on, weak) for on, weak in zip(self.state, self.weak, strict=True)]
        own = pipelined_select(m, pairs, neuron)
        words = [Cat(pairs[at : at + lanes]) for at in range(0, design.neurons, lanes)]
        others = Signal(2 * lanes)
        m.d.comb += others.eq(pipelined_select(m, words, fold, name="partners"))

        # Both count from this word's first lane: the diagonal, and the first neuron not in use.
        diagonal = Signal(signed(design.slots.bit_length() + 1), reset_less=True)
        end = Signal.like(diagonal)
        m.d.sync += [
            diagonal.eq(Mux(fold == 0, neuron, diagonal - lanes)),
            end.eq(Mux(fold == 0, self.neurons, end - lanes)),
        ]
        learns = delayed(m, Cat((diagonal != lane) & (end > lane) for lane in range(lanes)))
        steps = [Signal(_CHANGE, name=f"step_{lane}", reset_less=True) for lane in range(lanes)]
        for lane, step in enumerate(steps):
            other = others.word_select(lane, 2)
            one = learns[lane] & (self.hebb | (own[1] ^ other[1]))
            two = learns[lane] & ~self.hebb & own[1] & other[1]
            negative = (own[0] ^ other[0]) & (one | two)
            # 0, ±1 or ±2, in two's complement.
            m.d.sync += step.eq(Cat(one, two | negative, negative))
        return steps

    def _update_row(self, m: Module, steps: list[Value]) -> list[Value]:
        """Drives `new_row`. Returns how far each weight moved after saturation, a clock later."""
        bits = self._design.weight_bits
        layout = data.ArrayLayout(signed(bits), len(steps))
        old_row = delayed(m, self.row)
        before = delayed(m, old_row)
        sums = (weight + step for weight, step in zip(layout(old_row), steps, strict=True))
        m.d.sync += self.new_row.eq(Cat(saturated(total, bits) for total in sums))
        changes = [Signal(_CHANGE, name=f"change_{n}", reset_less=True) for n in range(len(steps))]
        for change, new, old in zip(changes, layout(self.new_row), layout(before), strict=True):
            m.d.sync += change.eq(new - old)
        return changes
