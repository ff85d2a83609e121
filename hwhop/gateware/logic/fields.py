"""The field of each neuron in turn, summed from the words of term memory."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.arithmetic import pipelined_sum
from hwhop.gateware.noise import NOISE_LATENCY
from hwhop.gateware.select import delayed
from hwhop.spec.layout import index_bits
from hwhop.spec.logic import LogicDesign


class FieldPipeline(wiring.Component):
    """After `begin`, `valid` shows each neuron's `field`, and `final` marks the last neuron's.

    The pipeline runs ahead as if no neuron flips. When one does, raise `flipped` in the clock
    after its `valid`, and the work behind it is redone. Fields come far enough apart for each to
    have fresh noise. `word` is the memory's word at the last clock's `address`.
    """

    def __init__(self, design: LogicDesign) -> None:
        self._design = design
        neuron, weight = index_bits(design.neurons), signed(design.weight_bits)
        entry = data.StructLayout({"j": neuron, "k": neuron, "w": weight, "u": weight, "v": weight})
        word = {"entries": data.ArrayLayout(entry, design.lanes), "last": 1, "final": 1}
        super().__init__(
            {
                "begin": In(1),
                "flipped": In(1),
                "halt": In(1),
                "state": In(design.neurons),
                "address": Out(index_bits(design.words)),
                "word": In(data.StructLayout(word)),
                "valid": Out(1),
                "final": Out(1),
                "field": Out(signed(design.field_bits)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, word = Module(), self.word
        shares = [self._share(m, entry) for entry in word.entries]
        total, clocks = pipelined_sum(m, shares, len(self.field))
        depth = clocks + 2

        # A neuron's last word waits while another was `recent`, so that the noise can keep up.
        running, recent = Signal(), Signal(NOISE_LATENCY)
        taken = running & ~(word.last & recent.any())
        cursor = delayed(m, self.address)
        following = Mux(word.final, 0, cursor + 1)[: len(cursor)]
        # After a flip, the work starts again at the word that follows the flipped neuron's last.
        resume = delayed(m, following, depth + 2)
        m.d.comb += self.address.eq(
            Mux(self.begin, 0, Mux(self.flipped, resume, Mux(taken, following, cursor)))
        )

        flowing, empty = Signal(depth), Signal()
        last = delayed(m, word.last, depth)
        m.d.comb += self.final.eq(delayed(m, word.final, depth + 1))
        m.d.sync += [
            recent.eq(Cat(taken & word.last, recent)),
            flowing.eq(Cat(taken, flowing)),
            self.valid.eq(flowing[-1] & last),
        ]
        with m.If(taken & word.final):
            m.d.sync += running.eq(0)
        with m.If(flowing[-1]):
            m.d.sync += [self.field.eq(Mux(empty, 0, self.field) + total), empty.eq(last)]
        more = self.begin | (~self.halt & ~delayed(m, self.final))
        with m.If(self.begin | self.flipped | self.halt):
            m.d.sync += [running.eq(more), empty.eq(1)]
            m.d.sync += [recent.eq(0), flowing.eq(0), self.valid.eq(0)]
        return m

    def _share(self, m: Module, entry: data.View) -> Value:
        """What an entry adds to the field, w s_j s_k + u s_j + v s_k, two clocks later."""
        j_off, k_off = (delayed(m, ~self.state.bit_select(at, 1)) for at in (entry.j, entry.k))
        terms = ((entry.w, j_off ^ k_off), (entry.u, j_off), (entry.v, k_off))
        # −w is ~w + 1, and the three ones add up to 0 or 2.
        flipped = [inverted(delayed(m, w), off) for w, off in terms]
        share = flipped[0] + flipped[1] + flipped[2] + Cat(0, j_off | k_off)
        return delayed(m, share[: self._design.weight_bits + 2].as_signed())


def inverted(value: Value, where: Value) -> Value:
    """−`value` − 1 if the bit `where` is set, and else `value`."""
    return (value.as_unsigned() ^ where.replicate(len(value))).as_signed()
