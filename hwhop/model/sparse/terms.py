"""Kernels that turn a network's edges into the lists of terms that a sweep adds up.

Here a term is the number of a word in a batch's memory. That holds a state for each row, their
inverses, the constants `ZEROS` and `ONES`, and then room for carries.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.sparse.circuits import BLOCK, BLOCK_CARRIES, SHORT

ZEROS, ONES, CARRIES = range(3)
"""Words counted from the end of the states."""

MOST_LEVELS = 48
Numbers = NDArray[np.int64]


class Links(NamedTuple):
    """Neuron i has the `neighbours` and `weights` from `starts[i]` up to `starts[i + 1]`."""

    starts: Numbers
    neighbours: NDArray[np.int32]
    weights: NDArray[np.int16]


def link(
    pairs: NDArray[np.int32],
    weights: NDArray[np.int16],
    order: NDArray[np.int32],
    links: Links,
    units: Numbers,
    ranks: Numbers,
) -> int:
    """Fill `links`, add each neuron's Σ|w| to `units`, and bound the count of `_signed_digits`.

    A neuron's rank is above those of its neighbours that are visited before it. So any order by
    rank gives the same bits as `order`. `links.starts` and `ranks` must start as zeros.
    """
    starts, digits = links.starts, 0
    for edge in range(len(weights)):
        starts[pairs[edge, 0] + 2] += 1
        starts[pairs[edge, 1] + 2] += 1
    for neuron in range(len(order)):
        starts[neuron + 2] += starts[neuron + 1]
    for edge in range(len(weights)):
        for end in range(2):
            neuron = pairs[edge, end]
            at = starts[neuron + 1]
            starts[neuron + 1] += 1
            links.neighbours[at], links.weights[at] = pairs[edge, 1 - end], weights[edge]
    for neuron in order:
        rank, total = 0, 0
        for at in range(starts[neuron], starts[neuron + 1]):
            rank = max(rank, ranks[links.neighbours[at]])
            size = abs(links.weights[at])
            total, digits = total + size, digits + _bit_length(size) // 2 + 1
        ranks[neuron] = rank + 1
        units[neuron] += total
    return digits


def write_terms(
    links: Links,
    biases: Numbers,
    units: Numbers,
    neurons: NDArray[np.int64],
    rows: NDArray[np.int32],
    mirror: int,
    scale: int,
    terms: NDArray[np.uint32],
    firsts: Numbers,
    made: Numbers,
) -> tuple[int, int]:
    """Write the terms of each row, times `scale`, and in `firsts` where they start.

    Row k is neuron `neurons[k]`, and `rows` is the reverse. A state's inverse lies `mirror` words
    after it. The result is the most carries that a row stores, and the most levels that it has.
    """
    constants, at = len(rows) + mirror, 0
    most_carries, most_levels = 0, _bit_length(SHORT)
    for row, neuron in enumerate(neurons):
        firsts[row], bias = at, biases[neuron]
        edges = range(links.starts[neuron], links.starts[neuron + 1])
        if units[neuron] <= SHORT:
            for edge in edges:
                weight = links.weights[edge]
                for _ in range(abs(weight)):
                    terms[at] = scale * (rows[links.neighbours[edge]] + mirror * (weight > 0))
                    at += 1
            # The last of an even number is padding. It pulls up, to break ties in a descent.
            for unit in range(abs(bias) + 1 - units[neuron] % 2):
                terms[at] = scale * (constants + (ONES if unit < -bias else ZEROS))
                at += 1
            continue

        total, digits = 0, 0
        for edge in edges:
            up, down = _signed_digits(links.weights[edge])
            total, digits = total + up + down, digits | up | down
        levels = max(_bit_length(total + abs(bias)), 1)
        lift = (1 << levels - 1) - 1 - (total + bias >> 1)
        terms[at], terms[at + 1] = levels, (total + bias) & 1
        at, carries = at + 2, constants + CARRIES
        for level in range(levels):
            header, at = at, at + 2
            if lift >> level & 1:
                terms[at] = scale * (constants + ONES)
                at += 1
            if digits >> level & 1:
                for edge in edges:
                    up, down = _signed_digits(links.weights[edge])
                    terms[at] = scale * (rows[links.neighbours[edge]] + mirror * (up >> level & 1))
                    at += (up | down) >> level & 1
            at = _write_carries(terms, at, made, level, scale)
            if (at - header) % 2 == 0:
                terms[at] = scale * (constants + ZEROS)
                at += 1
            blocks, others = divmod(at - header - 3, BLOCK)
            terms[header], terms[header + 1] = blocks, others // 2
            made[level, 0], made[level, 1], made[level, 2] = carries, blocks, others // 2
            carries += BLOCK_CARRIES * blocks + others // 2
        most_carries = max(most_carries, carries - constants - CARRIES)
        most_levels = max(most_levels, levels)
    firsts[len(neurons)] = at
    return most_carries, most_levels


@inlined
def _write_carries(
    terms: NDArray[np.uint32], at: int, made: Numbers, level: int, scale: int
) -> int:
    """List the carries into `level`. `made` has each level's first carry, blocks and pairs."""
    for below in range(min(level, BLOCK_CARRIES), 0, -1):
        first, blocks = made[level - below, 0], made[level - below, 1]
        for block in range(blocks):
            terms[at] = scale * (first + BLOCK_CARRIES * block + below - 1)
            at += 1
        for pair in range(made[level - 1, 2] if below == 1 else 0):
            terms[at] = scale * (first + BLOCK_CARRIES * blocks + pair)
            at += 1
    return at


@inlined
def _signed_digits(weight: int) -> tuple[int, int]:
    """`weight` as up − down, with the fewest bits set in the two: a third of them on average."""
    once = np.int64(weight)
    thrice = 3 * once
    return int((thrice & ~once) >> 1), int((~thrice & once) >> 1)


@inlined
def _bit_length(value: int) -> int:
    return 64 - int(leading_zeros(np.int64(value)))
