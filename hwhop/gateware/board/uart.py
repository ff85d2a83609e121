"""A UART with eight data bits, no parity and one stop bit."""

from fractions import Fraction

from amaranth import Cat, Module, Mux, Signal, signed
from amaranth.lib import stream, wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

MIN_CLOCKS_PER_BIT = 4
"""An edge is seen up to a clock late; with four, a sample stays a clock inside its bit."""

_FRAME_BITS = 10


class BitTimer(wiring.Component):
    """`tick` is high once a bit, first half a bit after `restart` was last high.

    The remainder of the division is carried over, so the error does not grow along a byte.
    """

    restart: In(1)
    tick: Out(1)

    def __init__(self, clocks_per_bit: Fraction) -> None:
        if clocks_per_bit < MIN_CLOCKS_PER_BIT:
            raise ValueError(f"a bit needs {MIN_CLOCKS_PER_BIT} clocks, not {clocks_per_bit}")
        self._period = clocks_per_bit.limit_denominator(64)  # within 0.2%
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # The lengths of a bit and of a clock, in a unit that makes both whole numbers. `left` is
        # the time to the next tick, which comes when it is negative.
        bit, clock = self._period.as_integer_ratio()
        left = Signal(signed(bit.bit_length() + 1))
        m.d.comb += self.tick.eq(left[-1])
        with m.If(self.restart):
            m.d.sync += left.eq(bit // 2 - 2 * clock)
        with m.Else():
            m.d.sync += left.eq(left + Mux(self.tick, bit - clock, -clock))
        return m


class Receiver(wiring.Component):
    """`line` may be asynchronous. A glitch, or a byte without its stop bit, gives nothing."""

    line: In(1, init=1)
    bytes: Out(stream.Signature(8, always_ready=True))

    def __init__(self, clocks_per_bit: Fraction) -> None:
        self._clocks_per_bit = clocks_per_bit
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.timer = timer = BitTimer(self._clocks_per_bit)
        level, was_high = Signal(), Signal()
        m.submodules.synchroniser = FFSynchronizer(self.line, level, init=1)
        left = Signal(range(_FRAME_BITS + 1))
        m.d.comb += timer.restart.eq(left == 0)
        m.d.sync += [was_high.eq(level), self.bytes.valid.eq(0)]
        with m.If(left == 0):
            with m.If(was_high & ~level):
                m.d.sync += left.eq(_FRAME_BITS)
        with m.Elif(timer.tick):
            m.d.sync += left.eq(left - 1)
            with m.If(left == 1):
                m.d.sync += self.bytes.valid.eq(level)
            with m.Else():
                m.d.sync += self.bytes.payload.eq(Cat(self.bytes.payload[1:], level))
            # A start bit that is over by its middle was a glitch.
            with m.If((left == _FRAME_BITS) & level):
                m.d.sync += left.eq(0)
        return m


class Transmitter(wiring.Component):
    """Sends bytes back to back."""

    bytes: In(stream.Signature(8))
    line: Out(1, init=1)

    def __init__(self, clocks_per_bit: Fraction) -> None:
        self._clocks_per_bit = clocks_per_bit
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.timer = timer = BitTimer(self._clocks_per_bit)
        unsent = Signal(_FRAME_BITS - 1)  # the stop bit marks where the byte ends
        with m.If(self.bytes.ready):
            m.d.sync += self.line.eq(~self.bytes.valid)
            with m.If(self.bytes.valid):
                m.d.sync += unsent.eq(Cat(self.bytes.payload, 1))
        with m.Elif(timer.tick):
            m.d.sync += Cat(self.line, unsent).eq(unsent)
        empty = Signal()  # registered, since the core's logic hangs on `ready`
        m.d.sync += empty.eq(unsent == 0)
        m.d.comb += self.bytes.ready.eq(timer.tick & empty)
        return m
