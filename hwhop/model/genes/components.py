"""Asynchronous attractors: the terminal strongly connected components of the state graph.

The first component that Tarjan's search completes is terminal. A search that meets a state of an
earlier search is given up, since every state on its stack then leads to a known attractor. So each
state is stored once, and most transitions are never looked at.

A state is a row of 64-bit words, with gene g in bit g. `states` holds those met so far, and `slots`
is a hash table of their places, plus one.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.genes.walks import Rules

Words = NDArray[np.uint64]
Places = NDArray[np.int32]

KNOWN, NO_ROOM = -1, -2
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_ONE = np.uint64(1)


@inlined
def _bit(states: Words, place: int, gene: int) -> int:
    return int(np.int64((states[place, gene >> 6] >> np.uint64(gene & 63)) & _ONE))


@inlined
def _slot(slots: Places, states: Words, place: int, genes: int) -> int:
    """The slot of the state at `place`, or the free one where it belongs."""
    if genes < 31 and len(slots) == (1 << genes):  # With a slot for every state, none is hashed.
        return int(np.int64(states[place, 0]))
    mixed = np.uint64(0)
    for word in range(states.shape[1]):
        mixed = (mixed ^ states[place, word]) * _GOLDEN
        mixed = (mixed ^ (mixed >> np.uint64(32))) * _GOLDEN
    slot = np.int64(mixed >> np.uint64(33)) & (len(slots) - 1)
    while slots[slot]:
        difference = np.uint64(0)
        for word in range(states.shape[1]):
            difference |= states[slots[slot] - 1, word] ^ states[place, word]
        if not difference:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return int(slot)


@njit(nogil=True, cache=True)
def search(
    rules: Rules, slots: Places, states: Words, stack: Places, first: int, limit: int
) -> tuple[int, int, int]:
    """Search from the state at place `first`, the first free one, using places below `limit`.

    Gives the start's place, where a new attractor begins (or KNOWN or NO_ROOM), and the first place
    that is free now, at which the attractor ends. A search that finds no room leaves nothing.
    """
    starts, regulators, table_starts, tables = rules
    genes = len(starts) - 1
    slot = _slot(slots, states, first, genes)
    if slots[slot]:
        return slots[slot] - 1, KNOWN, first
    slots[slot] = first + 1
    # The state being expanded, its next gene, and the earliest place that it is known to reach.
    place, gene, earliest, depth, free = first, 0, first, 0, first + 1
    while True:
        if gene == genes:
            if earliest == place:
                return first, place, free
            depth -= 1
            place, gene, earliest = stack[depth, 0], stack[depth, 1], min(earliest, stack[depth, 2])
            continue
        entry = 0
        for at in range(starts[gene], starts[gene + 1]):
            entry = 2 * entry + _bit(states, place, regulators[at])
        flipped, gene = gene, gene + 1
        if tables[table_starts[flipped] + entry] == _bit(states, place, flipped):
            continue
        for word in range(states.shape[1]):
            states[free, word] = states[place, word]
        states[free, flipped >> 6] ^= _ONE << np.uint64(flipped & 63)
        slot = _slot(slots, states, free, genes)
        if slots[slot] > first:
            earliest = min(earliest, slots[slot] - 1)
        elif slots[slot]:
            return first, KNOWN, free
        elif free < limit:
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = place, gene, earliest
            slots[slot] = free + 1
            place, gene, earliest, depth, free = free, 0, free, depth + 1, free + 1
        else:
            for place in range(free - 1, first - 1, -1):
                slots[_slot(slots, states, place, genes)] = 0
            return first, NO_ROOM, first


@njit(nogil=True, cache=True)
def search_the_rest(
    rules: Rules, slots: Places, states: Words, stack: Places, free: int, spans: Places
) -> int:
    """With a slot for every state. Gives the number of new attractors, or -1 if `spans` is full."""
    found = 0
    for state in range(len(slots)):
        if not slots[state]:
            states[free, 0] = state
            _, begin, free = search(rules, slots, states, stack, free, len(slots))
            if begin >= 0:
                if found == len(spans):
                    return -1
                spans[found, 0], spans[found, 1], found = begin, free, found + 1
    return found
