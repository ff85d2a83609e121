"""The pipeline through which the neurons pass, one a clock: Euler step, gain and table index."""

from amaranth import Cat, Module, Mux, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.arithmetic import rounded_shift, saturated
from hwhop.gateware.select import delayed
from hwhop.spec.graded.network import POTENTIAL_BITS, TABLE_BITS
from hwhop.spec.graded.settings import INDEX_SHIFT, SCALED_BITS, STAGE_BITS

STAGE = data.StructLayout(STAGE_BITS)

# Clocks from `field` to each output.
RESTLESS_CLOCKS, POTENTIAL_CLOCKS, INDEX_CLOCKS = 3, 4, 8


class Neuron(wiring.Component):
    """`potential` comes a clock after its `field`. Without `moving`, it stays as it is.

    `stage` and `moving` may change only between steps, when the pipeline is empty.
    """

    def __init__(self, field_bits: int) -> None:
        super().__init__(
            {
                "field": In(signed(field_bits)),
                "potential": In(signed(POTENTIAL_BITS)),
                "moving": In(1),
                "stage": In(STAGE),
                "guard_bits": In(range(POTENTIAL_BITS)),
                "tolerance": In(POTENTIAL_BITS),
                "restless": Out(1),
                "new_potential": Out(signed(POTENTIAL_BITS)),
                "entry": Out(TABLE_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        target = delayed(m, (self.field << self.guard_bits)[:POTENTIAL_BITS].as_signed())
        gap = delayed(m, Mux(self.moving, target - self.potential, 0))
        m.d.sync += self.restless.eq((gap > self.tolerance) | (gap + self.tolerance < 0))
        change = delayed(m, rounded_shift(gap, self.stage.step_shifts))
        m.d.sync += self.new_potential.eq(delayed(m, self.potential, 2) + change)

        shifted = delayed(m, self.new_potential >> self.stage.gain_shifts)
        scaled = delayed(m, saturated(shifted, SCALED_BITS))
        product = delayed(m, scaled * self.stage.gain_factors)
        index = saturated(product.shift_right(INDEX_SHIFT), TABLE_BITS)
        # Inverting the sign makes the most negative index the table's first entry.
        m.d.sync += self.entry.eq(Cat(index[:-1], ~index[-1]))
        return m
