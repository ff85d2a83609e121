"""The bipolar array's control: restarts, temperature steps, sweeps and flips."""

from amaranth import Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.annealer import SweepCounter
from hwhop.gateware.engine import struct
from hwhop.gateware.noise import NOISE_LATENCY
from hwhop.gateware.select import SELECT_LATENCY, delayed
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.bipolar.settings import SCHEDULES, Outcome

_REPORTS = ("start", "ready", "found", "reached", "repeated", "starts_on", "learn", "teaching")
_LEVELS = ("busy", "selecting", "hot", "loading", "from_snapshot", "slot_in_use")
_PULSES = (
    *("restart", "cool", "draw", "fill_margin", "fill_noise", "refresh"),
    *("begin", "capture", "pick", "flip", "shift", "close", "update", "lead", "teach"),
)


class Sequencer(wiring.Component):
    """A flip is SCAN, PICK, APPLY, and a sweep ends with SCAN, PICK, CLOSE: three clocks each.

    An anneal starts with every neuron at −1 and, while `loading`, flips those of the starting
    state: during the FILL if the design loads in one pass, and else after it. So fields and energy
    are set up by the same datapath that maintains them. A FILL while not `hot` clears the noise.

    Most ports are those of `Bank`, `Selector` and `NoiseSource`, by the same names. The others:

    - Inputs. `reached`: the energy is at the target. `repeated`: the snapshot equals the last one.
      `starts_on`: the neuron being filled starts at +1. `learn`: the run shows a pattern to learn.
      `teaching`: the learner is busy.
    - Levels. `selecting`: the selector may search; with `from_snapshot`, among the snapshot.
      `slot_in_use`: the `slot` being filled is one of the network's neurons.
    - Pulses. `begin` and `close` start and end a sweep, `capture` takes the snapshot of the
      unstable neurons, and `teach` starts the learner.
    """

    def __init__(self, design: BipolarDesign) -> None:
        self._design = design
        super().__init__(
            {
                "settings": In(struct(design.setting_fields())),
                **{name: In(1) for name in _REPORTS},
                **{name: Out(1) for name in (*_LEVELS, *_PULSES)},
                "slot": Out(range(max(design.slots, 2))),
                "outcome": Out(Outcome),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, settings = self._design, self.settings
        m.submodules.counter = self._counter = counter = SweepCounter(noisy=bool(design.annealer))
        m.d.comb += [
            counter.settle.eq(settings.settle),
            counter.restart.eq(self.restart),
            counter.advance.eq(self.begin),
            self.slot_in_use.eq(self.slot < settings.neurons),
        ]
        self._synchronous = delayed(m, settings.schedule == SCHEDULES.index("synchronous"))
        self._flipped = Signal()
        self._last_anneal = self._count_anneals(m) if design.annealer else Const(1)
        one_pass, filling = design.loads_in_one_pass, Signal()
        about_to_fill = delayed(m, filling, NOISE_LATENCY - 1, reset_less=False)
        m.d.sync += [
            self.fill_noise.eq(about_to_fill),
            self.fill_margin.eq(about_to_fill & self.loading),
            self.update.eq(about_to_fill & self.loading & (self.starts_on if one_pass else 1)),
            self.flip.eq(0),
            self.shift.eq(0),
        ]
        m.d.comb += [
            self.lead.eq(about_to_fill & self.loading & ~self.fill_margin),
            self.selecting.eq(self.busy & ~self.restart & ~self.loading if one_pass else self.busy),
        ]

        with m.FSM():
            with m.State("IDLE"):
                m.d.sync += self.busy.eq(self.start)
                with m.If(self.start):
                    m.next = "RESTART"
            self._add_loading(m, filling)
            if design.annealer:
                self._add_cooling(m)
            self._add_sweep(m)
            with m.State("CLOSE"):
                self._close(m)
            if design.learning:
                self._add_learning(m)
            with m.State("FINISH"):
                m.d.sync += self.busy.eq(0)
                m.next = "IDLE"
        return m

    def _count_anneals(self, m: Module) -> Signal:
        """Counts the restarts, and returns whether this anneal is the last."""
        settings, counter = self.settings, self._counter
        m.d.comb += [counter.sweeps.eq(settings.sweeps), counter.hold.eq(settings.hold)]
        restarts_left = Signal.like(settings.restarts, reset_less=True)
        last_anneal = Signal(reset_less=True)
        with m.If(~self.busy):
            m.d.sync += restarts_left.eq(settings.restarts)
        with m.Elif(self.restart):
            m.d.sync += restarts_left.eq(restarts_left - 1)
            m.d.sync += last_anneal.eq(~restarts_left[1:].any())
        return last_anneal

    def _add_loading(self, m: Module, filling: Signal) -> None:
        """FILL takes a clock for each slot, and DRAIN waits for the last to arrive in the bank."""
        one_pass = self._design.loads_in_one_pass
        # One pass also waits for its last neuron's margin to reach the energy.
        longest = NOISE_LATENCY + one_pass * SELECT_LATENCY
        pause = Signal(range(longest + 1))
        with m.State("RESTART"), m.If(self.ready):
            m.d.comb += self.restart.eq(1)
            m.d.sync += [self.loading.eq(1), self.from_snapshot.eq(1), self.hot.eq(0)]
            m.d.sync += self.slot.eq(self._design.slots - 1)
            m.next = "FILL"
        with m.State("FILL"):
            m.d.comb += filling.eq(1)
            m.d.comb += self.draw.eq(self.slot_in_use & (self.loading | self.hot))
            m.d.sync += pause.eq(Mux(self.loading, longest, NOISE_LATENCY))
            with m.If(self.slot == 0):
                m.next = "DRAIN"
            with m.Else():
                m.d.sync += self.slot.eq(self.slot - 1)
        with m.State("DRAIN"):
            m.d.sync += pause.eq(pause - 1)
            with m.If((pause == 0) & self.loading):
                m.next = "CLOSE" if one_pass else "SCAN"
            with m.Elif(pause == 0):
                m.d.sync += self.shift.eq(self.hot)
                m.next = "BEGIN"

    def _add_cooling(self, m: Module) -> None:
        """COOL opens a step of temperature, and QUENCH ends the noise. Both fill it anew."""
        with m.State("COOL"), m.If(self.ready):
            m.d.comb += self.cool.eq(~self._counter.first)
            m.d.sync += [self.hot.eq(1), self.slot.eq(self._design.slots - 1)]
            m.next = "COOLED"
        with m.State("COOLED"):
            m.next = "FILL"
        with m.State("QUENCH"), m.If(self.ready):
            m.d.sync += [self.hot.eq(0), self.slot.eq(self._design.slots - 1)]
            m.next = "FILL"

    def _begin_sweep(self, m: Module, must_capture: Value) -> None:
        m.d.comb += self.begin.eq(1)
        m.d.sync += self._flipped.eq(0)
        with m.If(must_capture):
            m.next = "CAPTURE"
        with m.Else():
            m.next = "SCAN"

    def _add_sweep(self, m: Module) -> None:
        with m.State("BEGIN"):
            m.d.comb += self.refresh.eq(1)
            self._begin_sweep(m, self._synchronous)
        with m.State("CAPTURE"), m.If(self.ready):
            m.d.comb += self.capture.eq(1)
            m.next = "SCAN"
        with m.State("SCAN"), m.If(self.ready):
            m.next = "PICK"
        with m.State("PICK"):
            m.d.comb += self.pick.eq(1)
            # Shifting after a step's last sweep is harmless: the noise is filled anew.
            m.d.sync += [self.flip.eq(self.found), self.shift.eq(~self.found & self.hot)]
            with m.If(self.found):
                m.d.sync += self.update.eq(1)
                m.next = "APPLY"
            with m.Else():
                m.next = "CLOSE"
        with m.State("APPLY"):
            m.d.sync += self._flipped.eq(1)
            m.next = "SCAN"

    def _close(self, m: Module) -> None:
        """What follows a sweep: the end, a restart, a change of temperature or another sweep."""
        design, counter, must_capture = self._design, self._counter, self._synchronous
        m.d.comb += self.close.eq(1)
        m.d.sync += [self.loading.eq(0), self.from_snapshot.eq(self._synchronous)]
        if design.loads_in_one_pass:  # With no noise to shift, the next flips are known already.
            m.d.comb += self.capture.eq(~self.hot)
            must_capture = must_capture & self.hot
        stable = counter.settled[0] & ~self._flipped
        cycling = counter.settled[1] & self._synchronous & self.repeated
        m.d.sync += self.outcome.eq(
            Mux(stable, Outcome.STABLE, Mux(cycling, Outcome.TWO_CYCLE, Outcome.LIMIT))
        )
        with m.If(stable | cycling | counter.exhausted):
            with m.If(self._last_anneal):
                m.next = "FINISH"
            with m.Else():
                m.next = "RESTART"
        if design.annealer:
            with m.Elif(counter.new_step):
                m.next = "COOL"
        with m.Elif(self.loading):
            m.next = "BEGIN"
        if design.annealer:
            with m.Elif(self.hot & ~counter.noisy):
                m.next = "QUENCH"
        with m.Else():
            self._begin_sweep(m, must_capture)
        if design.annealer:
            # Late, so that the slow comparison behind it steers as little as possible.
            with m.If(self.reached):
                m.d.sync += self.outcome.eq(Outcome.TARGET)
                m.next = "FINISH"
        if design.learning:
            with m.If(self.learn):
                m.d.sync += self.outcome.eq(Outcome.LIMIT)
                m.next = "JUDGE"

    def _add_learning(self, m: Module) -> None:
        """The weak neurons go into the snapshot, and a clock later it is known if there are any."""
        with m.State("JUDGE"):
            m.d.comb += self.refresh.eq(1)
            m.next = "NOTE"
        with m.State("NOTE"), m.If(self.ready):
            m.d.comb += self.capture.eq(1)
            m.next = "NOTED"
        with m.State("NOTED"):
            m.next = "TEACH"
        with m.State("TEACH"):
            m.d.comb += self.teach.eq(1)
            m.next = "LEARN"
        with m.State("LEARN"), m.If(~self.teaching):
            m.next = "FINISH"
