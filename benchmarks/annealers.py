"""Graphs, and hwhop and its peers as annealers of them, all on one schedule and one thread."""

import math
import time
from pathlib import Path
from typing import NamedTuple

import timing

# isort: split
import dimod
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from hwhop.backends.model import run_model
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import Job

SWEEPS = 1024
BEST_KNOWN = {"G1": 11624, "G6": 2178, "G11": 564, "G14": 3064, "G22": 13359}
DENSE = ("dense512", "dense2000")


class Sample(NamedTuple):
    """The cut of each run, and the time of one run apart from the time to set the model up."""

    cuts: NDArray[np.float64]
    seconds: float
    setup_seconds: float

    @property
    def error(self) -> float:
        return float(self.cuts.std(ddof=1) / math.sqrt(len(self.cuts)))

    @property
    def mean_cut(self) -> str:
        return f"{self.cuts.mean():,.1f} ± {self.error:.1f}"

    def time_to(self, cut: float, confidence: float = 0.99) -> float:
        """The time in which at least one run reaches `cut`, with this confidence."""
        chance = float((self.cuts >= cut).mean())
        if chance >= confidence:
            return self.seconds
        return self.seconds * math.log(1 - confidence) / math.log1p(-chance) if chance else math.inf

    def is_as_good_as(self, other: "Sample") -> bool:
        """Whether the mean cut is within two standard errors of the other's, or above it."""
        return self.cuts.mean() >= other.cuts.mean() - 2 * math.hypot(self.error, other.error)


def graph_named(name: str, data: Path) -> MaxcutProblem:
    """A Gset file, or denseN: a complete graph with seeded weights of ±1."""
    if not name.startswith("dense"):
        return read_graph(data / "gset" / name)
    nodes = int(name.removeprefix("dense"))
    upper = np.triu(np.random.default_rng(nodes).choice([-1, 1], (nodes, nodes)), 1)
    return MaxcutProblem(upper + upper.T)


def on_model(problem: MaxcutProblem, runs: int, sweeps: int = SWEEPS) -> tuple[Task, Sample]:
    """Set-up ends with one short run, which lays the weights out in memory."""

    def set_up() -> Task:
        task = problem.task(runs=runs, sweeps=sweeps)
        run_model(Job(task.job.network, BipolarSettings(settle=0)))
        return task

    setup, task = timing.timed(set_up, 1)
    run_model(task.job.part(0, 64), threads=1)  # Compiles the kernel, if it is not in the cache.
    seconds, results = timing.timed(lambda: run_model(task.job, threads=1), 2, warm=False)
    return task, Sample(problem.scores(results), seconds / runs, setup)


def _betas(task: Task) -> list[float]:
    """The temperatures that the array really uses, after their rounding."""
    return [1 / (2 * t * task.job.network.scale) for t in task.job.settings.temperatures()]


def _model(problem: MaxcutProblem) -> dimod.BinaryQuadraticModel:
    edges = sparse.triu(sparse.coo_array(problem.matrix))
    couplings = (edges.row, edges.col, edges.data)
    return dimod.BQM.from_numpy_vectors(np.zeros(edges.shape[0]), couplings, 0, "SPIN")


def _cuts(problem: MaxcutProblem, samples: dimod.SampleSet) -> NDArray[np.float64]:
    columns = np.argsort(list(samples.variables))
    return problem.values((samples.record.sample[:, columns].T > 0).astype(float))


def on_dwave(problem: MaxcutProblem, task: Task, runs: int) -> Sample:
    """Its compiled call also builds neighbour lists: a call of one sweep measures that."""
    from dwave.samplers import SimulatedAnnealingSampler

    def sample(reads: int, betas: list[float], hold: int) -> timing.Timing:
        def call() -> dimod.SampleSet:
            return SimulatedAnnealingSampler().sample(
                model,
                num_reads=reads,
                beta_schedule_type="custom",
                beta_schedule=betas,
                num_sweeps_per_beta=hold,
                seed=1,
            )

        return timing.timed(call, 1, warm=False)

    building, model = timing.timed(lambda: _model(problem), 1, warm=False)
    overhead = sample(1, _betas(task)[:1], 1).seconds
    seconds, samples = sample(runs, _betas(task), task.job.settings.hold)
    return Sample(_cuts(problem, samples), (seconds - overhead) / runs, building + overhead)


def on_openjij(problem: MaxcutProblem, task: Task, runs: int) -> Sample:
    """Its compiled annealer is called directly, since its Python wrapper is slow to decode."""
    from openjij import cxxjij

    started = time.process_time()
    edges, nodes = sparse.triu(sparse.coo_array(problem.matrix)), problem.matrix.shape[0]
    dense = edges.nnz > nodes * nodes / 8
    graph = cxxjij.graph.Dense(nodes) if dense else cxxjij.graph.Sparse(nodes)
    for i, j, weight in zip(
        edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True
    ):
        graph[i, j] = weight
    system = cxxjij.system.make_classical_ising(graph.gen_spin(1), graph)
    schedule = [cxxjij.utility.ClassicalSchedule() for _ in _betas(task)]
    for step, beta in zip(schedule, _betas(task), strict=True):
        step.one_mc_step, step.updater_parameter.beta = task.job.settings.hold, beta
    built, states = time.process_time(), []
    for seed in np.random.default_rng(1).integers(1, 2**31, runs).tolist():
        system.reset_spins(graph.gen_spin(seed))
        cxxjij.algorithm.Algorithm_SingleSpinFlip_run(system, seed, schedule)
        states.append(cxxjij.result.get_solution(system))
    seconds = (time.process_time() - built) / runs
    return Sample(problem.values((np.array(states).T > 0).astype(float)), seconds, built - started)


def peer_runs(problem: MaxcutProblem, most: int) -> int:
    """Fewer runs on a graph of a million edges, where the peers take a second each."""
    edges = problem.matrix.nonzero()[0].size // 2
    return most if edges < 1_000_000 else max(most // 8, 4)
