"""The graded array's engine.

For each fold of neurons, every output is broadcast to the lanes in turn. The fold's sums then
pass through the neuron pipeline while the lanes work on the next fold. A step starts as soon as
the first output of the last fold is written, since the rest arrive as fast as they are read.
"""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data

from hwhop.gateware.engine import Engine, block_memory
from hwhop.gateware.graded.lanes import LANE_CLOCKS, Lanes
from hwhop.gateware.graded.neuron import (
    INDEX_CLOCKS,
    POTENTIAL_CLOCKS,
    RESTLESS_CLOCKS,
    Neuron,
)
from hwhop.gateware.select import delayed
from hwhop.spec.graded.design import GradedDesign
from hwhop.spec.graded.network import LEVEL_BITS
from hwhop.spec.layout import index_bits

# Clocks from a sum's leaving the lanes to each place in the pipeline.
_FIELD = 1
_RESTLESS, _POTENTIAL = _FIELD + RESTLESS_CLOCKS, _FIELD + POTENTIAL_CLOCKS
_LEVEL = _FIELD + INDEX_CLOCKS + 2


class GradedEngine(Engine):
    design: GradedDesign

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, settings = self.design, self.settings
        m.submodules.lanes = lanes = Lanes(design)
        m.submodules.neuron = neuron = Neuron(design.field_bits)
        # Outputs alternate between two halves, as early folds write before later ones read.
        bits = index_bits(design.neurons)
        m.submodules.levels = levels = block_memory(LEVEL_BITS, 2 << bits)
        level_in, level_out = levels.write_port(), levels.read_port()
        m.d.comb += lanes.level.eq(level_out.data)

        fold_done = self._broadcast(m, lanes, level_out.addr)
        early = self._unload(m, delayed(m, fold_done, LANE_CLOCKS - 2, reset_less=False))
        # at[t] is the neuron whose sum left the lanes t clocks ago.
        at = [early]
        for _ in range(_LEVEL + 2):
            at.append(early.shape()(delayed(m, at[-1].as_value(), reset_less=False)))
        soon, at = at[0], at[2:]

        bias = delayed(m, self.shared_memory(m, "biases", soon.neuron)).as_signed()
        write = at[_POTENTIAL].valid, at[_POTENTIAL].neuron, neuron.new_potential
        potential = self.shared_memory(m, "potentials", at[0].neuron, write)
        m.d.sync += neuron.field.eq(lanes.total + bias)
        m.d.comb += [
            neuron.potential.eq(delayed(m, potential)),
            neuron.guard_bits.eq(settings.guard_bits),
            neuron.tolerance.eq(settings.tolerance),
        ]

        level, written = delayed(m, self.shared_memory(m, "response", neuron.entry)), at[_LEVEL]
        m.d.comb += [
            level_in.en.eq(written.valid),
            level_in.addr.eq(Cat(written.neuron, self.outputs.steps[0])),
            level_in.data.eq(level),
            self.trace_valid.eq(written.valid),
            self.trace.step.eq(self.outputs.steps),
            self.trace.neuron.eq(written.neuron),
            self.trace.potential.eq(delayed(m, neuron.new_potential, _LEVEL - _POTENTIAL)),
            self.trace.output.eq(level),
        ]
        restless = at[_RESTLESS].valid & neuron.restless
        self._sequence(m, neuron, restless, written.valid & written.last)
        return m

    def _broadcast(self, m: Module, lanes: Lanes, level_address: Signal) -> Value:
        """Feeds the lanes. Returns a pulse a clock before each fold's last inputs reach them."""
        design, last_neuron = self.design, self.settings.last_neuron
        source, half = Signal.like(last_neuron), Signal()
        address = Signal(index_bits(design.neurons * design.folds))
        # `source` is the neuron whose output is being broadcast, and `beyond` the first neuron
        # past this fold. After the last fold, `pause` waits for its first output.
        beyond = Signal(range(design.neurons + 2 * design.lanes))
        pause = Signal(range(LANE_CLOCKS + _LEVEL + 2))
        feeding = self.busy & (pause == 0)
        fold_done = feeding & (source == last_neuron)
        with m.If(~feeding):
            m.d.sync += [Cat(source, address).eq(0), beyond.eq(design.lanes)]
            m.d.sync += pause.eq(Mux(self.busy, pause - 1, 0))
        with m.Else():
            m.d.sync += [source.eq(Mux(fold_done, 0, source + 1)), address.eq(address + 1)]
        with m.If(fold_done):
            m.d.sync += beyond.eq(beyond + design.lanes)
            with m.If(beyond > last_neuron):
                m.d.sync += [pause.eq(LANE_CLOCKS + _LEVEL + 1), half.eq(~half)]
        with m.If(self.start):
            m.d.sync += half.eq(1)
        m.d.comb += [
            level_address.eq(Cat(source, half)),
            lanes.weights.eq(self.shared_memory(m, "weights", address)),
        ]
        m.d.sync += [lanes.valid.eq(feeding), lanes.last.eq(fold_done)]
        return fold_done

    def _unload(self, m: Module, begin: Value) -> data.View:
        """Counts off the neurons of a fold, from the clock after `begin`."""
        last_neuron = self.settings.last_neuron
        place = Signal(data.StructLayout({"valid": 1, "neuron": len(last_neuron), "last": 1}))
        valid, neuron, lane = Signal(), Signal.like(last_neuron), Signal(range(self.design.lanes))
        m.d.comb += place.eq(Cat(valid, neuron, neuron == last_neuron))
        with m.If(valid):
            m.d.sync += [neuron.eq(Mux(place.last, 0, neuron + 1)), lane.eq(lane + 1)]
            m.d.sync += valid.eq(~place.last & (lane != self.design.lanes - 1))
        with m.If(begin):
            m.d.sync += [valid.eq(1), lane.eq(0)]
        return place

    def _sequence(self, m: Module, neuron: Neuron, restless: Value, step_done: Value) -> None:
        """Counts the steps and the schedule's stages. Only the last stage can converge."""
        settings, outputs = self.settings, self.outputs
        stage, held = Signal.like(settings.last_stage), Signal.like(settings.hold)
        m.d.sync += neuron.stage.eq(self.shared_memory(m, "schedule", stage))
        at_limit = delayed(m, outputs.steps == self.inputs.steps)
        stage_over = delayed(m, held == settings.hold)
        final = delayed(m, stage == settings.last_stage)
        with m.If(restless):
            m.d.sync += outputs.converged.eq(0)
        with m.If(self.start):
            m.d.sync += [self.busy.eq(1), Cat(outputs, stage, neuron.moving).eq(0), held.eq(1)]
        with m.Elif(step_done & (outputs.converged | at_limit)):
            m.d.sync += self.busy.eq(0)
        with m.Elif(step_done):
            m.d.sync += [outputs.steps.eq(outputs.steps + 1), outputs.converged.eq(final)]
            m.d.sync += [held.eq(Mux(stage_over, 1, held + 1)), neuron.moving.eq(1)]
            m.d.sync += stage.eq(stage + (stage_over & ~final))
