"""The part of a board's top level that is the same on every FPGA, and on the virtual board."""

from fractions import Fraction

from amaranth import ClockSignal, Instance, Module, ResetInserter, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from hwhop.gateware.board.uart import Receiver, Transmitter

START_UP_SECONDS = 100e-6
"""The iCE40's block RAM reads zero for 3 µs after configuration; oscillators settle in 100 µs."""

_GLOW_SECONDS = 0.03
"""The least time for which the LED `active` stays lit, so that it can be seen."""


class Shell(wiring.Component):
    """A core behind a UART. It is held in reset until `enable` has been high for a while.

    The core is the Verilog module named `core`, so a board gets the very text that was verified.
    `enable` and `uart_rx` may be asynchronous. The LED `active` shows traffic and runs, and
    `ready` that the reset is over. The clock domain needs no reset of its own.
    """

    enable: In(1)
    uart_rx: In(1, init=1)
    uart_tx: Out(1)
    active: Out(1)
    ready: Out(1)

    def __init__(self, core: str, *, clock_hz: int, baud: int) -> None:
        self._core, self._clock_hz, self._baud = core, clock_hz, baud
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        enabled, reset = Signal(), Signal(init=1)
        m.submodules.synchroniser = FFSynchronizer(self.enable, enabled)
        started = self._time_since(m, ~enabled, START_UP_SECONDS)
        m.d.sync += reset.eq(~started)

        resettable = ResetInserter(reset)
        clocks_per_bit = Fraction(self._clock_hz, self._baud)
        m.submodules.receiver = receiver = resettable(Receiver(clocks_per_bit))
        m.submodules.transmitter = transmitter = resettable(Transmitter(clocks_per_bit))
        m.d.comb += [receiver.line.eq(self.uart_rx), self.uart_tx.eq(transmitter.line)]
        busy, working = Signal(), Signal()
        m.submodules.core = Instance(
            self._core,
            i_clk=ClockSignal(),
            i_rst=reset,
            i_rx_data=receiver.bytes.payload,
            i_rx_valid=receiver.bytes.valid,
            o_tx_data=transmitter.bytes.payload,
            o_tx_valid=transmitter.bytes.valid,
            i_tx_ready=transmitter.bytes.ready,
            o_busy=busy,
        )

        m.d.sync += working.eq(busy | receiver.bytes.valid)
        quiet = self._time_since(m, working, _GLOW_SECONDS)
        m.d.comb += [self.active.eq(~quiet), self.ready.eq(started)]
        return m

    def _time_since(self, m: Module, event: Signal, seconds: float) -> Signal:
        """High once `event` has been low for `seconds`, rounded up to a power of two in clocks."""
        clocks = Signal(int(seconds * self._clock_hz).bit_length() + 1)
        with m.If(event):
            m.d.sync += clocks.eq(0)
        with m.Elif(~clocks[-1]):
            m.d.sync += clocks.eq(clocks + 1)
        return clocks[-1]
