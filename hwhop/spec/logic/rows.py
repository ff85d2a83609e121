"""Terms gathered by neuron, as the model and the hardware both read them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ORDER = 3
UNUSED = -1
Integers = NDArray[np.int64]


class Rows(NamedTuple):
    """Neuron i's entries are `entries[starts[i]:starts[i + 1]]`.

    An entry (j, k, w, u, v) adds w s_j s_k + u s_j + v s_k to the field. A clause's second-order
    terms thus share the entry of its third-order one.
    """

    starts: Integers
    entries: Integers
    biases: Integers


def gather_rows(neurons: int, terms: Integers, weights: Integers) -> Rows:
    orders = (terms != UNUSED).sum(axis=1)
    biases = np.zeros(neurons, np.int64)
    biases[terms[orders == 1, -1]] = weights[orders == 1]

    # The columns are i, j, k, w, u and v, where i is the neuron whose entry it is.
    triples = np.zeros((3 * np.count_nonzero(orders == 3), 6), np.int64)
    triples[:, :4] = _rotations(terms[orders == 3], weights[orders == 3])
    pairs = _rotations(terms[orders == 2, 1:], weights[orders == 2])
    pairs = _merge_pairs(triples, pairs, neurons)
    table = np.concatenate([triples, _two_to_an_entry(pairs)])
    table = table[np.argsort(table[:, 0], kind="stable")]
    starts = np.searchsorted(table[:, 0], np.arange(neurons + 1))
    return Rows(starts.astype(np.int64), np.ascontiguousarray(table[:, 1:]), biases)


def _rotations(terms: Integers, weights: Integers) -> Integers:
    """Each term once for each of its neurons, which comes first; then the weight."""
    turns = range(terms.shape[1])
    return np.concatenate([np.column_stack([np.roll(terms, n, axis=1), weights]) for n in turns])


def _merge_pairs(triples: Integers, pairs: Integers, neurons: int) -> Integers:
    """Put each pair's weight in the first entry that names both its neurons; return the rest."""
    # Each entry has two places: (i, j), whose weight is u, and (i, k), whose weight is v.
    place_keys = (triples[:, :1] * neurons + triples[:, 1:3]).ravel()
    pair_keys = pairs[:, 0] * neurons + pairs[:, 1]
    _, merged, places = np.intersect1d(pair_keys, place_keys, return_indices=True)
    triples[places // 2, 4 + places % 2] = pairs[merged, 2]
    return np.delete(pairs, merged, axis=0)


def _two_to_an_entry(pairs: Integers) -> Integers:
    """Entries with w = 0, which take a neuron's pairs in turn as (j, u) and as (k, v)."""
    owners, others, weights = pairs[np.argsort(pairs[:, 0], kind="stable")].T
    sides = (np.arange(len(owners)) - np.searchsorted(owners, owners)) % 2
    rows = np.cumsum(sides == 0) - 1
    table = np.zeros((np.count_nonzero(sides == 0), 6), np.int64)
    table[rows, 0] = owners
    table[rows, 1 + sides] = others
    table[rows, 4 + sides] = weights
    return table
