"""From real distances to the permutation array's whole numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.tsp.costs import Floats, widest_gap
from hwhop.spec.errors import require_range
from hwhop.spec.layout import MIN_WEIGHT_BITS
from hwhop.spec.permutation.network import MAX_WEIGHT_BITS

USUAL_BITS = 16
_FINE_STEPS, _COARSE_STEPS = 256, 8
"""Steps in a short leg that make rounding harmless, and so few that the user is told."""
_LEAST_GAP = 3
"""With too few bits, a gap is narrowed to this many spreads before the steps grow."""


class Scaled(NamedTuple):
    """A unit of `distances` is `step` of the user's. `closed` marks legs that are never tried."""

    distances: NDArray[np.uint32]
    closed: NDArray[np.bool_]
    weight_bits: int
    step: float
    exact: bool = True
    blurred: bool = False

    def __str__(self) -> str:
        kept = "exactly" if self.exact else f"in steps of {self.step:.3g}"
        loss = ", which blurs the short legs" if self.blurred else ""
        return f"distances are held in {self.weight_bits} bits, {kept}{loss}"


def scaled(distances: Floats, weight_bits: int | None = None) -> Scaled:
    """By default in 16 bits, or in 24 if whole numbers would be rounded or short legs blurred.

    The shortest distance is taken off all. Closed roads, and distances beyond a huge gap, are
    brought down to where one such leg still outweighs all that the other legs can differ by.
    """
    if weight_bits is not None:
        require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    count = len(distances)
    costs = np.where(np.eye(count, dtype=bool), np.inf, distances)
    closed = np.isinf(costs)
    if closed.all():
        return Scaled(np.zeros(costs.shape, np.uint32), closed, weight_bits or USUAL_BITS, 1)
    costs -= costs.min()
    whole = bool((costs == np.rint(costs)).all())
    short_leg = _short_leg(costs)
    finest = max(short_leg / _FINE_STEPS, 1 if whole else 0)  # No finer step is of any use.

    # The legs `beyond` a huge `gap` lose it for now. `spread` is the range of the costs without it.
    beyond, gap, spread = closed.copy(), 0.0, float(costs[~closed].max())
    below, above = widest_gap(costs)
    rest = below + (spread - above)
    if rest > 0 and above - below > _LEAST_GAP * rest:
        beyond, gap, spread = costs > below, above - below, rest
        costs[beyond] = costs[beyond] - above + below
    has_closed = closed.sum() > count
    spread = spread or finest

    def levels(spreads: float) -> tuple[float, float]:
        """The narrowed gap, and the top of the range, which is the cost of a closed road."""
        narrowed = min(gap, spreads * spread)
        dearest_open = spread + narrowed
        return narrowed, dearest_open * (1 + spreads) if has_closed else dearest_open

    if weight_bits is None:
        dearest = levels(count)[1]
        steps = dearest if whole and dearest < 2**MAX_WEIGHT_BITS else dearest / finest
        weight_bits = USUAL_BITS if steps < 2**USUAL_BITS else MAX_WEIGHT_BITS
    top = 2**weight_bits - 1
    room = finest * top / spread - 1  # The spreads that are left for the gap, at the finest step.
    narrowed, dearest = levels(int(min(count, max(room, _LEAST_GAP))))
    # Small whole numbers are multiplied too, since the noise is a whole number.
    exact = whole and dearest <= top
    step = 1 / (top // dearest) if exact else dearest / top
    costs[beyond] += narrowed
    costs[closed] = dearest
    np.fill_diagonal(costs, 0)
    if _is_connected(~beyond):
        closed = beyond
    blurred = not exact and short_leg < _COARSE_STEPS * step
    integers = np.rint(costs / step).astype(np.uint32)
    return Scaled(integers, closed, weight_bits, step, exact, blurred)


def _short_leg(costs: Floats) -> float:
    """The lower quartile, over the cities, of the cheapest leg that costs anything; else 1."""
    nearest = costs.min(axis=1, where=costs > 0, initial=np.inf)
    nearest = nearest[np.isfinite(nearest)]
    return float(np.quantile(nearest, 0.25)) if nearest.size else 1


def _is_connected(roads: NDArray[np.bool_]) -> bool:
    """Whether every city can be reached from the first."""
    reached = newest = np.arange(len(roads)) == 0
    while newest.any():
        newest = roads[newest].any(axis=0) & ~reached
        reached = reached | newest
    return bool(reached.all())
