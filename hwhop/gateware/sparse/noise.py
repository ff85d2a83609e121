"""The one source of noise for all replicas, as `spec.sparse.noise` defines it."""

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import struct
from hwhop.gateware.noise import advanced
from hwhop.gateware.select import delayed, select
from hwhop.spec.sparse import noise as spec
from hwhop.spec.sparse.design import SparseDesign

NOISE_CLOCKS = spec.ROUNDS + 5
_PIECE_BITS = 16
"""Every family's multiplier takes this many."""


class SlidingNoise(wiring.Component):
    """`noise` is that of the `draw` of `NOISE_CLOCKS` ago; 0 unless `starting` or `noisy`.

    A neuron that rests gets a value below every field, and noise saturates above every field.
    `rewind` goes back to draw `first_run`. The pipeline must be empty for `reload`, `rekey` and
    `cool`, which borrows the multiplier and is done before the next draw needs it.
    """

    def __init__(self, design: SparseDesign) -> None:
        self._design = design
        pulses = ("reload", "rekey", "cool", "rewind", "draw")
        super().__init__(
            {
                "settings": In(struct(design.setting_fields())),
                "first_run": In(2 * spec.HALF_BITS),
                **{name: In(1) for name in (*pulses, "starting", "noisy")},
                "noise": Out(signed(design.field_bits)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        x, y = self._hash(m)
        laziness = Mux(self.starting, spec.START_LAZINESS, self.settings.laziness)
        resting = y[: spec.REST_BITS] < delayed(m, laziness, name="laziness")
        rests = delayed(m, resting, NOISE_CLOCKS - spec.ROUNDS - 1, name="rests")
        scaled = self._product(m, _exponential(m, x, y))[spec.PRODUCT_SHIFT :]

        noise = Signal.like(self.noise, name="level", reset_less=True)
        bits = len(noise) - 1
        with m.If(~self.starting & ~self.noisy):
            m.d.sync += noise.eq(0)
        with m.Elif(rests):
            m.d.sync += noise.eq(1 << bits)  # the most negative value
        with m.Elif(self.starting | scaled[bits:].any()):
            m.d.sync += noise.eq((1 << bits) - 1)
        with m.Else():
            m.d.sync += noise.eq(scaled[:bits])
        m.d.comb += self.noise.eq(noise)
        return m

    def _hash(self, m: Module) -> tuple[Value, Value]:
        """The two halves of a draw, a round to a clock."""
        key, number = (
            Signal(2 * spec.HALF_BITS, name=n, reset_less=True) for n in ("key", "number")
        )
        with m.If(self.reload):
            m.d.sync += key.eq(self.settings.key)
        with m.Elif(self.rekey):
            m.d.sync += key.eq(advanced(key))
        with m.If(self.rewind):
            m.d.sync += number.eq(self.first_run)
        with m.Elif(self.draw):
            m.d.sync += number.eq(number + 1)

        x, y = number[: spec.HALF_BITS], number[spec.HALF_BITS :]
        right, left = spec.ROTATIONS
        for turn in range(spec.ROUNDS):
            half_key = key.word_select(turn % 2, spec.HALF_BITS)
            mixed = (x.rotate_right(right) + y)[: spec.HALF_BITS] ^ half_key
            x = delayed(m, mixed, name=f"x_{turn}")
            y = delayed(m, y.rotate_left(left) ^ mixed, name=f"y_{turn}")
        return x, y

    def _product(self, m: Module, exponential: Value) -> Value:
        """The temperature × `exponential`, three clocks later."""
        temperature = Signal(self._design.temperature_bits, reset_less=True)
        factor = delayed(m, Mux(self.cool, self.settings.cooling, exponential), name="factor")
        total = Const(0, 0)
        for at in range(0, len(temperature), _PIECE_BITS):
            piece = delayed(m, temperature[at : at + _PIECE_BITS] * factor, name=f"piece_{at}")
            # Else Yosys 0.71 moves it into two iCE40 DSP blocks, and one loses its input.
            piece.attrs["keep"] = 1
            total = Cat(total[:at], total[at:] + piece)
        product = delayed(m, total[: len(temperature) + len(factor)], name="product")
        cooled = delayed(m, self.cool, 3)
        with m.If(self.reload):
            m.d.sync += temperature.eq(self.settings.temperature)
        # Adding the highest bit that is dropped rounds to the nearest.
        with m.Elif(cooled):
            m.d.sync += temperature.eq(
                product[spec.COOLING_BITS :] + product[spec.COOLING_BITS - 1]
            )
        return product


def _exponential(m: Module, x: Value, y: Value) -> Value:
    """−log2 u, one clock later: the leading zeros of `x`, and a fraction that `y` looks up."""
    octaves = Signal(range(spec.HALF_BITS + 1), reset_less=True)
    m.d.sync += octaves.eq(spec.HALF_BITS)
    for place, bit in enumerate(x):
        with m.If(bit):
            m.d.sync += octaves.eq(spec.HALF_BITS - 1 - place)
    table = [Const(entry, spec.EXPONENTIAL_FRACTION) for entry in spec.FRACTION_TABLE]
    return Cat(delayed(m, select(table, y[spec.REST_BITS :]), name="fraction"), octaves)
