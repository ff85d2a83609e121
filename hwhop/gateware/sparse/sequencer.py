"""The order of a batch's sweeps."""

from amaranth import Module, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import struct
from hwhop.gateware.select import delayed
from hwhop.spec.sparse.design import SparseDesign

_PHASES = ("starting", "noisy", "settling", "measuring", "reporting")
_PULSES = ("rewind", "rekey", "cool", "go")


class Sequencer(wiring.Component):
    """A batch: a random start, noisy sweeps, settling, one that measures, and the report.

    Each sweep fills the lanes with noise, visits the rows, and waits until the tiles are idle.
    The report is a fill that pushes the energies out, and then a copy of the best state.
    """

    def __init__(self, design: SparseDesign) -> None:
        self._design = design
        super().__init__(
            {
                "settings": In(struct(design.setting_fields())),
                **{name: In(1) for name in ("start", "visited", "moved")},
                **{name: Out(1) for name in ("busy", "filling", "copying", *_PHASES, *_PULSES)},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design = self._design
        longest = max(design.lanes, design.neurons, design.drain_clocks)
        timer = Signal(signed(longest.bit_length() + 1), reset_less=True)
        over = timer[-1]
        m.d.sync += [timer.eq(timer - 1), *(getattr(self, name).eq(0) for name in _PULSES)]

        def wait(clocks: int | Signal, state: str) -> None:
            """Go to `state`, in whose clock number `clocks` the timer reaches −1 and is `over`."""
            m.d.sync += timer.eq(clocks - 2)
            m.next = state

        fresh, choosing = Signal(), Signal()
        self._choose_phase(m, fresh, choosing)
        with m.FSM():
            with m.State("IDLE"), m.If(self.start):
                m.d.sync += [self.busy.eq(1), fresh.eq(1)]
                m.next = "LOAD"
            with m.State("LOAD"):
                m.d.sync += choosing.eq(1)
                m.next = "CHOOSE"
            with m.State("CHOOSE"):
                m.d.sync += [fresh.eq(0), choosing.eq(0), self.rewind.eq(1)]
                m.next = "REWIND"
            with m.State("REWIND"):
                m.d.sync += self.filling.eq(1)
                wait(design.lanes, "FILL")
            with m.State("FILL"), m.If(over):
                m.d.sync += [self.filling.eq(0), self.go.eq(~self.reporting)]
                with m.If(self.reporting):
                    wait(design.drain_clocks, "REPORT")
                with m.Else():
                    m.next = "VISIT"
            with m.State("VISIT"), m.If(self.visited):
                wait(design.drain_clocks, "DRAIN")
            with m.State("DRAIN"), m.If(over):
                m.d.sync += choosing.eq(1)
                m.next = "CHOOSE"
            with m.State("REPORT"), m.If(over):
                m.d.sync += self.copying.eq(1)
                wait(self.settings.neurons, "COPY")
            with m.State("COPY"), m.If(over):
                m.d.sync += self.copying.eq(0)
                wait(design.drain_clocks, "FINISH")
            with m.State("FINISH"), m.If(over):
                m.d.sync += [self.busy.eq(0), self.reporting.eq(0)]
                m.next = "IDLE"
        return m

    def _choose_phase(self, m: Module, fresh: Signal, choosing: Signal) -> None:
        """While `choosing`, sets the one of `_PHASES` that comes next. `fresh` marks the first.

        The counters follow a clock behind the choice: a sweep leaves them plenty of time.
        """
        settings = self.settings
        noisy_left = Signal.like(settings.sweeps, name="noisy_left", reset_less=True)
        hold_left = Signal.like(settings.hold, name="hold_left", reset_less=True)
        settle_left = Signal.like(settings.settle, name="settle_left", reset_less=True)
        with m.If(~self.busy):
            m.d.sync += [noisy_left.eq(settings.sweeps), settle_left.eq(settings.settle)]
        with m.Elif(self.rekey):
            m.d.sync += noisy_left.eq(noisy_left - 1)
        with m.Elif(self.rewind & self.settling):
            m.d.sync += settle_left.eq(settle_left - 1)
        with m.If(~self.busy | self.cool):
            m.d.sync += hold_left.eq(settings.hold)
        with m.Elif(self.go & self.noisy):
            m.d.sync += hold_left.eq(hold_left - 1)

        more_noise = delayed(m, noisy_left != 0, name="more_noise")
        more_settling = delayed(m, settle_left != 0, name="more_settling")
        held = delayed(m, hold_left == 0, name="held")
        with m.If(choosing):
            m.d.sync += [getattr(self, name).eq(0) for name in _PHASES]
            with m.If(fresh & ~settings.use_start):
                m.d.sync += self.starting.eq(1)
            with m.Elif(more_noise):
                m.d.sync += [self.noisy.eq(1), self.rekey.eq(1), self.cool.eq(held)]
            with m.Elif(self.measuring):
                m.d.sync += self.reporting.eq(1)
            with m.Elif(more_settling & (self.moved | ~self.settling)):
                m.d.sync += self.settling.eq(1)
            with m.Else():
                m.d.sync += self.measuring.eq(1)
