"""Recall with fewer connections: only those within a radius, or a share of a full network's."""

from dataclasses import replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from hwhop.problems.recall.learning import DEFAULT_RULE, learn, quantise_memory
from hwhop.problems.recall.local_learning import learn_locally, quantise_locally
from hwhop.problems.recall.patterns import as_signs, picture
from hwhop.problems.recall.problem import RecallProblem, stable_patterns
from hwhop.problems.task import Task
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import AnyJob, Job
from hwhop.spec.neighbourhood.network import NeighbourhoodSettings
from hwhop.spec.network import Network

DILUTIONS = ("magnitude", "random")


def diluted(network: Network, keep: float, dilute: str = DILUTIONS[0], seed: int = 0) -> Network:
    """Keep the share `keep` of the pairs, both ways: the strongest, or any. Ties fall by lot."""
    require_choice("the dilution", dilute, DILUTIONS)
    if not (isinstance(keep, Real) and 0 < float(keep) <= 1):
        raise InputError(
            f"the share of weights to keep must be above 0 and at most 1, not {keep!r}"
        )
    upper = ~np.tri(network.neurons, dtype=bool)
    pairs, rng = network.weights[upper], np.random.default_rng(seed)
    if dropped := len(pairs) - round(keep * len(pairs)):
        ranks = np.abs(pairs, dtype=np.float32) if dilute == "magnitude" else np.zeros(len(pairs))
        edge = np.partition(ranks, dropped - 1)[dropped - 1]
        below = ranks < edge
        pairs[below] = 0
        pairs[rng.permutation(np.flatnonzero(ranks == edge))[: dropped - below.sum()]] = 0
    weights = np.zeros(upper.shape)
    weights[upper] = pairs
    return Network(weights + weights.T, network.biases, network.states)


def local_recall_task(
    patterns: ArrayLike,
    cues: ArrayLike | None = None,
    *,
    radius: int | None = None,
    keep: float | None = None,
    dilute: str | None = None,
    names: tuple[str, ...] = (),
    rule: str = DEFAULT_RULE,
    schedule: str = "sequential",
    noise: float = 0,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int = 1,
    sweeps: int = BipolarSettings.settle,
) -> Task:
    """As `recall_task`: with `radius` on the neighbourhood array, or with `keep` on the bipolar."""
    if (radius is None) == (keep is None) or (dilute is not None and keep is None):
        raise InputError("give either --radius or --keep; --dilute goes with --keep")
    problem = RecallProblem(as_signs(patterns), names, rule)
    starts = problem.cues(cues, noise, runs, seed)
    job: AnyJob
    if keep is None:
        require_range("the radius", radius, 1, 2**31)
        job, notes = _within(problem, radius or 1, weight_bits)
        stable = [((job.network.fields(row) >= 0) == (row > 0)).all() for row in problem.rows]
        settings = replace(job.settings, sweeps=sweeps)
    else:
        job, notes = _kept(problem, keep, dilute or DILUTIONS[0], seed, weight_bits)
        stable = stable_patterns(job.network.weights, job.network.biases, problem.rows).tolist()
        settings = replace(job.settings, settle=sweeps)
    if unstable := len(stable) - sum(stable):
        cure = "a larger --radius" if keep is None else "a larger --keep"
        notes.append(f"{unstable} of {len(stable)} patterns are not stable; try {cure}")
    settings = replace(settings, seed=seed, runs=len(starts), schedule=schedule)
    return Task(Job(job.network, settings, starts), problem, tuple(notes))


def _within(problem: RecallProblem, radius: int, weight_bits: int) -> tuple[AnyJob, list[str]]:
    grids = np.array([picture(pattern) for pattern in problem.patterns])
    radius = max(min(radius, max(grids.shape[1:]) - 1), 1)
    weights = learn_locally(grids, radius, problem.rule)
    network, loss = quantise_locally(weights, weight_bits, each_neuron=problem.rule == "projection")
    rows, columns = network.shape
    notes = [
        f"a grid of {rows} × {columns} at radius {radius} holds {weights.size:,} weights, "
        f"{weights.size / network.neurons**2:.2%} of a full network's {network.neurons**2:,}",
        str(loss),
    ]
    if not network.symmetric:
        notes.append(
            f"the {problem.rule} rule made the weights asymmetric, so descent of the energy is not "
            "assured and a run may cycle; the other rules keep them symmetric"
        )
    return Job(network, NeighbourhoodSettings()), notes


def _kept(
    problem: RecallProblem, keep: float, dilute: str, seed: int, weight_bits: int
) -> tuple[AnyJob, list[str]]:
    require_range("the seed", seed, 0, 2**64 - 1)
    full = learn(problem.rows, problem.rule)
    network, loss = quantise_memory(diluted(full, keep, dilute, seed), weight_bits)
    note = (
        f"{np.count_nonzero(network.weights):,} of {network.neurons**2:,} weights are left; the "
        "bipolar array's memory still holds the zeros, which --radius avoids"
    )
    return Job(network, BipolarSettings(keep_best=False)), [note, str(loss)]
