"""A task at another number of weight bits, and how good its answer is."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from hwhop.backends.model import run_model
from hwhop.problems.ising.problem import QuadraticProblem
from hwhop.problems.recall.task import relearnt
from hwhop.problems.task import Task
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import Loss, quantise
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.network import Matrix, Network, stored_values
from hwhop.spec.sparse.network import SparseNetwork

Roundable = BipolarNetwork | SparseNetwork


def most_useful_bits(task: Task) -> int:
    """More than this change nothing: the file holds no finer weights."""
    saved: int = task.job.network.weight_bits
    if (
        isinstance(task.problem, QuadraticProblem)
        and quantise(task.problem.network(), max(saved, MIN_WEIGHT_BITS))[1].error
    ):
        return MAX_WEIGHT_BITS
    return saved


def at_bits(task: Task, bits: int | None) -> Task:
    """The same runs, at the same real temperatures, with the weights rounded afresh."""
    saved, settings = task.job.network, task.job.settings
    if bits is None or bits == saved.weight_bits:
        return task
    if (again := relearnt(task, bits)) is not None:
        return again
    # Starting from the real weights spares rounding them twice.
    real = task.problem.real_network()
    if real is None or not _same(_rounded(task, real, saved.weight_bits)[0], saved):
        real = _unquantised(saved)
    network, loss = _rounded(task, real, bits)
    changes = {"temperature": round(settings.temperature * saved.scale / network.scale)}
    if (target := getattr(settings, "target", None)) is not None:
        real_target = saved.scale * target + saved.offset
        changes["target"] = round((real_target - network.offset) / network.scale)
    job = replace(task.job, network=network, settings=replace(settings, **changes))
    return Task(job, task.problem, (str(loss),))


def _rounded(task: Task, real: Network, bits: int) -> tuple[Roundable, Loss]:
    """Of the task's own kind. On the sparse array one bit holds what two do: −1, 0 and 1."""
    if isinstance(task.job.network, BipolarNetwork):
        return task.problem.rounded(real, bits)
    network, loss = task.problem.rounded(real, MIN_WEIGHT_BITS if bits == 1 else bits)
    return SparseNetwork.from_bipolar(network, bits), loss


def _weights(network: Roundable) -> Matrix:
    if isinstance(network, BipolarNetwork):
        return network.weights
    shape = (network.neurons, network.neurons)
    upper = sparse.csr_array((network.weights, tuple(network.pairs.T)), shape)
    both: Matrix = upper + upper.T
    return both


def _same(one: Roundable, other: Roundable) -> bool:
    weights = stored_values(one.weights), stored_values(other.weights)
    return np.array_equal(*weights) and np.array_equal(one.biases, other.biases)


def _unquantised(network: Roundable) -> Network:
    """Only a network of 0/1 states has an offset. It must be rounded in that form again."""
    weights = _weights(network).astype(np.float64)
    if not network.offset:
        return Network(weights * network.scale, network.biases * network.scale)
    fields_when_off = network.biases - weights.sum(axis=1)
    return Network(weights * (4 * network.scale), fields_when_off * (2 * network.scale), "binary")


def measure_quality(task: Task, bits: int | None, threads: int | None) -> dict[str, Any]:
    """The problem's `Score`, and the mean work of a run."""
    job = at_bits(task, bits).job
    if isinstance(job.network, SparseNetwork):
        job = replace(job, settings=replace(job.settings, counted=True, best_only=False))
    results = run_model(job, threads=threads)
    work = {name: float(results[name].mean()) for name in ("sweeps", "flips") if name in results}
    if "sweeps" in results:
        work["most_sweeps"] = float(results["sweeps"].max())
    measure, score, sense = task.problem.score(task.job, results)
    return {"measure": measure, "score": score, "sense": sense, **work}


def qualities(measured: list[dict[str, Any]]) -> list[float]:
    """1 for the best score, less each other's relative distance from it; 0 for no answer."""
    scores = [None if m["score"] is None else m["sense"] * m["score"] for m in measured]
    best = max((value for value in scores if value is not None), default=0)
    if not best:
        return [float(value == 0) for value in scores]
    return [0.0 if value is None else max(1 - (best - value) / abs(best), 0) for value in scores]
