"""How long each TSP solver takes to reach some lengths, on one thread, from a matrix in memory.

Each is told the length at which it may stop. A length that is not reached takes infinite time.
"""

import math
import random
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.permutation import Annealing
from hwhop.spec.job import AnyJob

Matrix = NDArray[np.int64]


def stopping_at(job: AnyJob, distances: Matrix, length: int) -> AnyJob:
    """`job` with a target. Whole distances are held exactly, less the least and times a factor."""
    legs = ~np.eye(len(distances), dtype=bool)
    factor = int(job.network.distances.max()) // int(np.ptp(distances[legs]))
    target = (length - len(distances) * int(distances[legs].min())) * factor
    return replace(job, settings=replace(job.settings, target=target))


def hwhop_seconds(
    distances: Matrix, lengths: Sequence[int], seed: int, limit: float
) -> list[float]:
    """The default runs, one after another. The time includes scaling and listing near cities."""

    def reaching(length: int) -> float:
        began, cities = time.process_time(), Cities(distances)
        job = stopping_at(Annealing.of(cities).task(seed=seed, runs=1).job, distances, length)
        while time.process_time() - began < limit:
            if cities.lengths(run_model(job, threads=1)["tour"])[0] <= length:
                return time.process_time() - began
            job = replace(job, first_run=job.first_run + 1)
        return math.inf

    return [reaching(length) for length in lengths]


def lkh_seconds(distances: Matrix, lengths: Sequence[int], seed: int, limit: float) -> list[float]:
    """The first of ever longer searches that succeeds; those before it are not counted."""
    from elkai._elkai import solve_problem  # The public call takes no seed and no optimum.

    kind = "TSP" if (distances == distances.T).all() else "ATSP"
    problem = (
        f"TYPE : {kind}\nDIMENSION : {len(distances)}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    ) + "".join(" ".join(map(str, row)) + "\n" for row in distances.tolist())

    def reaching(length: int) -> float:
        trials, spent = 1, 0.0
        while spent < limit:
            options = f"RUNS = 1\nMAX_TRIALS = {trials}\nSEED = {seed + 1}\nOPTIMUM = {length}\n"
            began = time.process_time()
            tour = np.array(solve_problem(options + "PROBLEM_FILE = :stdin:\n", problem)) - 1
            spent, trials = time.process_time() - began, 4 * trials
            if distances[tour, np.roll(tour, -1)].sum() <= length:
                return spent
        return math.inf

    return [reaching(length) for length in lengths]


class _Watch:
    """The CPU time at which each length was first reached."""

    def __init__(self, lengths: Sequence[int], limit: float) -> None:
        self.seconds = [math.inf] * len(lengths)
        self._lengths, self._limit, self._began = lengths, limit, time.process_time()

    def is_done_after(self, found: float) -> bool:
        spent = time.process_time() - self._began
        for number, length in enumerate(self._lengths):
            if found <= length:
                self.seconds[number] = min(self.seconds[number], spent)
        return spent > self._limit or max(self.seconds) < math.inf


def ortools_seconds(
    distances: Matrix, lengths: Sequence[int], seed: int, limit: float
) -> list[float]:
    """The routing solver with guided local search. It takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    watch = _Watch(lengths, limit)
    manager = pywrapcp.RoutingIndexManager(len(distances), 1, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(distances.tolist()))

    def found() -> None:
        if watch.is_done_after(routing.CostVar().Value()):
            routing.CancelSearch()

    routing.AddAtSolutionCallback(found)
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.seconds = math.ceil(20 * limit)
    routing.SolveWithParameters(options)
    return watch.seconds


def python_tsp_seconds(
    distances: Matrix, lengths: Sequence[int], seed: int, limit: float
) -> list[float]:
    """Its annealer with its defaults, again and again."""
    from python_tsp.heuristics import solve_tsp_simulated_annealing

    random.seed(seed)
    np.random.seed(seed)
    watch = _Watch(lengths, limit)
    while not watch.is_done_after(solve_tsp_simulated_annealing(distances)[1]):
        pass
    return watch.seconds
