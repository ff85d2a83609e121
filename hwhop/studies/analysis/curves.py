"""Recall against load and against noise, measured in fixed point, and what theory expects."""

import math
from dataclasses import dataclass

import numpy as np

from hwhop.problems.recall.learning import INTEGER_RULES, learn, learn_integers, quantise_memory
from hwhop.problems.recall.patterns import Signs, in_turn, random_patterns, with_noise
from hwhop.spec.bipolar import BipolarNetwork
from hwhop.spec.bipolar.quantise import Loss
from hwhop.spec.errors import InputError
from hwhop.spec.network import Network
from hwhop.studies.analysis.attractors import descend, synchronous_step

HEBB_CAPACITY = 0.138
"""Patterns per neuron, with a few wrong bits allowed (Amit, Gutfreund and Sompolinsky, 1985)."""
_HEAVIEST_LOAD = {"hebb": 0.3, "projection": 1.0, "perceptron": 1.5, "trained": 1.5}


@dataclass(frozen=True)
class Recipe:
    """How patterns become a fixed-point network, and how that is run."""

    rule: str = "hebb"
    states: str = "bipolar"
    weight_bits: int = 8
    schedule: str = "sequential"

    def learn(self, patterns: Signs, seed: int = 0) -> tuple[BipolarNetwork, Loss | None]:
        """The network, and what rounding lost if the rule's weights had to be rounded."""
        if self.rule not in INTEGER_RULES:
            real = Network(learn(patterns, self.rule).weights, states=self.states)
            return quantise_memory(real, self.weight_bits)
        if self.states != "bipolar":
            raise InputError(f"the {self.rule} rule learns for ±1 states; leave out --states")
        return learn_integers(patterns, self.rule, self.weight_bits, seed), None

    def store(self, patterns: Signs, seed: int = 0) -> BipolarNetwork:
        return self.learn(patterns, seed)[0]


@dataclass(frozen=True)
class Point:
    """`recalled` is the share of cues that end exactly on their pattern, with a mean `overlap`.

    `first_step_errors` is the share of bits that are wrong after one synchronous step, and
    `hebb_theory` what that would be for as many random patterns under Hebb's rule.
    """

    patterns: int
    flipped: int
    recalled: float
    overlap: float
    first_step_errors: float
    hebb_theory: float


def first_step_theory(neurons: int, patterns: int, flipped: int = 0) -> float:
    """A signal as strong as the cue's overlap, against Gaussian crosstalk."""
    return math.erfc((1 - 2 * flipped / neurons) * math.sqrt(neurons / (2 * patterns))) / 2


def perfect_capacity(neurons: int) -> float:
    """The load below which Hebb's rule keeps every bit of every pattern, as N grows."""
    return neurons / (4 * math.log(max(neurons, 2)))


def measure(
    network: BipolarNetwork,
    patterns: Signs,
    flipped: int,
    schedule: str,
    seed: int = 0,
    cues: int | None = None,
) -> Point:
    """Recall from `cues` copies of the patterns in turn (by default one of each)."""
    count, neurons = patterns.shape
    wanted = in_turn(patterns, cues or count)
    starts = with_noise(wanted, flipped / neurons, seed)
    right = descend(network, starts, schedule, seed) == wanted
    return Point(
        count,
        flipped,
        float(right.all(axis=1).mean()),
        float(2 * right.mean() - 1),
        float((synchronous_step(network, starts) != wanted).mean()),
        first_step_theory(neurons, count, flipped),
    )


def random_trials(
    recipe: Recipe,
    neurons: int,
    count: int,
    flipped: int,
    sets: int,
    seed: int = 0,
    cues: int | None = None,
) -> list[Point]:
    """One point for each of `sets` sets of `count` random patterns."""
    rng = np.random.default_rng([seed, neurons, count])
    drawn = (random_patterns(count, neurons, rng) for _ in range(sets))
    return [
        measure(recipe.store(patterns), patterns, flipped, recipe.schedule, index, cues)
        for index, patterns in enumerate(drawn)
    ]


def mean_point(points: list[Point]) -> Point:
    shares = np.mean([(p.recalled, p.overlap, p.first_step_errors) for p in points], axis=0)
    recalled, overlap, errors = shares.tolist()
    first = points[0]
    return Point(first.patterns, first.flipped, recalled, overlap, errors, first.hebb_theory)


def capacity_curve(recipe: Recipe, neurons: int, sets: int = 8, seed: int = 0) -> list[Point]:
    """Random patterns as their own cues, at loads up to well past the rule's capacity."""
    heaviest = _HEAVIEST_LOAD.get(recipe.rule, 0.6) * neurons
    counts = np.unique(np.ceil(np.linspace(0, heaviest, 11)[1:]).astype(int)).tolist()
    return [mean_point(random_trials(recipe, neurons, count, 0, sets, seed)) for count in counts]


def noise_curve(
    network: BipolarNetwork, patterns: Signs, schedule: str, seed: int = 0, cues: int = 200
) -> list[Point]:
    """The given patterns, with up to half of their bits flipped."""
    if len(patterns) < cues:
        cues -= cues % len(patterns)
    levels = np.unique(np.rint(np.linspace(0, network.neurons // 2, 11)).astype(int)).tolist()
    return [measure(network, patterns, flipped, schedule, seed, cues) for flipped in levels]
