import numpy as np
import pytest

import hwhop
from hwhop.problems.recall.patterns import random_patterns, with_noise
from hwhop.problems.recall.training import train
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.studies.analysis.attractors import descend

PATTERNS = random_patterns(18, 50, np.random.default_rng(0))


def test_two_bits_hold_far_more_than_projection_can_under_any_schedule():
    wanted = PATTERNS.repeat(20, axis=0)
    cues, network = with_noise(wanted, 0.06), train(PATTERNS, 2)
    for schedule in SCHEDULES:
        assert (descend(network, cues, schedule) == wanted).all(axis=1).mean() > 0.85
    plain = hwhop.recall(PATTERNS, rule="projection", weight_bits=2, noise=0.06, runs=20)
    assert plain.correct < 0.7 * len(cues)


def test_the_seed_alone_decides_the_bits_and_progress_is_reported():
    patterns, calls = PATTERNS[:5, :12], []
    first = hwhop.learn(patterns, "trained", seed=1, progress=lambda *call: calls.append(call))
    assert calls == [(step + 1, len(calls)) for step in range(len(calls))] != []
    again = train(np.asfortranarray(patterns), np.int64(8), seed=1)
    assert np.array_equal(first.weights, again.weights)
    assert not np.array_equal(first.weights, train(patterns, 8, seed=2).weights)


@pytest.mark.parametrize(("count", "neurons", "bits"), [(1, 1, 8), (1, 2, 2), (600, 7, 16)])
def test_odd_sizes(count, neurons, bits):
    patterns = random_patterns(1, neurons, np.random.default_rng(1)).repeat(count, axis=0)
    assert np.array_equal(descend(train(patterns, bits), patterns, "sequential"), patterns)


@pytest.mark.parametrize("rule", ["perceptron", "trained"])
def test_learn_gives_the_network_that_recall_runs(rule, tmp_path):
    patterns = PATTERNS[:6, :20]
    hwhop.recall(patterns, rule=rule, weight_bits=6, seed=3, save=tmp_path / "m.hwhop")
    fixed = hwhop.load(tmp_path / "m.hwhop").job.network
    real = hwhop.learn(patterns, rule, weight_bits=6, seed=3)
    assert np.array_equal(real.weights, fixed.weights)
    assert np.array_equal(real.biases, fixed.biases)
    with pytest.raises(hwhop.InputError, match="needs every pattern"):
        hwhop.learn(patterns, rule, onto=real)
