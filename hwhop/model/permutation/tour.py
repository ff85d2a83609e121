"""A tour in memory, and the moves that rearrange it.

`ring[p + 1]` is the city at position p. A copy of the last city comes before them and one of the
first after them, so a proposal never has to wrap. `places[city]` is that city's position.
"""

from typing import Any

from numba import int64, uint64
from numpy.typing import NDArray

from hwhop.model.compiling import inlined

Words = NDArray[Any]


@inlined
def at(words: Words, index: int) -> int:
    """An unsigned index spares Numba's test for a negative one."""
    return int64(words[uint64(index)])


@inlined
def wrapped(position: int, count: int) -> int:
    return position - count if position >= count else position


@inlined
def span(start: int, end: int, count: int) -> int:
    """The number of cities from one cut forwards to another."""
    return end - start + count if end < start else end - start


@inlined
def _put(ring: Words, places: Words, position: int, city: int) -> None:
    ring[uint64(position + 1)] = city
    places[uint64(city)] = position


@inlined
def _close(ring: Words, count: int) -> None:
    ring[0], ring[uint64(count + 1)] = ring[uint64(count)], ring[1]


@inlined
def load(ring: Words, places: Words, tour: Words) -> None:
    for position in range(len(tour)):
        _put(ring, places, position, at(tour, position))
    _close(ring, len(tour))


@inlined
def save(ring: Words, tour: Words) -> None:
    for position in range(len(tour)):
        tour[uint64(position)] = at(ring, position + 1)


@inlined
def reverse(ring: Words, places: Words, count: int, i: int, j: int) -> tuple[int, int]:
    """Reverse the shorter side of two cuts. Returns its first position and its length."""
    ahead = span(i, j, count)
    first, length = (i, ahead) if 2 * ahead <= count else (j, count - ahead)
    left, right = first, wrapped(first + length - 1, count)
    for _ in range(length >> 1):
        one, other = at(ring, left + 1), at(ring, right + 1)
        _put(ring, places, left, other)
        _put(ring, places, right, one)
        left, right = wrapped(left + 1, count), span(1, right, count)
    _close(ring, count)
    return first, length


@inlined
def shift(
    ring: Words, places: Words, spare: Words, count: int, i: int, j: int, k: int
) -> tuple[int, int]:
    """Exchange the two shorter stretches between three cuts. Returns as `reverse` does."""
    one, two, three = span(i, j, count), span(j, k, count), span(k, i, count)
    first, leading, length = i, one, one + two
    if max(one, two) > three:
        first, leading, length = (j, two, two + three) if one >= two else (k, three, three + one)
    for step in range(length):
        spare[uint64(span(leading, step, length))] = at(ring, wrapped(first + step, count) + 1)
    for step in range(length):
        _put(ring, places, wrapped(first + step, count), at(spare, step))
    _close(ring, count)
    return first, length
