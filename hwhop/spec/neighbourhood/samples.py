"""Random jobs that exercise a neighbourhood design."""

import numpy as np

from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.job import Job
from hwhop.spec.layout import signed_range
from hwhop.spec.neighbourhood.network import (
    NeighbourhoodJob,
    NeighbourhoodNetwork,
    NeighbourhoodSettings,
    mirrored,
    neighbourhoods,
)

_STYLES = ("asymmetric", "ties", "symmetric", "extreme", "smaller")


def sample_job(
    shape: tuple[int, int], radius: int, weight_bits: int, rng: np.random.Generator, case: int
) -> NeighbourhoodJob:
    """Styles and schedules cycle at different rates, so their combinations all come up."""
    style = _STYLES[case % len(_STYLES)]
    if style == "smaller" or case % 7 == 5:
        shape = tuple(rng.integers(1, np.add(shape, 1)))
        radius = int(rng.integers(1, radius + 1))
    low, high = (-1, 1) if style == "ties" else signed_range(weight_bits)
    size = (*shape, 2 * radius + 1, 2 * radius + 1)
    if style == "extreme":
        weights = np.where(rng.random((*shape, 1, 1)) < 0.5, np.full(size, low), high)
    else:
        weights = rng.integers(low, high + 1, size)
    weights *= neighbourhoods(np.ones(shape, bool), radius)
    if style in ("symmetric", "smaller"):
        weights = (weights + mirrored(weights)) // 2
    sweeps = 16 if style in ("symmetric", "smaller") else 4
    settings = NeighbourhoodSettings(
        seed=int(rng.integers(2**32)),
        runs=2,
        schedule=SCHEDULES[case % len(SCHEDULES)],
        sweeps=int(rng.integers(0, 3)) if case % 7 == 6 else sweeps,
    )
    starts = rng.choice([-1, 1], (settings.runs, shape[0] * shape[1]))
    if style == "extreme":
        starts[0], starts[1] = 1, -1
    return Job(NeighbourhoodNetwork(weights, weight_bits), settings, starts if case % 4 else None)
