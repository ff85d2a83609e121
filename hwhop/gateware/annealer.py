"""Counts the sweeps of an anneal, as `spec.annealing` defines it."""

from amaranth import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.spec.annealing import COUNT_BITS, SWEEP_BITS


class SweepCounter(wiring.Component):
    """Pulse `restart` before an anneal and `advance` as each sweep begins.

    From two clocks later, the outputs describe the sweep that would come next: whether it is
    `noisy`, whether it is the `first` or opens a `new_step` of temperature, or whether none is
    left (`exhausted`). Bit k of `settled` says that more than k sweeps have had no noise.
    If not `noisy`, it counts only those.
    """

    sweeps: In(SWEEP_BITS)
    hold: In(COUNT_BITS)
    settle: In(COUNT_BITS)
    restart: In(1)
    advance: In(1)
    noisy: Out(1)
    first: Out(1)
    new_step: Out(1)
    exhausted: Out(1)
    settled: Out(2)

    def __init__(self, *, noisy: bool = True) -> None:
        self._has_noise = noisy
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        noisy_left = Signal(SWEEP_BITS, reset_less=True)
        hold_left = Signal(COUNT_BITS, reset_less=True)
        settle_left = Signal(COUNT_BITS, reset_less=True)
        with m.If(self.restart):
            m.d.sync += [noisy_left.eq(self.sweeps), settle_left.eq(self.settle), hold_left.eq(1)]
            m.d.sync += [self.first.eq(1), self.settled.eq(0)]
        with m.Elif(self.advance):
            m.d.sync += self.first.eq(0)
            with m.If(self.noisy):
                m.d.sync += [noisy_left.eq(noisy_left - 1), hold_left.eq(hold_left - 1)]
                with m.If(self.new_step):
                    m.d.sync += hold_left.eq(self.hold)
            with m.Else():
                # `settled` is a shift register that fills with ones.
                m.d.sync += [settle_left.eq(settle_left - 1), self.settled.eq(Cat(1, self.settled))]
        if not self._has_noise:
            m.d.sync += self.exhausted.eq(settle_left == 0)
            return m
        m.d.sync += [
            self.noisy.eq(noisy_left != 0),
            self.new_step.eq((noisy_left != 0) & (hold_left == 1)),
            self.exhausted.eq((noisy_left == 0) & (settle_left == 0)),
        ]
        return m
