"""Walks through a gene network's states, one step at a time, as the hardware makes them.

Each kernel leaves its result in `state` and `table`, and returns the rows that it filled, the
unsettled and the unlisted walks, and the number of events. Events are kept while there is room.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.noise import advance
from hwhop.spec.genes.network import FULL_LEVEL, HALF_LEVEL, LEVEL_BITS
from hwhop.spec.genes.settings import TRACE_GENES
from hwhop.spec.noise import GENERATOR_BITS

Bits = NDArray[np.uint8]
Integers = NDArray[np.int64]
Rules = tuple[Integers, Integers, Integers, Bits]
"""`GeneNetwork`'s regulator_starts, regulators, table_starts and tables."""
Table = tuple[Bits, Integers, Integers]
"""States, lengths and counts."""
Counts = tuple[int, int, int, int]

TRACE_COLUMNS = 5


@inlined
def _follow(rules: Rules, state: Bits, following: Bits) -> bool:
    """Fill `following` from the rules, and say whether it differs from `state`."""
    starts, regulators, table_starts, tables = rules
    differs = 0
    for gene in range(len(state)):
        entry = 0
        for at in range(np.uint64(starts[gene]), np.uint64(starts[gene + 1])):
            entry = 2 * entry + state[np.uint64(regulators[at])]
        following[gene] = tables[np.uint64(table_starts[gene] + entry)]
        differs |= following[gene] ^ state[gene]
    return differs != 0


@inlined
def _compare(first: Bits, second: Bits) -> int:
    """The sign of the difference of two states as numbers, with gene 0 lowest."""
    for gene in range(len(first) - 1, -1, -1):
        if first[gene] != second[gene]:
            return 1 if first[gene] else -1
    return 0


@inlined
def _copy(target: Bits, source: Bits) -> None:
    for gene in range(len(source)):
        target[gene] = source[gene]


@njit(nogil=True, cache=True)
def _record(event: Integers, walk: int, step: int, gene: int, level: int, state: Bits) -> None:
    event[0], event[1], event[2], event[3] = walk, step, gene, level
    for other in range(len(state)):
        event[4] ^= np.int64(state[other]) << (other % TRACE_GENES)


@njit(nogil=True, cache=True)
def boolean_walks(
    rules: Rules,
    state: Bits,
    asynchronous: bool,
    drawn: bool,
    plan: tuple[int, int, int, int],
    table: Table,
    trace: Integers,
    stop: Bits,
) -> Counts:
    """Brent's method: an anchor is dropped after 0, 1, 3, 7 ... steps, until the walk meets it."""
    walks, steps, random, gene_mask = plan
    states, lengths, counts = table
    start, following, anchor, lowest = state.copy(), state.copy(), state.copy(), state.copy()
    found = unsettled = unlisted = events = 0
    for walk in range(walks):
        for gene in range(len(state)):
            if drawn:
                state[gene], random = random >> (GENERATOR_BITS - 1), advance(random)
            else:
                state[gene] = start[gene] ^ ((walk >> min(gene, 63)) & 1)
        _copy(lowest, state)
        step = length = 0
        while not stop[0]:
            if not _follow(rules, state, following):
                _copy(lowest, state)
                length = 1
                break
            if length and not asynchronous and _compare(state, anchor) == 0:
                break
            if step == steps:
                length, unsettled = 0, unsettled + 1
                break
            if (step & (step + 1)) == 0:  # One less than a power of two.
                _copy(anchor, state)
                _copy(lowest, state)
                length = 0
            gene = 0
            while asynchronous:
                gene, random = random & gene_mask, advance(random)
                if gene < len(state) and following[gene] != state[gene]:
                    state[gene] = following[gene]
                    break
            if not asynchronous:
                _copy(state, following)
            if _compare(state, lowest) < 0:
                _copy(lowest, state)
            step, length = step + 1, length + 1
            if events < len(trace):
                _record(trace[events], walk, step, gene, 0, state)
            events += 1
        else:
            break
        if length or asynchronous:
            row = 0
            while row < found and _compare(states[row], lowest):
                row += 1
            if row == len(counts):
                unlisted += 1
                continue
            _copy(states[row], lowest)
            lengths[row], counts[row], found = length, counts[row] + 1, max(found, row + 1)
    _copy(state, lowest)
    return found, unsettled, unlisted, events


@njit(nogil=True, cache=True)
def glass_walk(
    rules: Rules,
    kinetics: tuple[Integers, Integers, Integers],
    state: Bits,
    steps: int,
    table: Table,
    trace: Integers,
    stop: Bits,
) -> Counts:
    keeps, thresholds, levels = kinetics
    states, times, counts = table
    following = state.copy()
    found = step = events = 0
    while _follow(rules, state, following):
        if step == steps or found == len(times) or stop[0]:
            return found, 1, 0, events
        step += 1
        switched = False
        for gene in range(len(state)):
            goal = FULL_LEVEL * np.int64(following[gene])
            # The goal is all zeros or all ones, so XOR with it turns a level into a gap, and back.
            levels[gene] = goal ^ (((goal ^ levels[gene]) * keeps[gene] + HALF_LEVEL) >> LEVEL_BITS)
            if (levels[gene] >= thresholds[gene]) != state[gene]:
                state[gene] ^= 1
                switched = True
            if events < len(trace):
                _record(trace[events], 0, step, gene, levels[gene], state)
            events += 1
        if switched:
            _copy(states[found], state)
            times[found], counts[found] = step, 1
            found += 1
    return found, 0, 0, events
