"""Graded neurons on the travelling salesman: speed beside batched NumPy, and the tours."""

import timing  # isort: skip

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hwhop.backends.model import run_model
from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.tsp.api import tsp
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.graded import ENERGIES, graded_tsp_task, tsp_network
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.spec.graded.settings import starting_potentials
from hwhop.spec.job import AnyJob
from hwhop.studies.reproduce.tsp import every_tour


def batched_numpy(real: RealNetwork, job: AnyJob, dtype: DTypeLike) -> NDArray[Any]:
    """All runs in one matrix product per step, with no temporary arrays."""
    settings, unit = job.settings, job.network.unit
    starts = [starting_potentials(job, run, seed) for run, seed in enumerate(job.seeds().tolist())]
    u = (unit * np.array(starts)).astype(dtype)
    # The sigmoid's ½ (1 + …) is folded into the weights and the biases.
    weights = (real.weights / 2).astype(dtype)
    biases = (real.biases + real.weights.sum(axis=1) / 2).astype(dtype)
    gains, outputs, gaps = settings.gains(unit).tolist(), np.empty_like(u), np.empty_like(u)
    stage = 0
    for step in range(1, settings.steps + 1):
        np.tanh(np.multiply(u, gains[stage], out=outputs), out=outputs)
        stage = min(step // settings.hold, settings.stages - 1)
        np.matmul(outputs, weights, out=gaps)
        gaps += biases
        gaps -= u
        gaps *= 0.5 ** settings.step_shifts[stage]
        u += gaps
    return u


def speed_rows() -> timing.Rows:
    rng = np.random.default_rng(0)
    for points, runs in ((CLASSIC_TEN, 100), (rng.random((16, 2)), 32)):
        cities = Cities.from_points(points)
        real = tsp_network(cities)
        job = graded_tsp_task(cities, real, runs=runs).job
        # No run may stop early, so that both take the same steps.
        job = replace(job, settings=replace(job.settings, tolerance=0))
        ours, results = timing.timed(partial(run_model, job, threads=1))
        assert (results["steps"] == job.settings.steps).all()
        row = [len(cities) ** 2, f"{runs} × {job.settings.steps:,}", timing.duration(ours)]
        for dtype in (np.float64, np.float32):
            theirs, u = timing.timed(partial(batched_numpy, real, job, dtype), 2, warm=False)
            row.append(f"{timing.duration(theirs)} ({timing.ratio(theirs, ours)})")
        same = ((u >= 0) == (results["state"] > 0)).all(axis=1).sum()
        yield [*row, f"{same} of {runs}"]


def quality_rows(instances: int) -> timing.Rows:
    rng = np.random.default_rng(1)
    tours = every_tour(10)
    groups = {"classic ten": [CLASSIC_TEN], f"{instances} random": rng.random((instances, 10, 2))}
    for name, group in groups.items():
        cases = [(c, c.lengths(tours).min()) for c in map(Cities.from_points, group)]
        for energy in ENERGIES:
            valid, optimal = np.array([_counts(*case, energy) for case in cases]).T
            yield (
                name,
                energy,
                f"{valid.mean():.1f} (least {valid.min()})",
                f"{optimal.mean():.1f}",
                f"{np.count_nonzero(optimal)} of {len(cases)}",
            )


def _counts(cities: Cities, optimum: float, energy: str) -> tuple[int, int]:
    """How many runs end in a tour, and in the shortest one."""
    placed = boards(tsp(cities, method="graded", energy=energy).results["state"], len(cities))
    lengths = cities.lengths(placed[valid_boards(placed)].argmax(axis=1))
    return len(lengths), np.isclose(lengths, optimum, rtol=1e-9).sum()


def rounding_rows() -> timing.Rows:
    for bits in (6, 8, 10, 12, 16):
        answer = tsp(Cities.from_points(CLASSIC_TEN), method="graded", weight_bits=bits, twin=True)
        yield bits, answer.valid_runs, f"{answer.length:.6f}", answer.twin["same_state_runs"]


def speed(options: Namespace) -> None:
    timing.print_table(
        ("Neurons", "Runs × steps", "hwhop", "NumPy, float64", "NumPy, float32", "Same end state"),
        speed_rows(),
    )


def quality(options: Namespace) -> None:
    timing.print_table(
        ("Cities", "Energy", "Valid in 100 runs", "Optimal in 100 runs", "Optimum found"),
        quality_rows(options.instances),
    )


def rounding(options: Namespace) -> None:
    timing.print_table(
        ("Weight bits", "Valid in 100 runs", "Best length", "Runs that end as the twin's"),
        rounding_rows(),
    )


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--instances", type=int, default=50, help="random ten-city instances")
    timing.print_tables(parser, speed, quality, rounding)


if __name__ == "__main__":
    main()
