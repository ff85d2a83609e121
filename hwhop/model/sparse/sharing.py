"""Sums that the rows of a nearly complete ±1 network share, which saves most of their adders.

Down a block of k rows, a column of ±1 has one of 2^(k − 1) patterns, or its negative. The columns
of each pattern are added up once, and the bits of that sum then stand in for them in all k rows,
as further neurons with weights of ±1, ±2, ±4 and so on. This is the "mailman" way of multiplying.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.circuits import SUM_BITS, SUM_STEP
from hwhop.model.sparse.terms import ZEROS, Links, Numbers
from hwhop.spec.sparse.network import SparseNetwork

_FEWEST_NEURONS = 256
_LEAST_SHARE = 0.9
_MOST_COLUMNS = (1 << SUM_BITS) - 1


class Sums(NamedTuple):
    """The block that starts at `rows[i]` has its `terms` from `firsts[i]` on.

    They are the number of sums and the word for the first bit, then each sum's steps and terms.
    """

    rows: Numbers
    firsts: Numbers
    terms: NDArray[np.uint32]


NO_SUMS = Sums(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.uint32))


def is_worth_sharing(neurons: int, unit_edges: int) -> bool:
    return neurons >= _FEWEST_NEURONS and unit_edges >= _LEAST_SHARE * neurons * (neurons - 1) / 2


def block_rows(neurons: int) -> int:
    """So many that a pattern has 90 to 180 columns, if all are as likely."""
    return (neurons // 90).bit_length()


def sum_states(neurons: int) -> int:
    """The further neurons: a block's sums have so many bits in all."""
    return SUM_BITS << (block_rows(neurons) - 1)


def share_sums(network: SparseNetwork, scale: int) -> tuple[Links, Numbers, Sums]:
    """The links and biases that are left, and the sums, for rows in the visiting order."""
    count, height = network.neurons, block_rows(network.neurons)
    patterns, rows = 1 << (height - 1), np.arange(0, count - height + 1, height)
    matrix = np.zeros((count, count + sum_states(count)), np.int16)
    biases, room = network.biases.copy(), len(rows) * (2 + count + patterns * SUM_STEP)
    sums = Sums(rows, np.empty(len(rows), np.int64), np.empty(room, np.uint32))
    columns = np.empty((patterns, _MOST_COLUMNS + 1), np.int64)
    length = compiled(_share)(
        network.pairs, network.weights, network.order, network.places,
        height, scale, matrix, biases, sums, columns,
    )  # fmt: skip
    left = np.flatnonzero(matrix != 0)
    starts = np.searchsorted(left, np.arange(count + 1) * matrix.shape[1])
    links = Links(starts, (left % matrix.shape[1]).astype(np.int32), matrix.ravel()[left])
    return links, biases, sums._replace(terms=sums.terms[:length])


def _share(
    pairs: NDArray[np.int32],
    weights: NDArray[np.int16],
    order: NDArray[np.int32],
    places: NDArray[np.int32],
    height: int,
    scale: int,
    matrix: NDArray[np.int16],
    biases: Numbers,
    sums: Sums,
    columns: Numbers,
) -> int:
    """Fill `matrix`, move what can be shared from it to `sums`, and count their terms.

    `columns` is room for each pattern's count of columns, and then their terms.
    """
    for edge in range(len(weights)):
        i, j = pairs[edge, 0], pairs[edge, 1]
        matrix[i, j] = matrix[j, i] = weights[edge]
    (count, mirror), terms, at = matrix.shape, sums.terms, 0
    for index, first in enumerate(sums.rows):
        block = order[first : first + height]
        for pattern in range(len(columns)):
            columns[pattern, 0] = 0
        for column in range(count):
            # A neuron of the block has a zero in its own row, so no sum goes stale.
            leading, pattern, is_unit = matrix[block[0], column], 0, True
            for row, neuron in enumerate(block):
                is_unit &= abs(matrix[neuron, column]) == 1
                # Bit k says that row k + 1 differs from the first, which needs no bit.
                pattern |= ((matrix[neuron, column] != leading) << row) >> 1
            if is_unit and columns[pattern, 0] < _MOST_COLUMNS:
                columns[pattern, 0] += 1
                columns[pattern, columns[pattern, 0]] = places[column] + mirror * (leading > 0)
                for neuron in block:
                    matrix[neuron, column] = 0

        sums.firsts[index], terms[at], terms[at + 1], at = at, len(columns), count, at + 2
        for pattern in range(len(columns)):
            size = columns[pattern, 0]
            terms[at] = steps = (size + SUM_STEP - 1) // SUM_STEP
            for k in range(1, steps * SUM_STEP + 1):
                terms[at + k] = scale * (columns[pattern, k] if k <= size else 2 * mirror + ZEROS)
            at += steps * SUM_STEP + 1
            # With A columns pulling down, the first row gains size − 2A, and A's bits are ±1.
            for row, neuron in enumerate(block):
                sign = 1 - 2 * (((pattern << 1) >> row) & 1)
                biases[neuron] += sign * size
                for bit in range(SUM_BITS):
                    if size >> bit:
                        matrix[neuron, count + SUM_BITS * pattern + bit] = -sign << bit
                        biases[neuron] -= sign << bit
    return at
