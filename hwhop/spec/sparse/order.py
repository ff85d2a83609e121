"""The order in which a sweep visits the neurons."""

import numpy as np
from numpy.typing import NDArray

_DENSE_SHARE = 4


def colour_order(neurons: int, pairs: NDArray[np.int32]) -> NDArray[np.int32]:
    """Greedy colour classes, one after another, so that neighbours seldom follow each other.

    `pairs` is sorted. Where over a quarter of all pairs are edges, classes would be too small to
    help, and the order is the bipolar array's: 0, 1, 2 and so on.
    """
    if _DENSE_SHARE * len(pairs) > neurons * (neurons - 1) // 2:
        return np.arange(neurons, dtype=np.int32)
    ends = np.bincount(pairs[:, 0], minlength=neurons).cumsum().tolist()
    later = pairs[:, 1].tolist()
    taken = [0] * neurons  # For each neuron, a bit for each colour of its earlier neighbours.
    colours, start = [], 0
    for neuron, end in enumerate(ends):
        lowest_free = ~taken[neuron] & (taken[neuron] + 1)
        for neighbour in later[start:end]:
            taken[neighbour] |= lowest_free
        colours.append(lowest_free.bit_length())
        start = end
    return np.argsort(colours, kind="stable").astype(np.int32)
