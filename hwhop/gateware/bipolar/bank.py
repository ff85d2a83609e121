"""What both banks of fields have in common: their ports, and one lane's arithmetic.

A lane stores its neuron's margin: h at +1, and ~h = −h − 1 at −1. A flip of its own then only
inverts the bits, and with no noise the neuron is unstable exactly when the margin is negative.
"""

from collections.abc import Sequence

from amaranth import Cat, Mux, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.layout import index_bits

COMMANDS = ("restart", "lead", "flip", "shift", "refresh", "fill_margin", "fill_noise", "update")
_SUMS_A_CHAIN = 2


class Bank(wiring.Component):
    """Holds every neuron's margin and noise, and says which neurons are `unstable`.

    Commands are pulses, given while `ready`:

    - `flip`: neuron `cursor` (one-hot in `chosen`), which `was_on` or not, flips. `upcoming` held
      its index a clock earlier. Its old margin comes back on `margin`, with `margin_valid`.
    - `shift`: the noise moves up one place and takes in `noise`.
    - `refresh`: nothing changes, but `unstable` is brought up to date.
    - `fill_margin`, `fill_noise`: take `new_margin` or `noise` for one slot, highest slot first.
    - `update` comes with `flip` and `fill_margin`, straight from a flip-flop for its great fan-out.

    A design that loads in one pass has no slots to fill. `restart` clears its margins, and `lead`
    comes a clock before the first `fill_margin`. With each of those, `row` and `new_margin` are
    those of the neuron `entering`, and `update` says that it starts at +1 and so flips. Then
    its *new* margin comes back, for the `cursor` of a clock later.

    `noise` is inverted, to be added rather than subtracted. Its lowest bit says that it is cold.
    """

    def __init__(self, design: BipolarDesign) -> None:
        self.design = design
        neurons, bits = design.neurons, index_bits(design.neurons)
        super().__init__(
            {
                **{name: In(1) for name in COMMANDS},
                "ready": Out(1),
                "state": In(neurons),
                "upcoming": In(bits),
                "cursor": In(bits),
                "chosen": In(neurons),
                "was_on": In(1),
                "noise": In(design.noise_bits + 1),
                "new_margin": In(design.field_bits),
                "row_address": Out(index_bits(neurons * design.folds)),
                "row": In(design.lanes * design.weight_bits),
                "entering": Out(neurons),
                "unstable": Out(neurons),
                "margin": Out(signed(design.field_bits)),
                "margin_valid": Out(1),
            }
        )

    def unstable_lanes(self, margins: Sequence[Value], on: Value, noises: Sequence[Value]) -> Value:
        """Where s·h ≤ noise while hot; otherwise, with the noise at zero, where margin < 0.

        Without the annealer no `noises` are kept, and only learning has a level to compare with.
        """
        if not self.design.annealer and not self.design.learning:
            return Cat(margin[-1] for margin in margins)
        noises = noises or [self.noise] * len(margins)
        sums = [(~on[n] | noise[0], margins[n][:-1], noise[1:]) for n, noise in enumerate(noises)]
        return Cat(
            margin[-1] | ~total[-1] for margin, total in zip(margins, _chained(sums), strict=True)
        )


def margins_after_flip(
    margins: Sequence[Value],
    row: Value,
    on: Value,
    was_on: Value,
    own: Value,
    entry: tuple[Value, Value] | None = None,
) -> list[Value]:
    """Each lane adds or subtracts twice its weight, and inverts the sum if it flipped itself.

    `entry` is a lane, one-hot, and what that lane adds instead to its even margin.
    """
    bits, sums, lowest = len(row) // len(margins), [], []
    for lane, margin in enumerate(margins):
        # The change is even, so the adder starts at bit 1. −w is ~w with a carry in.
        subtract = on[lane] == was_on
        weight = row.word_select(lane, bits) ^ subtract.replicate(bits)
        addend, odd = Cat(weight, weight[-1].replicate(len(margin) - 1 - bits)), margin[0]
        if entry is not None:
            entering, base = entry[0][lane], entry[1]
            addend = Mux(entering, base[1:], addend)
            subtract, odd = subtract & ~entering, odd | (entering & base[0])
        sums.append((subtract, margin[1:], addend))
        lowest.append(odd)
    return [
        Cat(odd, total[:-1]) ^ flipped.replicate(len(total))
        for odd, total, flipped in zip(lowest, _chained(sums), own, strict=False)
    ]


def _chained(sums: Sequence[tuple[Value, Value, Value]]) -> list[Value]:
    """For each (carry, left, right), the sum of the three, with its carry out on top.

    Entering and leaving a carry chain costs up to four LUTs, so sums share one. Below each sum is
    a bit that adds its carry to itself. That bit's carry out is the sum's carry in, whatever came
    from below, and its result is the carry out of the sum below.
    """
    totals = []
    for first in range(0, len(sums), _SUMS_A_CHAIN):
        shared = sums[first : first + _SUMS_A_CHAIN]
        total = Cat(Cat(c, left) for c, left, _ in shared) + Cat(
            Cat(c, right) for c, _, right in shared
        )
        width = (len(total) - 1) // len(shared)
        totals += [total[1:].word_select(n, width) for n in range(len(shared))]
    return totals
