"""Pieces of pipelined fixed-point datapaths."""

from collections.abc import Sequence

from amaranth import Const, Module, Mux, Signal, Value, signed


def saturated(value: Value, bits: int) -> Value:
    """The nearest signed number of `bits` bits."""
    if len(value) <= bits:
        return value
    # The value fits if these bits are all copies of its sign.
    top = value[bits - 1 :]
    limit = Mux(value[-1], Const(1 << (bits - 1), bits), Const((1 << (bits - 1)) - 1, bits))
    return Mux(top.all() | ~top.any(), value[:bits], limit).as_signed()


def rounded_shift(value: Value, places: Value | int) -> Value:
    """Signed `value` ÷ 2^`places`, to the nearest, with halves away from zero."""
    # A shift rounds down, so add half a step first; one less if the value is negative.
    if isinstance(places, int):
        if not places:
            return value
        half = 1 << (places - 1)
        return (value + Mux(value[-1], half - 1, half)).shift_right(places)
    step = Const(1) << places
    below_half = (step - 1).as_unsigned()[1 : len(step)]
    return ((value + Mux(value[-1], below_half, step[1:])) >> places)[: len(value)].as_signed()


def pipelined_sum(m: Module, terms: Sequence[Value], bits: int) -> tuple[Value, int]:
    """The sum of signed `terms`, which must fit `bits`, and the clocks that it takes.

    Each level of the adder tree is registered. An odd term joins the last pair.
    """
    clocks = 0
    while len(terms) > 1:
        sums = [terms[at] + terms[at + 1] for at in range(0, len(terms) - 1, 2)]
        if len(terms) % 2:
            sums[-1] += terms[-1]
        terms = [Signal(signed(min(len(s), bits)), reset_less=True, name="sum") for s in sums]
        m.d.sync += [term.eq(value) for term, value in zip(terms, sums, strict=True)]
        clocks += 1
    return terms[0], clocks
