import numpy as np
import pytest

from hwhop.model.perceptron import learn_on_model
from hwhop.problems.recall.patterns import random_patterns
from hwhop.spec.bipolar.perceptron import Lesson, blank_network, usual_margin
from hwhop.spec.bipolar.samples import sample_job
from hwhop.spec.errors import InputError
from hwhop.spec.network import dense
from tests.plain import perceptron


@pytest.mark.parametrize("case", range(40))
def test_the_model_equals_the_definition(case):
    rng = np.random.default_rng(case)
    neurons, bits = int(rng.integers(1, 70)), int(rng.choice([2, 3, 5, 8, 16]))
    network = sample_job(neurons, bits, rng, case).network
    network = network if case % 3 else blank_network(neurons, bits)
    patterns = random_patterns(int(rng.integers(1, 12)), network.neurons, rng)
    margin = [None, 0, usual_margin(len(patterns), network.neurons, bits)][rng.integers(3)]
    lesson = Lesson(network, patterns, margin, int(rng.integers(1, 20)))
    weights, *counts = perceptron.learn(lesson)
    learnt = learn_on_model(lesson)
    assert np.array_equal(dense(learnt.network.weights), weights)
    assert np.array_equal(learnt.network.biases, network.biases)
    assert [learnt.passes, learnt.corrections] == counts


def test_with_no_margin_one_pass_is_hebbs_rule():
    patterns = random_patterns(7, 30, np.random.default_rng(0))
    weights = learn_on_model(Lesson.hebb(patterns, 4)).network.weights
    assert np.array_equal(weights, patterns.T @ patterns - 7 * np.eye(30))


def test_learning_ends_when_every_neuron_has_its_margin():
    patterns = random_patterns(20, 64, np.random.default_rng(0))
    lesson = Lesson.perceptron(patterns, 8)
    learnt = learn_on_model(lesson)
    assert learnt.passes < lesson.passes
    assert (patterns * (patterns @ learnt.network.weights.astype(int))).min() > lesson.margin


@pytest.mark.parametrize(("margin", "passes"), [(-1, 1), (2**8, 1), (0.5, 1), (0, 0)])
def test_a_lesson_that_no_array_could_hold_is_refused(margin, passes):
    with pytest.raises(InputError, match="must be a whole number"):
        Lesson(blank_network(4, 4), np.ones((1, 4), np.int8), margin, passes)
