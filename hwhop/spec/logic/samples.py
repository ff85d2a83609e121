"""Random jobs that exercise a logic design."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.job import Job
from hwhop.spec.layout import signed_range
from hwhop.spec.logic.network import LogicJob, LogicNetwork
from hwhop.spec.logic.rows import ORDER, UNUSED
from hwhop.spec.restarts import RestartSettings

_STYLES = ("uniform", "ties", "extreme", "smaller")


def sample_job(
    neurons: int, entries: int, weight_bits: int, rng: np.random.Generator, case: int
) -> LogicJob:
    """Styles, noise, targets and starts cycle at different rates, so they meet in every way."""
    style = _STYLES[case % len(_STYLES)]
    if style == "smaller":
        neurons = int(rng.integers(1, max(neurons, 2)))
        entries = int(rng.integers(neurons, min(entries, 4 * neurons) + 1))
    terms = _sample_terms(neurons, entries - neurons, style == "extreme", rng)
    low, high = (-1, 1) if style == "ties" else signed_range(weight_bits)
    weights = rng.integers(low, high + 1, len(terms))
    if style == "extreme":
        weights = np.where(rng.random(len(terms)) < rng.choice([0, 0.5, 1]), high, low)
    network = LogicNetwork(neurons, terms, weights, weight_bits)

    settings = RestartSettings(
        seed=int(rng.integers(2**32)),
        runs=2,
        restarts=1 + case % 3,
        settle=int(rng.integers(0, 3)) if case % 7 == 5 else 12,
    )
    if (case + case // 4) % 2 == 0:
        typical = np.sqrt(np.square(weights, dtype=float).sum() / neurons) + 1
        # Extreme networks get a temperature at which the noise saturates.
        hot = -3.0 * low * entries if style == "extreme" else typical
        settings = settings.cooled(hot, typical / 8, int(rng.integers(4, 9)), steps=3)
    starts = rng.choice([-1, 1], (settings.runs, neurons))
    if case % 3 == 1:
        below = high if case % 2 else 0
        settings = replace(settings, target=int(network.energy(starts).min()) - below)
    if style == "extreme":
        starts[0] = 1
    return Job(network, settings, starts if case % 5 in (1, 2, 4) else None)


def _sample_terms(
    neurons: int, room: int, hub: bool, rng: np.random.Generator
) -> NDArray[np.int64]:
    """The terms of random clauses, in at most `room` entries. With `hub`, all have neuron 0."""
    terms = {(neuron,) for neuron in range(neurons) if rng.random() < 0.7}
    while (size := min(int(rng.choice([2, 3, 3])), neurons, room)) > 1:
        clause = sorted(rng.choice(neurons, size, replace=False).tolist())
        if hub:
            clause[0] = 0
        terms |= {tuple(clause), *combinations(clause, 2)}
        room -= size
    padded = [(UNUSED,) * (ORDER - len(term)) + term for term in sorted(terms)]
    return np.array(padded, np.int64).reshape(-1, ORDER)
