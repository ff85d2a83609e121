"""Positions on the ring of a tour, and the cursor that goes round it."""

from amaranth import Module, Mux, Value
from amaranth.lib import data

from hwhop.gateware.noise import advanced
from hwhop.spec.noise import GENERATOR_BITS
from hwhop.spec.permutation.network import SYMMETRIC_MOVES


def after(position: Value, last: Value) -> Value:
    return Mux(position == last, 0, (position + 1)[: len(last)])


def before(position: Value, last: Value) -> Value:
    return Mux(position == 0, last, (position - 1)[: len(last)])


def span(start: Value, end: Value, last: Value) -> Value:
    """The number of cities from one cut forwards to another."""
    difference = end - start
    return Mux(difference[-1], difference + last + 1, difference)[: len(last)]


def cursor_layout(city_bits: int) -> data.StructLayout:
    """All that decides a proposal, but for the tour. `turn` picks the sweep's kind of move."""
    return data.StructLayout(
        {"random": GENERATOR_BITS, "cut": city_bits, "turn": range(len(SYMMETRIC_MOVES))}
    )


def step(m: Module, cursor: data.View, last: Value) -> None:
    """Go on to the next proposal."""
    m.d.sync += [cursor.random.eq(advanced(cursor.random)), cursor.cut.eq(after(cursor.cut, last))]
    with m.If(cursor.cut == last):
        m.d.sync += cursor.turn.eq(cursor.turn + 1)


def move_layout(city_bits: int) -> data.StructLayout:
    """Reverse from `first` to `last` or, in a `shift`, bring `middle` to the front of them."""
    return data.StructLayout(
        {"shift": 1, "first": city_bits, "middle": city_bits, "last": city_bits}
    )


def tour_write_layout(city_bits: int) -> data.StructLayout:
    return data.StructLayout({"enable": 1, "position": city_bits, "city": city_bits})
