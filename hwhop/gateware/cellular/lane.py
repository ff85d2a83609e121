"""One lane of the cellular array: a template's weighted sum, and the Euler step that it drives."""

from collections.abc import Sequence
from dataclasses import dataclass

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed

from hwhop.gateware.arithmetic import pipelined_sum, rounded_shift, saturated
from hwhop.gateware.select import delayed
from hwhop.spec.cellular.network import LEVEL_FRACTION, STATE_BITS, WHOLE_BITS

PRODUCT_CLOCKS = 2
STEP_CLOCKS = 3
"""From a target and its state to the new state."""


def _product(m: Module, level: Value, weight: Value, in_logic: bool) -> Value:
    """`level` × `weight`, `PRODUCT_CLOCKS` later."""
    # Without `keep`, Yosys can move this register into two iCE40 DSP blocks, and lose a product.
    product = Signal(signed(LEVEL_FRACTION + len(weight) + 1), reset_less=True, attrs={"keep": 1})
    if not in_logic:
        m.d.sync += product.eq(delayed(m, level * weight.as_signed()))
        return product
    # Two chains of conditional adders. On an iCE40 each bit of one is a single logic cell.
    half, parts = len(weight) // 2, []
    for low, high in ((0, half), (half, len(weight))):
        total, shifted_out = Mux(weight[low], level, Const(0, level.shape())), []
        for place in range(low + 1, high):
            shifted_out.append(total[0])
            total = total.shift_right(1)
            # The weight's top bit is its sign, and so counts negatively.
            summed = total - level if place == len(weight) - 1 else total + level
            total = Mux(weight[place], summed, total)
        parts.append(delayed(m, _joined(shifted_out, total)))
    m.d.sync += product.eq(_joined([parts[0][:half]], parts[0].shift_right(half) + parts[1]))
    return product


def _joined(low: list[Value], high: Value) -> Value:
    return Cat(*low, high).as_signed()


def weighted_sum(
    m: Module, levels: Sequence[Value], weights: Sequence[Value], in_logic: Sequence[bool]
) -> tuple[Value, int]:
    """Σ weight × level, rounded to a state's fraction, and the clocks that it takes."""
    terms = [_product(m, *factors) for factors in zip(levels, weights, in_logic, strict=True)]
    total, clocks = pipelined_sum(m, terms, len(terms[0]) - 1 + len(terms).bit_length())
    rounded = delayed(m, rounded_shift(total, len(weights[0]) - WHOLE_BITS))
    return rounded, PRODUCT_CLOCKS + clocks + 1


def target_of(m: Module, total: Value, drive: Value) -> Value:
    """Where the state is heading, two clocks later."""
    return delayed(m, saturated(delayed(m, total + drive), STATE_BITS))


@dataclass(frozen=True)
class Step:
    """`settled` says that the output stays as it is for as long as the target does."""

    state: Value
    settled: Value


def euler_step(m: Module, state: Value, target: Value, shift: Value) -> Step:
    """Moves `state` towards `target` by 2^−`shift` of the gap, in `STEP_CLOCKS`."""

    def black(x: Value) -> Value:
        """x ≥ 1."""
        return ~x[-1] & x[LEVEL_FRACTION:].any()

    def white(x: Value) -> Value:
        """x ≤ −1."""
        return x[-1] & ~(x[LEVEL_FRACTION:].all() & x[:LEVEL_FRACTION].any())

    held = delayed(m, (black(state) & black(target)) | (white(state) & white(target)))
    gap = delayed(m, target - state)
    change = delayed(m, rounded_shift(gap, shift))
    before = delayed(m, state, 2)
    return Step(
        delayed(m, (before + change)[:STATE_BITS]),
        delayed(m, delayed(m, held) | (change == 0)),
    )
