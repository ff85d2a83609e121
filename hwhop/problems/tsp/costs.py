"""From distances to the costs of a tour's legs, on a scale that suits every instance.

With raw distances, a network would rather leave out a remote city than pay for its two legs, and a
penalty that forbids this drowns the differences between the other legs.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_ROUNDS = 300


def leg_costs(distances: Floats) -> Floats:
    """0 for the cheapest leg and about 1 for the dearest that a tour needs; infinite to itself.

    They rank tours as the distances do, except for what `without_chasm` and `with_clusters_closer`
    change.
    """
    count = len(distances)
    costs = np.where(np.eye(count, dtype=bool), np.inf, _with_closed_roads_dear(distances))
    if count < 3:
        return np.where(np.isinf(costs), np.inf, 0)
    costs = without_chasm(costs)
    negligible = max(1e-9 * np.abs(costs[np.isfinite(costs)]).max(), 1e-300)
    costs = balanced(with_clusters_closer(costs))
    costs -= costs.min()
    both_ways = (costs + costs.T) / 2 if count > 3 else costs
    # A tour must link all the cities, and use two legs of each.
    needed = max(bottlenecks(both_ways).max(), np.sort(both_ways, axis=1)[:, 1].max())
    if needed <= negligible:
        needed = costs[np.isfinite(costs)].max()
    # Rounding keeps the last bits of exp and log, which differ among machines, out of the weights.
    return np.asarray(costs / max(needed, negligible)).round(6)


def _with_closed_roads_dear(distances: Floats) -> Floats:
    roads = distances[np.isfinite(distances)]
    return np.minimum(distances, roads.max() + 10 * (np.ptp(roads) or 1))


def widest_gap(costs: Floats) -> tuple[float, float]:
    """The two finite costs that lie furthest apart with none between them."""
    levels = np.sort(costs[np.isfinite(costs)])
    edge = int(np.diff(levels, append=levels[-1]).argmax())
    return levels[edge], levels[min(edge + 1, len(levels) - 1)]


def without_chasm(costs: Floats) -> Floats:
    """Narrow a huge gap among the distances, as between open and closed roads, or two continents.

    Tours with equally many legs beyond the gap keep their differences.
    """
    levels = np.unique(costs[np.isfinite(costs)])
    gaps = np.diff(levels, append=levels[-1])
    edge = int(gaps.argmax())
    enough = 3 * (gaps[:edge].sum() + gaps[edge + 1 :].sum())
    if not 0 < enough < gaps[edge]:
        return costs
    return np.where(costs > levels[edge], costs - levels[edge + 1] + levels[edge] + enough, costs)


def with_clusters_closer(costs: Floats) -> Floats:
    """Take the same amount off every leg that leaves a cluster, so that its inside still counts.

    Tours that enter each cluster equally often keep their differences; one that enters more often
    is favoured. A few cities are solved without this, and so are spared that bias.
    """
    share = np.interp(len(costs), (13, 17, 25), (0, 0.6, 0.8))  # None up to 13 cities.
    moats = bottlenecks(np.minimum(costs, costs.T))
    floor = min(costs.min(), 0)
    links = np.unique(moats[np.isfinite(moats)])
    usual = floor + 2 * (np.median(links) - floor)
    return np.asarray(costs - share * np.maximum(moats - usual, 0))


def balanced(costs: Floats) -> Floats:
    """Add a number to every leg from a city, and one to every leg to it, so that all attract alike.

    Every tour gains the same sum. A leg attracts by 1 / (1 + exp(cost / softness)), and the legs of
    each city come to the same total: Sinkhorn's scaling, with no leg counting for more than one.
    """
    nearest = np.sort(costs, axis=1)[:, : min(4, len(costs) - 1)]
    spreads = nearest[:, -1] - nearest[:, 0]
    spread = np.median(spreads) or spreads.mean() or np.ptp(costs[np.isfinite(costs)]) or 1
    softness = 0.75 * spread
    symmetric = bool((costs == costs.T).all())
    wanted = min(2 if symmetric else 1, (len(costs) - 1) / 2)

    def surplus(legs: Floats, width: float) -> Floats:
        attraction = (1 - np.tanh(legs / (2 * width))).sum(axis=1) / 2
        return np.asarray(width * np.log(attraction / wanted + 1e-9).clip(-1, 1))

    costs = costs - nearest[:, 1:2] / 2 - nearest[:, 1] / 2
    # Steps are at most a width long, so the width starts at the size of the largest correction.
    widest = max(np.abs(costs.min(axis=1)).max(), 30 * softness)
    for width in np.geomspace(widest, softness, _ROUNDS // 3).tolist() + [softness] * _ROUNDS:
        leaving = surplus(costs, width)
        costs = costs + leaving[:, None]
        costs = costs + (leaving if symmetric else surplus(costs.T, width))
    return costs


def bottlenecks(costs: Floats) -> Floats:
    """For every two cities, the dearest leg on the way between them in a minimum spanning tree."""
    count = len(costs)
    dearest = np.full((count, count), -np.inf)
    inside = np.arange(count) == 0
    reach, source = costs[0].copy(), np.zeros(count, np.intp)
    for _ in range(count - 1):
        city = int(np.where(inside, np.inf, reach).argmin())
        way = np.maximum(dearest[source[city], inside], reach[city])
        dearest[city, inside] = dearest[inside, city] = way
        inside[city] = True
        source[costs[city] < reach] = city
        reach = np.minimum(reach, costs[city])
    return dearest
