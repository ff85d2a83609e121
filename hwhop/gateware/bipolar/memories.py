"""The bipolar array's weights and margins, and the learner that may write them."""

from amaranth import Cat, Module, Mux, Signal, Value

from hwhop.gateware.bipolar.bank import Bank
from hwhop.gateware.bipolar.learner import Learner
from hwhop.gateware.bipolar.sequencer import Sequencer
from hwhop.gateware.engine import Engine
from hwhop.gateware.select import delayed


def add_memories(m: Module, array: Engine, control: Sequencer, bank: Bank, weak: Value) -> Value:
    """Connects them to `bank`, and returns the energy with all neurons at −1."""
    design, row_address, slot = bank.design, bank.row_address, control.slot
    row_write = margin_write = None
    if design.learning:
        m.submodules.learner = learner = Learner(design)
        row_address = Mux(learner.busy, learner.row_address, row_address)
        slot = Mux(learner.busy, learner.margin_address, slot)
        row_write = learner.write_row, learner.new_row_address, learner.new_row
        margin_write = learner.write_margin, learner.new_margin_address, learner.new_margin
    row = array.shared_memory(m, "weights", row_address, row_write, rests_at_zero=design.folds == 1)
    margin = array.shared_memory(m, "margins", slot, margin_write)
    base_margin = delayed(m, margin)
    m.d.comb += [bank.row.eq(row), bank.new_margin.eq(base_margin)]
    if not design.learning:
        return array.settings.base_energy

    # A showing with no weak neuron changes nothing, so it skips the pass.
    worth_learning = delayed(m, array.settings.hebb | weak.any())
    m.d.comb += [
        control.learn.eq(array.inputs.learn),
        control.teaching.eq(learner.busy),
        learner.start.eq(control.teach & worth_learning),
        learner.hebb.eq(array.settings.hebb),
        learner.neurons.eq(array.settings.neurons),
        learner.state.eq(bank.state),
        learner.weak.eq(weak),
        learner.row.eq(row),
        learner.margin.eq(margin),
    ]
    with m.If(array.start | learner.start):
        m.d.sync += array.outputs.corrected.eq(learner.start)
    return _base_energy(m, array, learner.growth)


def _base_energy(m: Module, array: Engine, growth: Value) -> Value:
    """The energy with all neurons at −1, which falls by half of the weights' growth.

    The register holds twice that, since the growth can be odd until the pass has changed both
    w_ij and w_ji.
    """
    host, [initial] = array.base_energy, array.initial_words("base_energy") or [0]
    twice_base_energy = Signal(len(host.read_data) + 1, init=2 * initial, reset_less=True)
    m.d.sync += twice_base_energy.eq(
        Mux(host.write, Cat(0, host.write_data), twice_base_energy - growth)
    )
    m.d.comb += host.read_data.eq(twice_base_energy[1:])
    return twice_base_energy[1:]
