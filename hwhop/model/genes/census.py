"""Synchronous walks from every state. The same bits as `walks`, but each state is visited once."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hwhop.model.genes.walks import Bits, Counts, Rules, Table

_BLOCK_GENES = 10
# A state's word is a value and two flags. Both together mark the lowest state of an attractor.
_ON_PATH = 1 << 30
_LABELLED = 1 << 29
_VALUE = _LABELLED - 1


@njit(nogil=True, cache=True)
def successors(rules: Rules, genes: int) -> NDArray[np.int32]:
    """The state after each state. Within a block of states only the low genes vary.

    A gene's column is carried over from the last block unless one of its high regulators changed.
    """
    starts, regulators, table_starts, tables = rules
    size = 1 << min(genes, _BLOCK_GENES)
    low_entries = np.zeros((genes, size), np.uint32)
    for gene in range(genes):
        for at in range(starts[gene], starts[gene + 1]):
            for low in range(size):
                low_entries[gene, low] = 2 * low_entries[gene, low] + ((low >> regulators[at]) & 1)

    following, block = np.empty(1 << genes, np.int32), np.zeros(size, np.int32)
    high_entries = np.full(genes, -1)
    for high in range(0, 1 << genes, size):
        for gene in range(genes):
            entry = 0
            for at in range(starts[gene], starts[gene + 1]):
                entry = 2 * entry + ((high >> regulators[at]) & 1)
            if entry != high_entries[gene]:
                high_entries[gene], table = entry, tables[table_starts[gene] + entry :]
                for low in range(size):
                    bit = np.int32(table[low_entries[gene, low]]) << gene
                    block[low] = (block[low] & ~(1 << gene)) | bit
        for low in range(size):
            following[high + low] = block[low]
    return following


@njit(nogil=True, cache=True)
def census(rules: Rules, state: Bits, table: Table, stop: Bits) -> Counts:
    """A visited state's successor is overwritten by a label: the lowest state of its attractor.

    That state's own word holds the attractor's row in the table instead, or one past the last.
    """
    states, lengths, counts = table
    genes = len(state)
    words = successors(rules, genes)
    start = found = unlisted = lowest = 0
    for gene in range(genes):
        start |= (1 << gene) * state[gene]
    for walk in range(1 << genes):
        at = start ^ walk
        while words[at] <= _VALUE:
            words[at] |= _ON_PATH
            at = words[at] & _VALUE
        if words[at] & _LABELLED:
            lowest = at if words[at] & _ON_PATH else words[at] & _VALUE
            row = words[lowest] & _VALUE
        else:
            lowest, length = _measure_cycle(words, at)
            row = found
            if found < len(counts):
                for gene in range(genes):
                    states[row, gene] = (lowest >> gene) & 1
                lengths[row], found = length, found + 1
        at = start ^ walk
        while not words[at] & _LABELLED:
            after = words[at] & _VALUE
            words[at] = _LABELLED | (_ON_PATH | row if at == lowest else lowest)
            at = after
        if row < len(counts):
            counts[row] += 1
        else:
            unlisted += 1
        if stop[0]:
            break
    for gene in range(genes):
        state[gene] = (lowest >> gene) & 1
    return found, 0, unlisted, 0


@njit(nogil=True, cache=True)
def _measure_cycle(words: NDArray[np.int32], first: int) -> tuple[int, int]:
    lowest, length, at = first, 1, words[first] & _VALUE
    while at != first:
        lowest, length, at = min(lowest, at), length + 1, words[at] & _VALUE
    return lowest, length
