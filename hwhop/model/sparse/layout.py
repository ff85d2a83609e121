"""A network laid out for the kernels, once for all the batches of one width."""

from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.circuits import SHORT
from hwhop.model.sparse.terms import ONES, Links, link, write_terms
from hwhop.model.sparse.words import UNIT
from hwhop.spec.sparse.network import SparseNetwork

CHUNK = 120
"""Flips are counted after so many rows, while they are still in the cache, and into seven bits."""

_MOST_LEVELS = 48


class Program(NamedTuple):
    """What a sweep reads. Rows are the neurons in an order that gives the visiting order's bits.

    `places` has each row's place in the visiting order. `spans` has a line for each stretch of
    rows that are alike: its first row, its first term, and its rows' units of weight (one more
    than `SHORT` for all long rows). A last line ends them. In a batch's memory, a state's inverse
    lies `mirror` bytes after it, and the flips of a chunk start at the byte `flips`.
    """

    terms: NDArray[np.uint32]
    places: NDArray[np.uint32]
    spans: NDArray[np.int64]
    mirror: int
    flips: int


class Layout(NamedTuple):
    """Neuron i is in row `rows[i]`. A batch's memory has `words` words, of which `ones` is one."""

    program: Program
    rows: NDArray[np.int32]
    words: int
    ones: int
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
    compiled(link)(network.pairs, network.weights, network.order, links, units, ranks)

    # Rows that are alike follow each other, so that the processor foresees every branch.
    order = network.order.astype(np.int64)
    likeness = np.where(units <= SHORT, units, SHORT + 1 + np.diff(links.starts[:-1]))
    neurons = order[np.lexsort((likeness[order], ranks[order]))]
    rows = np.empty(count, np.int32)
    rows[neurons] = np.arange(count)

    # Only positive weights, and the positive digits of others, read the inverse of a state.
    mirror = 0 if (network.weights == -1).all() else count
    firsts, counts = np.empty(count + 1, np.int64), np.empty(_MOST_LEVELS, np.int64)
    write = partial(
        compiled(write_terms), links, network.biases, units, neurons, rows, mirror, width // UNIT
    )
    write(np.empty(0, np.uint32), firsts, counts)
    terms = np.empty(firsts[-1], np.uint32)
    levels = write(terms, firsts, counts)

    kinds = np.append(np.minimum(units[neurons], SHORT + 1), -1)
    starts = np.flatnonzero(np.diff(kinds, prepend=-1) | (np.arange(count + 1) % CHUNK == 0))
    ones = count + mirror + ONES
    program = Program(
        terms,
        network.places[neurons].astype(np.uint32),
        np.column_stack([starts, firsts[starts], kinds[starts]]),
        width * mirror,
        width * (ones + 1),
    )
    return Layout(program, rows, ones + 1 + CHUNK, ones, levels)
