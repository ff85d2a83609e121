"""The kernel: one run. Most proposals are refused, and those take no branch."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.noise import advance, cooled, noise
from hwhop.model.permutation.tour import Words, at, load, reverse, save, shift, wrapped
from hwhop.spec.noise import GENERATOR_BITS, TEMPERATURE_FRACTION
from hwhop.spec.permutation.network import NEAR, NEAR_BITS, SYMMETRIC_MOVES, Move

_FORWARD, _SHIFT = Move.FORWARD.value, Move.SHIFT.value
_MOVES = tuple(move.value for move in SYMMETRIC_MOVES)

Found = tuple[int, int, int, int, int]
"""The generator's next state, the three cuts of a move, and its change in length."""


class Plan(NamedTuple):
    sweeps: int
    settle: int
    restarts: int
    hold: int
    temperature: int
    cooling: int
    target: int
    symmetric: int


class Memories(NamedTuple):
    distances: Words
    near: Words
    ring: Words
    places: Words
    spare: Words


@inlined
def _is_taken(change: int, veto: int, random: int, temperature: int) -> bool:
    """A negative `veto` forbids the move. Most fail one test, against a bound on the noise."""
    octaves = leading_zeros(random) - (64 - GENERATOR_BITS)
    most = (octaves + 1) * ((temperature >> TEMPERATURE_FRACTION) + 1)
    # An OR is negative if either side is, so one branch makes both tests.
    return ((most - change) | veto) >= 0 and change <= noise(random, temperature)


@inlined
def _next_reversal(
    memories: Memories, count: int, backward: int, cut: int, random: int, temperature: int
) -> Found:
    """The first reversal that is taken, from `cut` on. If there is none, its cut is `count`.

    It replaces the legs a–b and c–d by a–c and b–d, where c is one of the cities near a.
    """
    distances, near, ring, places, _ = memories
    for i in range(cut, count):
        a, b = at(ring, i + backward), at(ring, i + 1 - backward)
        c = at(near, a * NEAR + (random & (NEAR - 1)))
        j = at(places, c) + 1 - backward
        d = at(ring, j + 1 - backward)
        from_a, from_d = a * count, d * count
        added = at(distances, from_a + c) + at(distances, from_d + b)
        change = added - at(distances, from_a + b) - at(distances, from_d + c)
        drawn, random = random, advance(random)
        # The veto is negative where c = a, c = b or d = a, none of which is a move.
        if _is_taken(change, ((c ^ a) - 1) | ((c ^ b) - 1) | ((d ^ a) - 1), drawn, temperature):
            return random, i, wrapped(j, count), 0, change
    return random, count, 0, 0, 0


@inlined
def _next_shift(memories: Memories, count: int, cut: int, random: int, temperature: int) -> Found:
    """As `_next_reversal`, but the legs a→b, d→c and f→e become a→c, d→e and f→b."""
    distances, near, ring, places, _ = memories
    for i in range(cut, count):
        a, b = at(ring, i), at(ring, i + 1)
        c = at(near, a * NEAR + (random & (NEAR - 1)))
        j = at(places, c)
        d = at(ring, j)
        e = at(near, d * NEAR + ((random >> NEAR_BITS) & (NEAR - 1)))
        k = at(places, e)
        from_a, from_d, from_f = a * count, d * count, at(ring, k) * count
        added = at(distances, from_a + c) + at(distances, from_d + e) + at(distances, from_f + b)
        removed = at(distances, from_a + b) + at(distances, from_d + c) + at(distances, from_f + e)
        drawn, random = random, advance(random)
        # The product is above zero just if the cuts are distinct and in the tour's order.
        if _is_taken(added - removed, (i - j) * (j - k) * (k - i) - 1, drawn, temperature):
            return random, i, j, k, added - removed
    return random, count, 0, 0, 0


def anneals(
    memories: Memories,
    plan: Plan,
    random: int,
    best: Words,
    lowest: int,
    stop: NDArray[np.uint8],
    swept: NDArray[np.int64],
    trace: NDArray[np.int64],
) -> tuple[int, int, int]:
    """Improve `best`, whose length is `lowest`. Returns its new length, the sweeps and moves."""
    _, _, ring, places, spare = memories
    count, sweeps, moves = len(best), 0, 0
    for _restart in range(plan.restarts):
        load(ring, places, best)
        length, temperature, held = lowest, plan.temperature, 0
        for sweep in range(plan.sweeps + plan.settle):
            if length <= plan.target or stop[0]:
                break
            if held == plan.hold:
                temperature, held = cooled(temperature, plan.cooling), 0
            if sweep == plan.sweeps:
                temperature = 0
            held, sweeps, cut = held + 1, sweeps + 1, 0
            swept[0] += 1
            move = _MOVES[sweep % len(_MOVES)] if plan.symmetric else _SHIFT
            while length > plan.target:
                if move == _SHIFT:
                    found = _next_shift(memories, count, cut, random, temperature)
                elif move == _FORWARD:
                    found = _next_reversal(memories, count, 0, cut, random, temperature)
                else:
                    found = _next_reversal(memories, count, 1, cut, random, temperature)
                random, i, j, k, change = found
                if i == count:
                    break
                if length < lowest and change > 0:
                    save(ring, best)
                    lowest = length
                if move == _SHIFT:
                    first, moved = shift(ring, places, spare, count, i, j, k)
                else:
                    first, moved = reverse(ring, places, count, i, j)
                length += change
                if moves < len(trace):
                    trace[moves, 0], trace[moves, 1], trace[moves, 3] = sweeps, first, length
                    trace[moves, 2] = wrapped(first + moved - 1, count)
                moves, cut = moves + 1, i + 1
        if length <= lowest:
            save(ring, best)
            lowest = length
        if lowest <= plan.target or stop[0]:
            break
    return lowest, sweeps, moves
