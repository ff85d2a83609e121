"""Recall in which the known pixels of each cue stay as they are.

No array can clamp a neuron, so each cue gets a network of its own. In it a known neuron has no
weights, and a bias that keeps its value. Its share of the other neurons' fields is in their biases.
"""

import logging
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hwhop.backends.choice import Backend
from hwhop.formats.figures import save_plot
from hwhop.problems.ising.arrays import sparse_job
from hwhop.problems.options import Running
from hwhop.problems.recall.cues import Memory
from hwhop.problems.recall.patterns import Signs
from hwhop.problems.recall.problem import RecallAnswer, RecallProblem
from hwhop.problems.task import Task
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.errors import InputError
from hwhop.spec.job import Results, uninterrupted
from hwhop.spec.options import refuse

log = logging.getLogger("hwhop")


def solve_holding(task: Task[RecallAnswer], running: Running, *, sparse: bool) -> RecallAnswer:
    """As `solve`, with a job, `sparse` if asked, for each stretch of runs with the same cue."""
    job, problem, plot = task.job, task.problem, running.get("plot")
    assert isinstance(problem, RecallProblem)
    assert job.starts is not None
    if problem.unknown is None:
        raise InputError("no cue has an unknown pixel, so --hold-known would hold them all")
    refuse(
        {"save": running.get("save"), "energy_trace": running.get("energy_trace")},
        "does not go with --hold-known, which gives each cue a network of its own; leave one out",
    )
    for note in task.notes:
        log.info(note)
    backend = Backend.of(running)
    quiet = replace(backend, progress=None)
    cues = job.starts * ~problem.unknown  # 0 where a pixel is unknown.
    parts = []
    changes = np.flatnonzero((cues[1:] != cues[:-1]).any(axis=1)) + 1
    for first, stop in pairwise([0, *changes.tolist(), job.runs]):
        part = replace(job.part(first, stop), network=holding(job.network, cues[first]))
        parts.append(uninterrupted(quiet.run(sparse_job(part) if sparse else part)))
        if backend.progress is not None:
            backend.progress(stop, job.runs)
    results = Results.join(parts)
    if "energy" in results:  # Each part's differs from the memory's by a constant.
        results.columns["energy"] = job.network.energy(results["state"])
    answer = problem.answer(job, results)
    if plot is not None:
        save_plot(answer.plot, plot)
    return replace(answer, values=answer.values | {"notes": list(task.notes)}, results=results)


def holding(network: Memory, cue: Signs) -> Memory:
    """The network in which the neurons that are ±1 in `cue` stay so, and the others feel them."""
    known = cue != 0
    if isinstance(network, BipolarNetwork):
        weights = network.weights * np.outer(~known, ~known)
        biases = network.biases + network.weights @ cue.astype(np.int64)
        # A bias that outweighs its whole row decides as any larger one would, and always fits.
        decisive = np.abs(weights, dtype=np.int64).sum(axis=1) + 1
        biases = np.where(known, cue, biases.clip(-decisive, decisive))
        return replace(network, weights=weights, biases=biases)
    squares, grid = network.weights.copy(), known.reshape(network.shape)
    squares[grid] = 0
    squares[grid, network.radius, network.radius] = cue[known]
    return replace(network, weights=squares)
