"""A graph as the hardware reads it: a row of words for each neuron, and the waits between rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.sparse.network import Rows

LOOP_CLOCKS = 9
"""A neuron's new state can be read this many clocks after the last word of its row."""


class Stream(NamedTuple):
    """Row p waits `waits[p]` clocks and then reads `words[p]` words, each a row of `columns`.

    A row's first slot fetches the neuron's own state. It has the weight 0, as unused slots do.
    `reaches` are the rows' sums of |w|.
    """

    words: NDArray[np.int64]
    waits: NDArray[np.int64]
    reaches: NDArray[np.int64]
    columns: NDArray[np.int64]
    weights: NDArray[np.int64]


def row_reaches(rows: Rows) -> NDArray[np.int64]:
    sums = np.append(0, np.abs(rows.weights).cumsum(dtype=np.int64))
    return np.diff(sums[rows.starts])


def stream_of(rows: Rows, taps: int) -> Stream:
    degrees = np.diff(rows.starts)
    places, words = np.arange(len(degrees)), degrees // taps + 1
    owners = np.repeat(places, degrees)
    first_slots = (words.cumsum() - words) * taps
    # Each edge's slot: a row's edges follow the slot of its own neuron.
    slots = (first_slots + 1 - rows.starts[:-1])[owners] + np.arange(len(owners))
    columns = np.repeat(places, words * taps)
    weights = np.zeros_like(columns)
    columns[slots], weights[slots] = rows.columns, rows.weights

    latest = np.full(len(places), -1)
    earlier = rows.columns < owners
    np.maximum.at(latest, owners[earlier], rows.columns[earlier])
    waits = _waits(words.tolist(), latest.tolist())
    return Stream(
        words, waits, row_reaches(rows), columns.reshape(-1, taps), weights.reshape(-1, taps)
    )


def _waits(words: list[int], latest: list[int]) -> NDArray[np.int64]:
    """`latest` is each row's last neighbour before it, or −1."""
    readable: list[int] = []
    waits, clock = [], 0
    for count, neighbour in zip(words, latest, strict=True):
        waits.append(0 if neighbour < 0 else max(readable[neighbour] - clock, 0))
        clock += waits[-1] + count
        readable.append(clock - 1 + LOOP_CLOCKS)
    return np.array(waits, np.int64)
