"""A sum for each run of a batch, kept in bit planes, and the energies that are found with it."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.sparse.words import (
    Bytes,
    Word,
    add_eight,
    blank,
    fetch,
    full_add,
    put,
    unpacked,
    width_of,
)
from hwhop.model.vectors import aligned

_LEVELS = 64


class Tally(NamedTuple):
    """Each level has two words, and `most[0]` is the sum if every bit added had been set.

    The bits of `most[0]` say which levels have their second word in use. Only a third word sets
    off an adder, so on average an addition takes one, however long the sum is.
    """

    words: Bytes
    most: NDArray[np.int64]


def new_tally(width: int) -> Tally:
    return Tally(aligned(2 * _LEVELS * width, np.uint8), np.zeros(1, np.int64))


def sums(tally: Tally) -> NDArray[np.int64]:
    levels = int(tally.most[0]).bit_length() + 1
    bits = unpacked(tally.words.reshape(_LEVELS, 2, -1)[:levels])
    return np.asarray((1 << np.arange(levels)) @ (bits[:, 0] + bits[:, 1]))


@inlined
def add_to(tally: Tally, word: Word, level: int) -> None:
    """Add `word` × 2^level."""
    width, words = width_of(word), tally.words
    in_use, at = tally.most[0] >> level, 2 * width * level
    tally.most[0] += 1 << level
    while in_use & 1:
        total, word = full_add(fetch(words, at, word), fetch(words, at + width, word), word)
        put(words, at, total)
        put(words, at + width, word & 0)
        in_use, at = in_use >> 1, at + 2 * width
    put(words, at + width, word)


@inlined
def count_words(tally: Tally, memory: Bytes, first: int, count: int, like: Word) -> Word:
    """Add up to 120 words from byte `first` on, padded to eights, and return their union."""
    width = width_of(like)
    for padding in range(count, count + -count % 8):
        put(memory, first + width * padding, like)
    total = (like, like, like, like, like, like, like)
    for at in range(first, first + width * count, 8 * width):
        total = add_eight(total, memory, at)
    union = like
    for level, bit in enumerate(total):
        add_to(tally, bit, level)
        union = union | bit
    return union


def tally_broken(
    shape: tuple[int, ...],
    memory: Bytes,
    rows: NDArray[np.int32],
    pairs: NDArray[np.int32],
    weights: NDArray[np.int16],
    biases: NDArray[np.int64],
    tally: Tally,
) -> None:
    """Add up the weights and biases that the states go against. Neuron i is in row `rows[i]`."""
    like = blank(shape)
    width = width_of(like)
    for edge in range(len(weights)):
        first = fetch(memory, width * rows[pairs[edge, 0]], like)
        _add_times(tally, first ^ fetch(memory, width * rows[pairs[edge, 1]], like), weights[edge])
    for neuron in range(len(biases)):
        _add_times(tally, fetch(memory, width * rows[neuron], like) ^ -1, biases[neuron])


@inlined
def _add_times(tally: Tally, word: Word, weight: int) -> None:
    """Add |weight| where `word` is set or, for a negative weight, where it is not."""
    word, left = word ^ (weight >> 63), abs(np.int64(weight))  # All ones, if it is negative.
    while left:
        add_to(tally, word, trailing_zeros(left))
        left &= left - 1
