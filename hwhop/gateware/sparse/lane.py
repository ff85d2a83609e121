"""One replica's datapath, and the controls that all replicas share."""

from amaranth import Cat, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.select import delayed
from hwhop.spec.sparse.design import SparseDesign

# The clock in which a lane uses each control, counted from that in which a word's columns address
# the state memories. The new state is written at the end of WRITE: see `stream.LOOP_CLOCKS`.
WEIGH, SUM, SIGN, DECIDE, WRITE = 2, 4, 5, 6, 8

_GROUP = 4
"""Terms added in one clock: a LUT counts four bits."""


def lane_controls(design: SparseDesign) -> data.StructLayout:
    """No control is another one delayed: synthesis would share their registers between tiles."""
    return data.StructLayout(
        {
            "magnitudes": data.ArrayLayout(design.magnitude_bits, design.taps),  # WEIGH
            "negatives": design.taps,  # WEIGH
            "first": 1,  # WEIGH: tap 0 has the neuron's own state
            "continuing": 1,  # SUM: the word is not its row's first
            "half_offset": design.field_bits - 1,  # SUM
            "odd": 1,  # SIGN: the offset's lowest bit, which is also the field's
            "deciding": 1,  # DECIDE
            "sliding": 1,  # DECIDE: the budget takes its next value
            "passing": 1,  # DECIDE: so does `moved`
            # These hold for a whole sweep, or for as long as the host has the memories.
            "starting": 1,
            "settling": 1,
            "measuring": 1,
            "loading": 1,
        }
    )


def lane_link(design: SparseDesign) -> data.StructLayout:
    """What each lane hands to the one below it."""
    return data.StructLayout({"budget": signed(design.energy_bits + 1), "moved": 1})


class Lane(wiring.Component):
    """A replica: it sums a row's terms, and flips the neuron if s·h is at most its budget.

    h = offset + 2 Σ |w| over the neighbours that pull towards +1, and offset = b − Σ |w| over all.
    The budget is the noise, which slides in from the lane above. While measuring, it gathers
    −Σ s·h instead, so one adder and one chain serve the decision, the energy and its way out.
    """

    def __init__(self, design: SparseDesign) -> None:
        self._design = design
        super().__init__(
            {
                "controls": In(lane_controls(design)),
                "neighbours": In(design.taps),
                "given": In(1),
                "above": In(lane_link(design)),
                "held": Out(lane_link(design)),
                "state": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        controls, field_bits = self.controls, self._design.field_bits

        own = Signal(reset_less=True)
        with m.If(controls.starting):
            m.d.sync += own.eq(0)
        with m.Elif(controls.first):
            m.d.sync += own.eq(self.neighbours[0])
        own_at_sign = delayed(m, own, SIGN - WEIGH - 1, name="own_at_sign")
        own_at_end = delayed(m, own_at_sign, WRITE - 1 - SIGN, name="own_at_end")

        half_field = Signal(field_bits - 1, reset_less=True)
        so_far = Mux(controls.continuing, half_field, controls.half_offset)
        m.d.sync += half_field.eq(so_far + self._pull(m))

        # −s·h is `gain` + `carry`. Settling leaves the carry out, so that a tie ends at +1.
        gain, carry = Signal(signed(field_bits), reset_less=True), Signal(reset_less=True)
        m.d.sync += [
            gain.eq(Cat(controls.odd, half_field) ^ own_at_sign.replicate(field_bits)),
            carry.eq(own_at_sign & ~controls.settling),
        ]
        budget = Signal.like(self.held.budget, name="budget", reset_less=True)
        left = Signal.like(budget, name="left")
        # budget + gain + carry in one adder: the carry is added to itself in a bit below both.
        m.d.comb += left.eq((Cat(carry, budget).as_signed() + Cat(carry, gain).as_signed())[1:])
        with m.If(controls.sliding):
            m.d.sync += budget.eq(Mux(controls.measuring, left, self.above.budget))

        flip, moved, state = (Signal(name=n, reset_less=True) for n in ("flip", "moved", "new"))
        m.d.sync += [
            flip.eq(controls.deciding & ~left[field_bits]),
            moved.eq(Mux(controls.passing, self.above.moved, moved | flip)),
            state.eq(Mux(controls.loading, self.given, own_at_end ^ flip)),
        ]
        m.d.comb += [self.held.budget.eq(budget), self.held.moved.eq(moved), self.state.eq(state)]
        return m

    def _pull(self, m: Module) -> Value:
        """A word's Σ |w| over the neighbours that pull towards +1, two clocks later."""
        pulling = self.neighbours ^ self.controls.negatives
        terms = [
            size & pulls.replicate(len(size))
            for size, pulls in zip(self.controls.magnitudes, pulling, strict=True)
        ]
        groups = [
            delayed(m, _total(terms[at : at + _GROUP]), name=f"group_{at // _GROUP}")
            for at in range(0, len(terms), _GROUP)
        ]
        return delayed(m, _total(groups), name="pull")


def _total(terms: list[Value]) -> Value:
    """The sum, as a balanced tree."""
    half = len(terms) // 2
    return _total(terms[:half]) + _total(terms[half:]) if half else terms[0]
