"""A task at another number of weight bits, and how good its answer is."""

from dataclasses import replace
from typing import Any

import numpy as np

from hwhop.backends.model import run_model
from hwhop.problems.ising.problem import QuadraticProblem
from hwhop.problems.task import Task
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import quantise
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
    # Starting from the real weights spares rounding them twice.
    rounding, real = task.problem.rounded, task.problem.real_network()
    if real is None or not _same(rounding(real, saved.weight_bits)[0], saved):
        real = _unquantised(saved)
    network, loss = rounding(real, bits)
    target = settings.target
    if target is not None:
        target = round((saved.scale * target + saved.offset - network.offset) / network.scale)
    temperature = round(settings.temperature * saved.scale / network.scale)
    settings = replace(settings, temperature=temperature, target=target)
    return Task(replace(task.job, network=network, settings=settings), task.problem, (str(loss),))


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
    """The problem's `Score`, and the mean work of a run."""
    rounded = at_bits(task, bits)
    results = run_model(rounded.job, threads=threads)
    work = {name: float(results[name].mean()) for name in ("sweeps", "flips") if name in results}
    return (
        dict(zip(("measure", "score", "sense"), task.problem.score(task.job, results), strict=True))
        | work
    )


def qualities(measured: list[dict[str, Any]]) -> list[float]:
    """1 for the best score, less each other's relative distance from it; 0 for no answer."""
    scores = [None if m["score"] is None else m["sense"] * m["score"] for m in measured]
    best = max((value for value in scores if value is not None), default=0)
    if not best:
        return [float(value == 0) for value in scores]
    return [0.0 if value is None else max(1 - (best - value) / abs(best), 0) for value in scores]
