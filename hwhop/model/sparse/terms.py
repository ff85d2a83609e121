"""Kernels that turn a network's edges into the lists of terms that a sweep adds up.

Here a term is the number of a word in a batch's memory. That holds a state for each row, their
inverses, and then the constants `ZEROS` and `ONES`.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.sparse.circuits import ADDERS, HEADER, SHORT

ZEROS, ONES = range(2)
"""Words counted from the end of the states."""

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
) -> None:
    """Fill `links` and `ranks`, and add each neuron's Σ|w| to `units`.

    A neuron's rank is above those of its neighbours that are visited before it. So any order by
    rank gives the same bits as `order`. `links.starts` and `ranks` must start as zeros.
    """
    starts = links.starts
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
            total += abs(links.weights[at])
        ranks[neuron] = rank + 1
        units[neuron] += total


def write_terms(
    links: Links,
    biases: Numbers,
    units: Numbers,
    neurons: Numbers,
    rows: NDArray[np.int32],
    mirror: int,
    scale: int,
    terms: NDArray[np.uint32],
    firsts: Numbers,
    counts: Numbers,
) -> int:
    """Write the terms of each row, times `scale`, and return the most levels that a row has.

    Row k is neuron `neurons[k]`, `rows` is the reverse, and its terms start at `firsts[k]`. A
    state's inverse lies `mirror` words after it. With empty `terms`, only `firsts` is written.
    `counts` is room for a number a level.
    """
    zeros, ones = scale * (len(rows) + mirror + ZEROS), scale * (len(rows) + mirror + ONES)
    at, most_levels, is_writing = 0, _bit_length(SHORT), len(terms) > 0
    for row, neuron in enumerate(neurons):
        firsts[row], bias = at, biases[neuron]
        edges = range(links.starts[neuron], links.starts[neuron + 1])
        if units[neuron] <= SHORT and not is_writing:
            at += units[neuron] | 1
            continue
        if units[neuron] <= SHORT:
            for edge in edges:
                weight = links.weights[edge]
                for _ in range(abs(weight)):
                    terms[at] = scale * (rows[links.neighbours[edge]] + mirror * (weight > 0))
                    at += 1
            # The last of an even number is padding. It pulls up, to break ties in a descent.
            for unit in range(abs(bias) + 1 - units[neuron] % 2):
                terms[at] = ones if unit < -bias else zeros
                at += 1
            continue

        total, most = _count_digits(links, edges, counts)
        levels = _bit_length(total + abs(bias))
        most_levels, lift = max(most_levels, levels), (1 << levels - 1) - 1 - (total + bias >> 1)
        adder = 0
        while most > 1 << ADDERS[adder][1] - 1:
            adder += 1
        if is_writing:
            terms[at], terms[at + 1], terms[at + 2] = adder, levels, (total + bias) & 1
        at, step = at + HEADER, ADDERS[adder][0]
        for level in range(levels):
            # A step of padding costs less than a branch that cannot be foreseen.
            steps = (counts[level] + step - 1) // step or int(total >> level > most)
            end = at + 2 + steps * step
            if is_writing:
                terms[at], terms[at + 1] = steps, ones if lift >> level & 1 else zeros
                for padding in range(at + 2 + counts[level], end):
                    terms[padding] = zeros
            counts[level], at = at + 2, end
        for edge in edges if is_writing else range(0):
            up, down = _signed_digits(links.weights[edge])
            digits, neighbour = up | down, rows[links.neighbours[edge]]
            while digits:
                level, digits = trailing_zeros(digits), digits & digits - 1
                terms[counts[level]] = scale * (neighbour + mirror * (up >> level & 1))
                counts[level] += 1
    firsts[len(neurons)] = at
    return most_levels


@inlined
def _count_digits(links: Links, edges: range, counts: Numbers) -> tuple[int, int]:
    """Count the digits at each level. Return the sum of their sizes, and the largest count."""
    total, most = 0, 0
    for level in range(len(counts)):
        counts[level] = 0
    for edge in edges:
        up, down = _signed_digits(links.weights[edge])
        total, digits = total + up + down, up | down
        while digits:
            level, digits = trailing_zeros(digits), digits & digits - 1
            counts[level] += 1
            most = max(most, counts[level])
    return total, most


@inlined
def _signed_digits(weight: int) -> tuple[int, int]:
    """`weight` as up − down, with the fewest bits set in the two: a third of them on average."""
    once = np.int64(weight)
    thrice = 3 * once
    return int((thrice & ~once) >> 1), int((~thrice & once) >> 1)


@inlined
def _bit_length(value: int) -> int:
    return 64 - int(leading_zeros(np.int64(value)))
