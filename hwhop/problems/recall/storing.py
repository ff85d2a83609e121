"""From a problem's patterns to the fixed-point network that stores them."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from hwhop.backends.choice import Backend
from hwhop.problems.recall.cues import Memory
from hwhop.problems.recall.learning import (
    INTEGER_RULES,
    learn,
    learn_integers,
    quantise_memory,
    require_full_size,
)
from hwhop.problems.recall.load import Trial, count_unstable, overload_notes, try_cues
from hwhop.problems.recall.local import thinned, within_radius
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.recall.sparse import as_matrix
from hwhop.problems.task import Task
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.perceptron import Lesson
from hwhop.spec.errors import require_choice
from hwhop.spec.job import counting
from hwhop.spec.sparse.network import SparseNetwork

log = logging.getLogger("hwhop")

_LIGHT_LOAD = 1 / 8
"""Up to this many patterns per neuron, projection with 4 bits or more needs no trial."""
_GOOD_ENOUGH = 0.98
_MOST_TRAINED_UNASKED = 1024
"""Neurons. Training more takes longer than a command should without being asked."""


@dataclass(frozen=True, eq=False)
class Stored:
    """`problem` names the rule that was used."""

    problem: RecallProblem
    network: Memory
    trial: Trial
    remarks: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.remarks, *overload_notes(self.problem, self.network, self.trial))


def store(problem: RecallProblem, weight_bits: int, seed: int, backend: Backend) -> Stored:
    """By the problem's rule or, with `rule_by_load`, by training where that recalls more."""
    first = _tried(problem, *learn_fixed(problem, weight_bits, seed, backend))
    may_train = problem.rule_by_load and first.network.neurons <= _MOST_TRAINED_UNASKED
    if not may_train or (not first.trial.unstable and first.trial.recalled >= _GOOD_ENOUGH):
        return first
    problem = replace(problem, rule="trained")
    second = _tried(problem, *learn_fixed(problem, weight_bits, seed, backend))
    if second.trial.recalled <= first.trial.recalled and not first.trial.unstable:
        return first
    why = (
        f"took --rule trained for this load: in a trial, {second.trial.recalled:.0%} of noisy cues "
        f"came back, against {first.trial.recalled:.0%} by {first.problem.rule}"
    )
    return replace(second, remarks=(why, *second.remarks))


def store_locally(problem: RecallProblem, radius: int, weight_bits: int) -> Stored:
    grid, remarks = within_radius(problem, radius, weight_bits)
    return Stored(problem, grid, Trial(count_unstable(grid, problem.rows)), tuple(remarks))


def as_saved(problem: RecallProblem, weight_bits: int, saved: Task | None) -> Stored | None:
    """The `saved` weights, if they were learnt in integers and only the seed or cues are new."""
    if saved is None or problem.on_chip:
        return None
    old, network = saved.problem, saved.job.network
    assert isinstance(old, RecallProblem)
    if isinstance(network, SparseNetwork) and old.learnt_bits is not None:
        network = as_matrix(network, old.learnt_bits)
    unchanged = (
        isinstance(network, BipolarNetwork)
        and old.in_integers
        and (problem.rule_by_load or problem.rule == old.rule)
        and (problem.keep, problem.dilute) == (old.keep, old.dilute)
        and (weight_bits, problem.rows.shape[1]) == (network.weight_bits, network.neurons)
        and np.array_equal(problem.rows, old.rows)
    )
    if not unchanged:
        return None
    return _tried(replace(problem, rule=old.rule, on_chip=old.on_chip), network, [])


def learn_fixed(
    problem: RecallProblem, weight_bits: int, seed: int, backend: Backend
) -> tuple[BipolarNetwork, list[str]]:
    """The network for the bipolar array, by the problem's own rule, and notes on it."""
    if problem.on_chip:
        return _learn_on_chip(problem, weight_bits, backend)
    if problem.keep is not None:
        return thinned(problem, weight_bits, seed, backend.progress)
    if problem.rule in INTEGER_RULES:
        return learn_integers(problem.rows, problem.rule, weight_bits, seed, backend.progress), []
    network, loss = quantise_memory(learn(problem.rows, problem.rule), weight_bits)
    return network, [str(loss)]


def _learn_on_chip(
    problem: RecallProblem, weight_bits: int, backend: Backend
) -> tuple[BipolarNetwork, list[str]]:
    from hwhop.backends.learning import learn_on

    require_choice("with --on-chip, the rule", problem.rule, ("perceptron", "hebb"))
    require_full_size(problem.rows.shape[1])
    plan = Lesson.hebb if problem.rule == "hebb" else Lesson.perceptron
    backend = replace(backend, progress=counting(backend.progress, "passes"))
    learnt = learn_on(plan(problem.rows, weight_bits), backend)
    if learnt.clocks is not None:  # Only logged, as notes are the same on every backend.
        log.info(f"learning took {learnt.clocks:,} clocks")
    showings = learnt.passes * len(problem.rows)
    return learnt.network, [
        f"the array learnt from {learnt.corrections:,} of {showings:,} showings"
    ]


def _tried(problem: RecallProblem, network: BipolarNetwork, remarks: list[str]) -> Stored:
    """With a trial of noisy cues, unless the load is so light that they surely come back."""
    rows = problem.rows
    light = len(rows) <= _LIGHT_LOAD * network.neurons and network.weight_bits >= 4
    easy = light and problem.rule == "projection" and problem.keep is None
    trial = Trial(0) if easy and not count_unstable(network, rows) else try_cues(network, rows)
    return Stored(problem, network, trial, tuple(remarks))
