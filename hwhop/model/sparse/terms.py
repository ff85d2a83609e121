"""Kernels that turn a network's edges into the lists of terms that a sweep adds up.

A term names a word in a batch's memory. That holds a state for each row, their inverses, and
then the constants `ZEROS` and `ONES`.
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
Terms = NDArray[np.uint32]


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
    # A counting sort. Counts go two places on, and filling the lists moves each start into place.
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


class Words(NamedTuple):
    """Neuron i's state is word `rows[i]`, and its inverse `mirror` words further.

    A term is a word's number times `scale`.
    """

    rows: NDArray[np.int32]
    mirror: int
    scale: int


def write_terms(
    links: Links,
    biases: Numbers,
    units: Numbers,
    neurons: Numbers,
    words: Words,
    terms: Terms,
    firsts: Numbers,
    counts: Numbers,
) -> int:
    """Write the terms of row k, for neuron `neurons[k]`, from `firsts[k]` on.

    With empty `terms`, only `firsts` is written. `counts` is room for a number a level. The
    result is the most levels that a row has.
    """
    firsts[0], most_levels = 0, _bit_length(SHORT)
    for row, neuron in enumerate(neurons):
        at, edges = firsts[row], range(links.starts[neuron], links.starts[neuron + 1])
        if units[neuron] <= SHORT:
            firsts[row + 1] = end = at + (units[neuron] | 1)  # Padded to an odd number.
            if len(terms):
                _write_short_row(links, edges, biases[neuron], words, terms[at:end])
        else:
            firsts[row + 1], levels = _plan_long_row(
                links, edges, biases[neuron], words, terms, at, counts
            )
            most_levels = max(most_levels, levels)
            if len(terms):
                _write_digits(links, edges, words, terms, counts)
    return most_levels


@inlined
def _write_short_row(links: Links, edges: range, bias: int, words: Words, terms: Terms) -> None:
    """A term for each unit of weight or bias. Any padding pulls up, to break a descent's ties."""
    at = 0
    for edge in edges:
        weight = links.weights[edge]
        for _ in range(abs(weight)):
            terms[at] = _state_term(words, links.neighbours[edge], weight > 0)
            at += 1
    for unit in range(len(terms) - at):
        terms[at + unit] = _constant_term(words, unit < -bias)


@inlined
def _plan_long_row(
    links: Links, edges: range, bias: int, words: Words, terms: Terms, at: int, counts: Numbers
) -> tuple[int, int]:
    """Write all but the digits, whose places go in `counts`. Return the row's end and levels."""
    total, most = _count_digits(links, edges, counts)
    levels, adder = _bit_length(total + abs(bias)), 0
    # The constant that makes the terms add up to the V of `circuits._long_row`.
    lift = (1 << (levels - 1)) - 1 - ((total + bias) >> 1)
    while most > (1 << (ADDERS[adder][1] - 1)):
        adder += 1
    if len(terms):
        terms[at], terms[at + 1], terms[at + 2] = adder, levels, (total + bias) & 1
    at, step = at + HEADER, ADDERS[adder][0]
    for level in range(levels):
        # Among levels that mostly have digits, a step of padding costs less than a wrong guess
        # at the branch.
        steps = (counts[level] + step - 1) // step or int((total >> level) > most)
        end = at + 2 + steps * step
        if len(terms):
            terms[at], terms[at + 1] = steps, _constant_term(words, ((lift >> level) & 1) == 1)
            for padding in range(at + 2 + counts[level], end):
                terms[padding] = _constant_term(words, False)
        counts[level], at = at + 2, end
    return at, levels


@inlined
def _write_digits(links: Links, edges: range, words: Words, terms: Terms, nexts: Numbers) -> None:
    for edge in edges:
        up, down = _signed_digits(links.weights[edge])
        digits = up | down
        while digits:
            level, digits = trailing_zeros(digits), digits & (digits - 1)
            terms[nexts[level]] = _state_term(
                words, links.neighbours[edge], ((up >> level) & 1) == 1
            )
            nexts[level] += 1


@inlined
def _state_term(words: Words, neuron: int, is_positive: bool) -> int:
    return int(words.scale * (words.rows[neuron] + words.mirror * is_positive))


@inlined
def _constant_term(words: Words, is_set: bool) -> int:
    return words.scale * (len(words.rows) + words.mirror + (ONES if is_set else ZEROS))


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
            level, digits = trailing_zeros(digits), digits & (digits - 1)
            counts[level] += 1
            most = max(most, counts[level])
    return total, most


@inlined
def _signed_digits(weight: int) -> tuple[int, int]:
    """`weight` as up − down, with the fewest bits set in the two: a third of them on average."""
    # This is the non-adjacent form, which the bits of 3w and w give.
    once = np.int64(weight)
    thrice = 3 * once
    return int((thrice & ~once) >> 1), int((~thrice & once) >> 1)


@inlined
def _bit_length(value: int) -> int:
    return 64 - int(leading_zeros(np.int64(value)))
