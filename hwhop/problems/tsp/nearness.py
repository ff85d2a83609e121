"""Which cities the permutation array tries to join, and the sizes of change that matter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.tsp.costs import Floats
from hwhop.spec.permutation.network import NEAR

_NEAREST, _FAR = 8, 2
_ROUNDS = 4
_GOLDEN = (5**0.5 - 1) / 2
_WIDE_CHOICE, _CLOSE_CHOICE = 5, 3


class Nearness(NamedTuple):
    """`near` is the array's table. The rest are in units of its distances, and above zero."""

    near: NDArray[np.intp]
    wide_choice: float
    """How much a city's five cheapest legs differ, on average."""
    close_choice: float
    """The median of the same for its three cheapest, which small clusters do not inflate."""
    moat: float
    """The second widest gap between clusters. One gap alone leaves no order to choose."""


def nearness(distances: NDArray[np.uint32], closed: NDArray[np.bool_]) -> Nearness:
    """Each city lists its eight nearest, most of them twice, and two far ones to link clusters."""
    count = len(distances)
    cities = np.arange(count)
    costs = _levelled(np.where(closed, np.inf, distances))
    # Among equally near cities, each takes those that follow it, or all would take the same few.
    tie_break = ((cities - cities[:, None]) % count) / (1024 * count)
    order = np.argsort(costs + tie_break, axis=1)
    roads = np.maximum((~closed).sum(axis=1), 1)[:, None]

    ranks = np.arange(NEAR) % np.minimum(roads, _NEAREST)
    # Far ranks are spread over a log scale, differently for each city.
    shares = ((cities[:, None] * _GOLDEN) % 1 + np.arange(_FAR)) / _FAR
    far = (_NEAREST * (roads / _NEAREST) ** shares + 1e-6).astype(int)
    ranks[:, -_FAR:] = np.minimum(far, roads - 1)
    near = np.where(closed.all(axis=1, keepdims=True), 0, np.take_along_axis(order, ranks, axis=1))

    cheapest = np.nan_to_num(np.take_along_axis(costs, near, axis=1), posinf=0)
    links = np.sort(_spanning_links(np.minimum(costs, costs.T)))
    moat = max(links[-2] - np.median(cheapest[:, 0]), 1) if len(links) > 1 else 1
    wide, close = (np.ptp(cheapest[:, :legs], axis=1) for legs in (_WIDE_CHOICE, _CLOSE_CHOICE))
    if not (close >= 1).any():
        # The nearest all tie, so the choices that matter are among the others.
        wide = close = np.maximum(np.ptp(cheapest, axis=1), 1)
    return Nearness(near, wide.mean(), float(np.median(close[close >= 1])), moat)


def _levelled(costs: Floats) -> Floats:
    """Take an amount off all legs of each city, so that a remote one is near to some others.

    Every tour loses the same sum. The last leg that a city needs, and the next, straddle zero.
    """
    symmetric = bool((costs == costs.T).all())
    needed = 2 if symmetric else 1
    if len(costs) <= needed + 1:
        return costs

    def excess(legs: Floats) -> Floats:
        cheapest = np.partition(legs, needed, axis=1)[:, : needed + 1]
        pair = cheapest[:, :needed].max(axis=1) + cheapest[:, needed]
        return np.nan_to_num(pair / 4, posinf=0)

    for _ in range(_ROUNDS):
        leaving = excess(costs)
        arriving = leaving if symmetric else excess(costs.T)
        costs -= leaving[:, None]
        costs -= arriving
    return costs


def _spanning_links(costs: Floats) -> Floats:
    """The legs of a minimum spanning tree, by Prim's method."""
    reach, barred, links = costs[0].copy(), np.zeros(len(costs)), []
    barred[0] = np.inf
    while reach[city := reach.argmin()] < np.inf:
        links.append(reach[city])
        barred[city] = np.inf
        reach = np.minimum(reach, costs[city]) + barred
    return np.array(links)
