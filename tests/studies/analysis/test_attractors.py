from collections import Counter

import numpy as np
import pytest

from hwhop.backends.model import run_model
from hwhop.problems.recall.patterns import random_patterns
from hwhop.spec.bipolar import BipolarNetwork, BipolarSettings
from hwhop.spec.job import Job
from hwhop.studies.analysis.attractors import classify, find_attractors


def random_network(neurons, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(-2, 3, (neurons, neurons)), 1)
    return BipolarNetwork(upper + upper.T, rng.integers(-2, 3, neurons), 4)


def basins(found):
    pairs = zip(found.states, found.partners, found.basins, strict=True)
    return {frozenset((bytes(a), bytes(b))): size for a, b, size in pairs}


@pytest.mark.parametrize("schedule", ["sequential", "synchronous"])
@pytest.mark.parametrize("neurons", [1, 2, 5, 8, 11])
def test_the_exhaustive_search_equals_the_model_from_every_state(neurons, schedule):
    network = random_network(neurons, neurons)
    states = np.arange(1 << neurons)[:, None] >> np.arange(neurons) & 1
    ends = []
    for sweeps in (100, 1):
        settings = BipolarSettings(
            runs=len(states), schedule=schedule, keep_best=False, settle=sweeps
        )
        states = run_model(Job(network, settings, states))["state"]
        ends.append(map(bytes, states))
    expected = Counter(map(frozenset, zip(*ends, strict=True)))
    assert basins(find_attractors(network, schedule)) == expected


def test_sampling_estimates_the_basins():
    network = random_network(8, 0)
    exact = basins(find_attractors(network, "synchronous"))
    sampled = find_attractors(network, "synchronous", samples=20_000)
    assert not sampled.exhaustive
    assert len(sampled.basins) == len(exact)
    for attractor, size in basins(sampled).items():
        assert size / 20_000 == pytest.approx(exact[attractor] / 256, abs=0.015)


def test_spurious_states_are_told_apart():
    *patterns, stranger = random_patterns(7, 200, np.random.default_rng(0))
    a, _, c, _, e, _ = patterns = np.array(patterns)
    assert classify(c, patterns) == ("pattern", [2])
    assert classify(-c, patterns) == ("negative", [2])
    assert classify(np.sign(a - c + e), patterns) == ("mixture", [0, 2, 4])
    assert classify(stranger, patterns) == ("spurious", [])
