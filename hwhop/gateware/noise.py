"""The generator, the temperature and the noise, as `spec.noise` defines them."""

from amaranth import Array, Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.spec.noise import (
    EXPONENTIAL_FRACTION,
    FRACTION_TABLE,
    GENERATOR_BITS,
    OCTAVE_BITS,
    PRODUCT_SHIFT,
    TABLE_BITS,
    XORSHIFT,
)

NOISE_LATENCY = 2


def advanced(x: Value) -> Value:
    """The generator's next state."""
    x = x ^ x.shift_left(XORSHIFT[0])[:GENERATOR_BITS]
    x = x ^ x.shift_right(XORSHIFT[1])
    return x ^ x.shift_left(XORSHIFT[2])[:GENERATOR_BITS]


class NoiseSource(wiring.Component):
    """`noise` is that of the `random` of `NOISE_LATENCY` clocks ago, saturated.

    `reseed`, `draw` and `reheat` act at once. `cool` borrows the multiplier: the temperature
    changes, and `noise` is meaningless, `NOISE_LATENCY` clocks after it.
    """

    def __init__(self, *, temperature_bits: int, noise_bits: int) -> None:
        super().__init__(
            {
                "seed": In(GENERATOR_BITS),
                "first_temperature": In(temperature_bits),
                "cooling": In(PRODUCT_SHIFT),
                "reseed": In(1),
                "draw": In(1),
                "reheat": In(1),
                "cool": In(1),
                "random": Out(GENERATOR_BITS),
                "noise": Out(noise_bits),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        with m.If(self.reseed):
            m.d.sync += self.random.eq(self.seed)
        with m.Elif(self.draw):
            m.d.sync += self.random.eq(advanced(self.random))

        # −log2 of the random number. Its whole part is the count of leading zeros, in which the
        # last assignment wins, and its fraction comes from a table.
        octaves = Signal(range(OCTAVE_BITS + 1))
        m.d.comb += octaves.eq(OCTAVE_BITS)
        for place, bit in enumerate(self.random[-OCTAVE_BITS:]):
            with m.If(bit):
                m.d.comb += octaves.eq(OCTAVE_BITS - 1 - place)
        table = Array(Const(entry, EXPONENTIAL_FRACTION) for entry in FRACTION_TABLE)
        fraction = table[self.random[-OCTAVE_BITS - TABLE_BITS : -OCTAVE_BITS]]

        temperature = Signal(len(self.first_temperature), reset_less=True)
        factor = Signal(PRODUCT_SHIFT, reset_less=True)
        product = Signal.like(temperature)
        cooling = Signal(NOISE_LATENCY)
        m.d.sync += [
            factor.eq(Mux(self.cool, self.cooling, Cat(fraction, octaves))),
            product.eq((temperature * factor)[PRODUCT_SHIFT:]),
            cooling.eq(Cat(self.cool, cooling)),
        ]
        with m.If(self.reheat):
            m.d.sync += temperature.eq(self.first_temperature)
        with m.Elif(cooling[-1]):
            m.d.sync += temperature.eq(product)

        bits = len(self.noise)
        # All ones if the product does not fit.
        m.d.comb += self.noise.eq(product[:bits] | product[bits:].any().replicate(bits))
        return m
