"""A task at another number of weight bits, and how good its answer is."""

from dataclasses import replace
from typing import Any

import numpy as np

from hwhop.backends.model import run_model
from hwhop.problems.ising.problem import QuadraticProblem
from hwhop.problems.recall.learning import learn, quantise_memory
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.task import Task
from hwhop.problems.tsp.problem import TspProblem, tsp_network
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import quantise
from hwhop.spec.job import Results
from hwhop.spec.layout import MAX_WEIGHT_BITS
from hwhop.spec.network import Network, stored_values


def most_useful_bits(task: Task) -> int:
    """More than this change nothing: the file holds no finer weights."""
    saved: int = task.job.network.weight_bits
    if (
        isinstance(task.problem, QuadraticProblem)
        and quantise(task.problem.network(), saved)[1].error
    ):
        return MAX_WEIGHT_BITS
    return saved


def at_bits(task: Task, bits: int | None) -> Task:
    """The same runs, at the same real temperatures, with the weights rounded afresh."""
    saved, settings = task.job.network, task.job.settings
    if bits is None or bits == saved.weight_bits:
        return task
    rounding = quantise_memory if isinstance(task.problem, RecallProblem) else quantise
    real = _original(task)
    if real is None or not _same(rounding(real, saved.weight_bits)[0], saved):
        real = _unquantised(saved)
    network, loss = rounding(real, bits)
    target = settings.target
    if target is not None:
        target = round((saved.scale * target + saved.offset - network.offset) / network.scale)
    temperature = round(settings.temperature * saved.scale / network.scale)
    settings = replace(settings, temperature=temperature, target=target)
    return Task(replace(task.job, network=network, settings=settings), task.problem, (str(loss),))


def _original(task: Task) -> Network | None:
    """The real weights that the problem gives by default, which spares rounding them twice."""
    problem = task.problem
    if isinstance(problem, QuadraticProblem):
        return problem.network()
    if isinstance(problem, RecallProblem):
        return learn(problem.rows, problem.rule)
    return tsp_network(problem) if isinstance(problem, TspProblem) else None


def _same(one: BipolarNetwork, other: BipolarNetwork) -> bool:
    weights = stored_values(one.weights), stored_values(other.weights)
    return np.array_equal(*weights) and np.array_equal(one.biases, other.biases)


def _unquantised(network: BipolarNetwork) -> Network:
    """Only a network of 0/1 states has an offset. It must be rounded in that form again."""
    weights = network.weights.astype(np.float64)
    if not network.offset:
        return Network(weights * network.scale, network.biases * network.scale)
    return Network(
        weights * (4 * network.scale), network.base_fields * (2 * network.scale), "binary"
    )


def measure_quality(task: Task, bits: int | None, threads: int | None) -> dict[str, Any]:
    """What `score` gives, and the mean work of a run."""
    rounded = at_bits(task, bits)
    results = run_model(rounded.job, threads=threads)
    work = {name: float(results[name].mean()) for name in ("sweeps", "flips") if name in results}
    return dict(zip(("measure", "score", "sense"), score(task, results), strict=True)) | work


def score(task: Task, results: Results) -> tuple[str, float | None, int]:
    """What is measured, its value in the user's units, and +1 if more is better or else −1.

    The value is None when no run gave an answer.
    """
    problem, job = task.problem, task.job
    if isinstance(problem, QuadraticProblem):
        scores = problem.scores(results)
        return problem.value_name, float(scores[(problem.sense * scores).argmax()]), problem.sense
    if isinstance(problem, RecallProblem) and job.starts is not None:
        reached, distances, _ = problem.nearest(results["state"])
        right = (distances == 0) & (reached == problem.nearest(job.starts)[0])
        return "share recalled", float(right.mean()) or None, 1
    answer = problem.answer(job, results)
    if isinstance(problem, TspProblem):
        return "length", answer.length, -1
    if "valid_runs" in answer.values:
        return "share valid", answer.valid_runs / len(results) or None, 1
    if isinstance(network := job.network, BipolarNetwork):
        return (
            "energy",
            network.scale * int(network.energy(results["state"]).min()) + network.offset,
            -1,
        )
    return "answered", 1.0 if answer.ok else None, 1


def qualities(measured: list[dict[str, Any]]) -> list[float]:
    """1 for the best score, less each other's relative distance from it; 0 for no answer."""
    scores = [None if m["score"] is None else m["sense"] * m["score"] for m in measured]
    best = max((value for value in scores if value is not None), default=0)
    if not best:
        return [float(value == 0) for value in scores]
    return [0.0 if value is None else max(1 - (best - value) / abs(best), 0) for value in scores]
