"""Random jobs that exercise a permutation design."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.job import Job
from hwhop.spec.permutation.network import (
    NEAR,
    PermutationJob,
    PermutationNetwork,
    PermutationSettings,
)

# The style of the distances, whether they are symmetric, and the cities (none for a full memory).
_CASES = (
    ("uniform", True, ()),
    ("uniform", False, ()),
    ("extreme", True, ()),
    ("uniform", False, (3, 4, 5)),
    ("equal", True, (4, 5)),
    ("uniform", True, (2, 2, 1)),
    ("ties", True, range(6, 40)),
    ("extreme", False, range(4, 40)),
    ("uniform", True, (3, 4, 5)),
    ("equal", True, ()),
    ("ties", False, range(2, 40)),
)


def sample_job(
    cities: int, weight_bits: int, rng: np.random.Generator, case: int
) -> PermutationJob:
    """Distances, restarts, targets and starts cycle at different rates, so they meet every way."""
    style, symmetric, counts = _CASES[case % len(_CASES)]
    count = min(int(rng.choice(counts)), cities) if counts else cities
    top = 2**weight_bits - 1
    distances = _sample_distances(style, count, top, rng)
    if symmetric:
        distances = np.triu(distances) + np.triu(distances, 1).T
    network = PermutationNetwork(distances, rng.integers(count, size=(count, NEAR)), weight_bits)

    settings = PermutationSettings(
        seed=int(rng.integers(2**32)), runs=2, restarts=3 - case % 3, settle=case % 4
    )
    if case % 7 != 6:
        # Extreme networks get a temperature at which the noise saturates.
        hot = {"extreme": 1.4 * top, "ties": 1}.get(style, top / 4)
        sweeps = int(rng.integers(5, 10)) * max(16 // count, 1)
        settings = settings.cooled(hot, hot / 8, sweeps, steps=3)
    starts = rng.permuted(np.tile(np.arange(count), (settings.runs, 1)), axis=1)
    if case % 6 == 1:
        # One run may start at its target, and the other has some way to go.
        below = 1 if case % 4 == 3 else 0
        settings = replace(settings, target=int(network.energy(starts).min()) - below)
    return Job(network, settings, starts if case % 5 in (1, 2, 4) else None)


def _sample_distances(
    style: str, count: int, top: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    shape = (count, count)
    if style == "equal":
        return np.full(shape, top)
    if style == "extreme":
        return top * rng.integers(2, size=shape)
    return rng.integers((2 if style == "ties" else top) + 1, size=shape)
