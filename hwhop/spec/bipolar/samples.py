"""Random jobs that exercise a bipolar design."""

from dataclasses import replace

import numpy as np

from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.bipolar.settings import SCHEDULES, BipolarSettings
from hwhop.spec.job import Job
from hwhop.spec.layout import signed_range

_STYLES = ("uniform", "ties", "extreme", "smaller")


def sample_job(
    neurons: int, weight_bits: int, rng: np.random.Generator, case: int
) -> Job[BipolarNetwork, BipolarSettings]:
    """Styles, schedules and noise cycle at different rates, so their combinations all come up."""
    style = _STYLES[case % len(_STYLES)]
    if style == "smaller":
        neurons = int(rng.integers(1, max(neurons, 2)))
    network = _sample_network(neurons, weight_bits, style, rng)
    settings = BipolarSettings(
        seed=int(rng.integers(2**32)),
        runs=2,
        schedule=SCHEDULES[case % len(SCHEDULES)],
        restarts=1 + (case % 7 in (0, 4)),
        keep_best=case % 5 < 3,
        settle=int(rng.integers(0, 3)) if case % 7 == 6 else 24,
    )
    if (case + case // 4) % 2 == 0:
        typical = np.sqrt(np.square(network.weights, dtype=float).sum(axis=1).mean()) + 1
        # Extreme networks get a temperature at which the noise saturates.
        hot = 2.0 ** bias_bits(neurons, weight_bits) if style == "extreme" else typical
        settings = settings.cooled(hot, typical / 8, int(rng.integers(4, 9)), steps=3)
    starts = rng.choice([-1, 1], (settings.runs, neurons))
    if case % 6 == 4:
        settings = replace(settings, target=int(network.energy(starts).min()) - 1)
    if style == "extreme":
        starts[0] = 1
    return Job(network, settings, starts if case % 5 in (1, 2) else None)


def _sample_network(
    neurons: int, weight_bits: int, style: str, rng: np.random.Generator
) -> BipolarNetwork:
    low, high = signed_range(weight_bits)
    shape = (neurons, neurons)
    if style == "ties":
        weights, biases = rng.integers(-1, 2, shape), np.zeros(neurons, np.int64)
    elif style == "extreme":
        share = rng.choice([0.0, 0.5, 1.0])
        weights = np.where(rng.random(shape) < share, high, low)
        biases = rng.choice(signed_range(bias_bits(neurons, weight_bits)), neurons)
    else:
        weights, biases = rng.integers(low, high + 1, shape), rng.integers(low, high + 1, neurons)
    upper = np.triu(weights, 1)
    return BipolarNetwork(upper + upper.T, biases, weight_bits)
