"""The bipolar array's parts wired together, with its state, energy and best state."""

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed

from hwhop.gateware.bipolar.bank import COMMANDS, Bank
from hwhop.gateware.bipolar.folded import FoldedBank
from hwhop.gateware.bipolar.memories import add_memories
from hwhop.gateware.bipolar.parallel import ParallelBank
from hwhop.gateware.bipolar.selector import Selector
from hwhop.gateware.bipolar.sequencer import Sequencer
from hwhop.gateware.engine import Engine
from hwhop.gateware.noise import NOISE_LATENCY, NoiseSource, advanced
from hwhop.gateware.select import SELECT_LATENCY, delayed, pipelined_select, select
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.noise import GENERATOR_BITS

_COMPARED_AT_ONCE = 8


class BipolarArray(Engine):
    """The bipolar array. It keeps each neuron's field, so that work follows flips."""

    design: BipolarDesign

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, settings = self.design, self.settings
        m.submodules.sequencer = control = Sequencer(design)
        m.submodules.selector = selector = Selector(design.neurons)
        m.submodules.bank = bank = (ParallelBank if design.folds == 1 else FoldedBank)(design)
        # Stored inverted, as that is how the comparators' carry chains need it.
        off = Signal(design.neurons, reset_less=True)
        state = ~off
        random = self._add_noise(m, control, bank)
        snapshot = self._add_snapshot(m, control, bank, random)

        m.d.comb += [
            control.settings.eq(settings),
            control.start.eq(self.start),
            control.ready.eq(bank.ready),
            control.found.eq(selector.found),
            self.busy.eq(control.busy),
            self.outputs.outcome.eq(control.outcome),
            selector.unstable.eq(bank.unstable),
            selector.snapshot.eq(snapshot),
            selector.use_unstable.eq(control.selecting & ~control.from_snapshot),
            selector.use_snapshot.eq(control.selecting & control.from_snapshot),
            selector.state.eq(state),
            selector.pick.eq(control.pick),
            bank.state.eq(state),
            bank.chosen.eq(selector.chosen),
            *(getattr(bank, name).eq(getattr(control, name)) for name in COMMANDS),
        ]
        with m.If(control.begin):
            shuffled = settings.schedule == SCHEDULES.index("random")
            m.d.sync += selector.key.eq(Mux(shuffled, random, 0))
        with m.If(control.pick):
            m.d.sync += bank.was_on.eq(selector.was_on)
        self._follow_flips(m, control, selector, bank, off)
        base_energy = add_memories(m, self, control, bank, snapshot)
        self._add_accounts(m, control, bank, off, base_energy)
        return m

    def _add_noise(self, m: Module, control: Sequencer, bank: Bank) -> Signal:
        """Drives the bank's `noise`, and returns the random number.

        Random starts and random orders need that number even in a design without the annealer.
        """
        design, settings, level = self.design, self.settings, Const(0, len(bank.noise))
        draw = control.draw | control.begin
        if design.annealer:
            m.submodules.source = source = NoiseSource(
                temperature_bits=design.temperature_bits, noise_bits=design.noise_bits
            )
            m.d.comb += [
                source.seed.eq(self.inputs.seed),
                source.first_temperature.eq(settings.temperature),
                source.cooling.eq(settings.cooling),
                source.reseed.eq(self.start),
                source.draw.eq(draw),
                source.reheat.eq(control.restart),
                source.cool.eq(control.cool),
            ]
            random, level = source.random, Mux(control.hot, Cat(1, source.noise), 0)
        else:
            random = Signal(GENERATOR_BITS, reset_less=True)
            with m.If(self.start | draw):
                m.d.sync += random.eq(Mux(self.start, self.inputs.seed, advanced(random)))
        if design.learning:  # A neuron is weak if it would be unstable with the margin for noise.
            level = Mux(self.inputs.learn, Cat(1, settings.margin), level)
        m.d.comb += bank.noise.eq(~level)
        return random

    def _add_snapshot(self, m: Module, control: Sequencer, bank: Bank, random: Signal) -> Signal:
        """The neurons to flip: those of a synchronous sweep, or of a start that is flipped to."""
        snapshot = Signal(self.design.neurons, reset_less=True)
        starts = range(0, len(snapshot), _COMPARED_AT_ONCE)
        groups = [slice(at, at + _COMPARED_AT_ONCE) for at in starts]
        same = Signal(len(groups), reset_less=True)
        with m.If(control.capture):
            m.d.sync += snapshot.eq(bank.unstable)
            # Flipping the same neurons twice running is a 2-cycle.
            m.d.sync += same.eq(Cat(snapshot[group] == bank.unstable[group] for group in groups))
        m.d.sync += control.repeated.eq(same.all())

        cue, use_start = list(self.inputs.start), self.settings.use_start
        if self.design.loads_in_one_pass:
            level = Mux(use_start, select(cue, control.slot), random[-1])
            m.d.sync += control.starts_on.eq(control.slot_in_use & level)
            return snapshot
        given = pipelined_select(m, cue, control.slot)
        drawn = delayed(m, random[-1], SELECT_LATENCY)
        in_use = delayed(m, control.slot_in_use, SELECT_LATENCY)
        with m.If(control.fill_margin):
            m.d.sync += snapshot.eq(Cat(in_use & Mux(use_start, given, drawn), snapshot))
        return snapshot

    def _follow_flips(
        self, m: Module, control: Sequencer, selector: Selector, bank: Bank, off: Signal
    ) -> None:
        """Keeps the state `off` in step with the flips, and tells the bank which neuron flips."""
        if not self.design.loads_in_one_pass:
            m.d.comb += [bank.cursor.eq(selector.cursor), bank.upcoming.eq(selector.index)]
            with m.If(control.fill_margin):
                m.d.sync += off.eq(-1)
            with m.Elif(control.flip):
                m.d.sync += off.eq(off ^ selector.chosen)
            return
        # The slot rests at zero, and so does the selector's index meanwhile.
        next_slot = delayed(m, control.slot)
        last_slot = delayed(m, next_slot, NOISE_LATENCY)
        m.d.comb += [
            bank.upcoming.eq(selector.index | next_slot),
            bank.cursor.eq(Mux(control.loading, last_slot, selector.cursor)),
        ]
        with m.If(control.restart):
            m.d.sync += [off.eq(-1), bank.was_on.eq(0)]
        with m.Elif(control.update):
            m.d.sync += off.eq(off ^ (selector.chosen | bank.entering))

    def _add_accounts(
        self, m: Module, control: Sequencer, bank: Bank, off: Signal, base_energy: Value
    ) -> None:
        """Energy, the counters and the trace."""
        outputs, margin = self.outputs, bank.margin
        if self.design.loads_in_one_pass:  # While loading, the bank shows margins after the flip.
            margin = (margin ^ control.loading.replicate(len(margin)).as_signed()).as_signed()
        energy = Signal(signed(self.design.energy_bits), reset_less=True)
        with m.If(control.restart):
            m.d.sync += energy.eq(base_energy)
        with m.Elif(bank.margin_valid):
            # A flip adds 2 s·h, and at −1 the margin is one less than s·h.
            m.d.sync += energy.eq(energy + 2 * (margin + ~bank.was_on))
            m.d.sync += self.trace.neuron.eq(bank.cursor)
        m.d.sync += self.trace_valid.eq(bank.margin_valid & ~control.loading)
        m.d.comb += [self.trace.sweep.eq(outputs.sweeps), self.trace.energy.eq(energy)]
        with m.If(control.close & ~control.loading):
            m.d.sync += outputs.sweeps.eq(outputs.sweeps + 1)
        with m.If(self.trace_valid):
            m.d.sync += outputs.flips.eq(outputs.flips + 1)
        with m.If(self.start):
            m.d.sync += [outputs.sweeps.eq(0), outputs.flips.eq(0)]
        if self.design.annealer:
            self._keep_best(m, control, off, energy)
        else:
            m.d.comb += [outputs.state.eq(~off), outputs.energy.eq(energy)]

    def _keep_best(self, m: Module, control: Sequencer, off: Signal, energy: Signal) -> None:
        """At the end of each sweep, copies the state to the outputs if it is the best so far."""
        settings, outputs = self.settings, self.outputs
        best_off = Signal.like(off)
        has_best, keep = Signal(), Signal()
        m.d.comb += [control.reached.eq(energy <= settings.target), outputs.state.eq(~best_off)]
        better = ~has_best | ~settings.keep_best | (energy < outputs.energy)
        m.d.sync += keep.eq(control.close & better)
        with m.If(keep):
            m.d.sync += [best_off.eq(off), outputs.energy.eq(energy), has_best.eq(1)]
        with m.If(self.start):
            m.d.sync += has_best.eq(0)
