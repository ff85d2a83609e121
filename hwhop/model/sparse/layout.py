"""A network laid out for the kernels, once for all the batches of one width."""

from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.circuits import LONG, SUMS
from hwhop.model.sparse.sharing import NO_SUMS, Sums, is_worth_sharing, share_sums, sum_states
from hwhop.model.sparse.terms import ONES, Links, Numbers, Words, link, write_terms
from hwhop.model.sparse.words import UNIT
from hwhop.spec.sparse.network import SparseNetwork

CHUNK = 120
"""Flips are counted after so many rows, while they are still in the cache, and into seven bits."""

_MOST_LEVELS = 48


class Program(NamedTuple):
    """What a sweep reads. Rows are the neurons in an order that gives the visiting order's bits.

    `places` has each row's place in the visiting order. `spans` has a line for each stretch of
    rows that are alike: its first row, its first term and its kind. A last line ends them.
    In a batch's memory, a state's inverse lies `mirror` bytes after it, and the flips of a chunk
    start at the byte `flips`.
    """

    terms: NDArray[np.uint32]
    places: NDArray[np.uint32]
    spans: NDArray[np.int64]
    mirror: int
    flips: int


class Layout(NamedTuple):
    """Neuron i is in row `rows[i]`. A batch's memory has `words` words; word `ones` is all ones.

    No field has more bits than `levels`.
    """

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


class _Wiring(NamedTuple):
    """Row k is neuron `neurons[k]`. Neuron i has Σ|w| + |b| = `units[i]`."""

    links: Links
    biases: Numbers
    units: Numbers
    neurons: Numbers
    sums: Sums = NO_SUMS


def _lay_out(network: SparseNetwork, width: int) -> Layout:
    count, scale = network.neurons, width // UNIT
    is_shared = is_worth_sharing(count, int(np.count_nonzero(np.abs(network.weights) == 1)))
    links, biases, units, neurons, sums = _shared(network, scale) if is_shared else _plain(network)
    states = count + sum_states(count) if is_shared else count
    rows = np.arange(states, dtype=np.int32)
    rows[neurons] = np.arange(count)
    # Only positive weights, and the positive digits of others, read the inverse of a state.
    mirror = states if is_shared or (network.weights != -1).any() else 0

    firsts, counts = np.empty(count + 1, np.int64), np.empty(_MOST_LEVELS, np.int64)
    write = partial(
        compiled(write_terms), links, biases, units, neurons, Words(rows, mirror, scale)
    )
    write(np.empty(0, np.uint32), firsts, counts)  # With no room for terms, it only counts them.
    terms = np.empty(firsts[-1] + len(sums.terms), np.uint32)
    levels = write(terms, firsts, counts)
    terms[firsts[-1] :] = sums.terms

    spans = _spans(np.minimum(units[neurons], LONG), firsts, sums)
    ones = states + mirror + ONES
    places = network.places[neurons].astype(np.uint32)
    program = Program(terms, places, spans, width * mirror, width * (ones + 1))
    return Layout(program, rows[:count], ones + 1 + CHUNK, ones, levels)


def _plain(network: SparseNetwork) -> _Wiring:
    count, ends = network.neurons, 2 * network.edges
    links = Links(np.zeros(count + 2, np.int64), np.empty(ends, np.int32), np.empty(ends, np.int16))
    units, ranks = np.abs(network.biases), np.zeros(count, np.int64)
    compiled(link)(network.pairs, network.weights, network.order, links, units, ranks)
    # Rows that are alike follow each other, so that the processor foresees the branches.
    likeness = np.where(units < LONG, units, LONG + np.diff(links.starts[:-1]))
    order = network.order.astype(np.int64)
    return _Wiring(links, network.biases, units, order[np.lexsort((likeness[order], ranks[order]))])


def _shared(network: SparseNetwork, scale: int) -> _Wiring:
    links, biases, sums = share_sums(network, scale)
    totals = np.append(0, np.abs(links.weights).cumsum(dtype=np.int64))
    units = np.diff(totals[links.starts]) + np.abs(biases)
    return _Wiring(links, biases, units, network.order.astype(np.int64), sums)


def _spans(kinds: Numbers, firsts: Numbers, sums: Sums) -> Numbers:
    """A span starts where the kind of row changes, at each chunk, and at each block of sums."""
    kinds = np.append(kinds, -1)
    is_start = np.diff(kinds, prepend=-1) != 0
    is_start[::CHUNK] = is_start[sums.rows] = True
    starts = np.flatnonzero(is_start)
    spans = np.column_stack([starts, firsts[starts], kinds[starts]])
    shared = np.column_stack([sums.rows, firsts[-1] + sums.firsts, np.full_like(sums.rows, SUMS)])
    return np.insert(spans, np.searchsorted(starts, sums.rows), shared, axis=0)
