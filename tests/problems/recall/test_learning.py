from itertools import permutations

import numpy as np
import pytest

from hwhop.problems.recall.learning import RULES, learn, quantise_memory
from hwhop.problems.recall.patterns import random_patterns
from hwhop.problems.recall.problem import stable_patterns
from hwhop.spec.bipolar.quantise import quantise
from hwhop.spec.errors import InputError

PATTERNS = random_patterns(5, 9, np.random.default_rng(7))


def by_the_formula(patterns, rule):
    n = patterns.shape[1]
    w = np.zeros((n, n))
    for x in patterns:
        change = np.zeros((n, n))
        for i, j in permutations(range(n), 2):
            others = [k for k in range(n) if rule == "palimpsest" or k not in (i, j)]
            h_i, h_j = (0, 0) if rule == "hebb" else w[[i, j]][:, others] @ x[others]
            change[i, j] = (x[i] * x[j] - x[i] * h_j - h_i * x[j]) / n
        w += change
    return w


@pytest.mark.parametrize("rule", ["hebb", "storkey", "palimpsest"])
def test_incremental_rules_follow_their_formulas_and_can_be_resumed(rule):
    assert np.allclose(learn(PATTERNS, rule).weights, by_the_formula(PATTERNS, rule))
    resumed = learn(PATTERNS[3:], rule, onto=learn(PATTERNS[:3], rule))
    assert np.allclose(resumed.weights, by_the_formula(PATTERNS, rule))


def test_projection_is_the_projector_even_with_repeated_patterns():
    projector = PATTERNS.T @ np.linalg.inv(PATTERNS @ PATTERNS.T) @ PATTERNS
    np.fill_diagonal(projector, 0)
    assert np.allclose(learn([*PATTERNS, -PATTERNS[0]], "projection").weights, projector)


@pytest.mark.parametrize("rule", RULES)
def test_pictures_of_booleans_learn_as_rows_of_signs(rule):
    pictures = PATTERNS.reshape(5, 3, 3) > 0
    assert (learn(pictures, rule).weights == learn(PATTERNS, rule).weights).all()


def test_the_palimpsest_holds_its_latest_patterns_after_a_thousand_in_fixed_point():
    patterns = random_patterns(1000, 100, np.random.default_rng(1))
    for bits in (8, 4):
        network, _ = quantise_memory(learn(patterns, "palimpsest"), bits)
        stable = stable_patterns(network.weights, network.biases, patterns)
        assert stable[-10:].all()
        assert not stable[:900].any()


@pytest.mark.parametrize("count", [1, 6, 7])
def test_hebb_is_exact_when_it_fits(count):
    patterns = random_patterns(count, 60, np.random.default_rng(2))
    assert quantise_memory(learn(patterns, "hebb"), 4)[1].error == 0


@pytest.mark.parametrize("bits", [2, 3, 4])
def test_clipping_loses_less_than_scaling_to_the_largest_weight(bits):
    network = learn(random_patterns(30, 100, np.random.default_rng(3)), "storkey")
    assert quantise_memory(network, bits)[1].error < 0.8 * quantise(network, bits)[1].error


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: learn([[1, np.nan]]), "only a cue may have unknown"),
        (lambda: learn([[1, 0, -1]]), "both 0 and −1"),
        (lambda: learn([[1, 0], [1]]), "one size"),
        (lambda: learn([]), "at least one"),
        (lambda: learn(np.ones((1, 10000))), "--radius"),
        (lambda: learn(PATTERNS, "oja"), "must be one of"),
        (lambda: learn(PATTERNS, onto=learn(PATTERNS)), "needs every pattern"),
        (lambda: learn(np.tile(PATTERNS, (4000, 1)), "storkey"), "diverged"),
    ],
)
def test_faults_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
