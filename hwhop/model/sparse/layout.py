"""A network laid out for the kernels, once for all the batches of one width."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.circuits import BLOCK, SHORT
from hwhop.model.sparse.terms import CARRIES, MOST_LEVELS, Links, link, write_terms
from hwhop.model.sparse.words import UNIT
from hwhop.spec.sparse.network import SparseNetwork

CHUNK = 8 * (BLOCK + 1)
"""Flips are counted after so many rows, while they are still in the cache."""


class Program(NamedTuple):
    """What a sweep reads. Rows are the neurons in an order that gives the visiting order's bits.

    `places` has each row's place in the visiting order. `spans` has a line for each stretch of
    rows that are alike: its first row, its first term, and its rows' units of weight (more than
    `SHORT` for all long rows). A last line ends them. `counted` is the terms of the flips of a
    chunk. The rest are addresses of bytes in a batch's memory.
    """

    terms: NDArray[np.uint32]
    places: NDArray[np.uint32]
    spans: NDArray[np.int64]
    counted: NDArray[np.uint32]
    mirror: int
    carries: int
    flips: int


class Layout(NamedTuple):
    """Neuron i is in row `rows[i]`. A batch's memory has `words` words."""

    program: Program
    rows: NDArray[np.int32]
    words: int
    levels: int


_LAID_OUT: WeakKeyDictionary[SparseNetwork, dict[int, Layout]] = WeakKeyDictionary()


def layout_of(network: SparseNetwork, width: int) -> Layout:
    layouts = _LAID_OUT.setdefault(network, {})
    if width not in layouts:
        layouts[width] = _lay_out(network, width)
    return layouts[width]


def _lay_out(network: SparseNetwork, width: int) -> Layout:
    count, ends = network.neurons, 2 * network.edges
    links = Links(np.zeros(count + 2, np.int64), np.empty(ends, np.int32), np.empty(ends, np.int16))
    units, ranks = np.abs(network.biases), np.zeros(count, np.int64)
    digits = compiled(link)(network.pairs, network.weights, network.order, links, units, ranks)

    # Rows that are alike follow each other, so that the processor foresees every branch.
    order = network.order.astype(np.int64)
    neurons = order[np.lexsort((units[order], ranks[order]))]
    rows = np.empty(count, np.int32)
    rows[neurons] = np.arange(count)

    # Only positive weights, and the positive digits of others, read the inverse of a state.
    mirror = 0 if (network.weights == -1).all() else count
    short = units <= SHORT
    room = int((units[short] + 1).sum()) + 2 * digits + 8 * MOST_LEVELS * int((~short).sum())
    terms, firsts = np.empty(room + 1, np.uint32), np.empty(count + 1, np.int64)
    made, scale = np.empty((MOST_LEVELS, 3), np.int64), width // UNIT
    carries, levels = compiled(write_terms)(
        links, network.biases, units, neurons, rows, mirror, scale, terms, firsts, made
    )

    kinds = np.append(np.minimum(units[neurons], SHORT + 1), -1)
    starts = np.flatnonzero(np.diff(kinds, prepend=-1) | (np.arange(count + 1) % CHUNK == 0))
    first_carry = count + mirror + CARRIES
    first_flip = first_carry + carries
    program = Program(
        terms[: firsts[-1]],
        network.places[neurons].astype(np.uint32),
        np.column_stack([starts, firsts[starts], kinds[starts]]),
        scale * np.arange(first_flip, first_flip + CHUNK, dtype=np.uint32),
        width * mirror,
        width * first_carry,
        width * first_flip,
    )
    return Layout(program, rows, first_flip + CHUNK, levels)
