"""The travelling salesman on graded neurons, in fixed point and in floating point."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.model.graded_twin import lyapunov, trajectory
from hwhop.problems.tsp.api import tsp
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.drawing import draw_tour
from hwhop.problems.tsp.graded import ENERGIES, graded_tsp_task, tsp_network
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Topic
from hwhop.studies.reproduce.tsp import OPTIMUM, every_tour

INSTANCES = 6
FIXED_GAIN = 40
_ROUNDING = 1e-9


def study() -> Topic:
    cities, rng = Cities.from_points(CLASSIC_TEN), np.random.default_rng(0)
    answers = {
        energy: tsp(cities, method="graded", energy=energy, twin=True) for energy in ENERGIES
    }
    findings = [
        Finding(
            f"With the {energy} energy, 95 runs in 100 are valid and the optimum is among them",
            INDEPENDENT,
            f"{OPTIMUM:.6f}",
            f"{answer.length:.6f}, with {answer.valid_runs} of {answer.runs} valid; in floating "
            f"point {answer.twin['length']:.6f}, with {answer.twin['valid_runs']} valid",
            answer.valid_runs >= 95 and round(answer.length, 6) == OPTIMUM,
        )
        for energy, answer in answers.items()
    ]

    tours = every_tour(10)
    others = [Cities.from_points(rng.random((10, 2))) for _ in range(INSTANCES)]
    solved = [tsp(other, method="graded", runs=50) for other in others]
    valid = sum(answer.valid_runs for answer in solved)
    optimal = sum(
        bool(np.isclose(answer.length or 0, other.lengths(tours).min()))
        for answer, other in zip(solved, others, strict=True)
    )
    findings.append(
        Finding(
            "So it is on six random sets of ten cities, with 50 runs each",
            INDEPENDENT,
            "300 of 300 valid, and 6 optima",
            f"{valid} of {50 * INSTANCES} valid, and {optimal} optima",
            valid >= 0.95 * 50 * INSTANCES and optimal == INSTANCES,
        )
    )

    real = tsp_network(cities)
    job = graded_tsp_task(cities, real, gain=FIXED_GAIN, runs=8, sweeps=3000).job
    descent = np.array([lyapunov(real, u, gain) for gain, u in trajectory(real, job)])
    rises = int((np.diff(descent, axis=0) > _ROUNDING).sum())
    findings.append(
        Finding(
            "At a fixed gain, the Lyapunov function never rises",
            "Hopfield 1984",
            "no rise",
            f"{rises} rises in {descent[1:].size:,} Euler steps of the floating-point twin",
            rises == 0,
        )
    )
    tour = np.array(answers[ENERGIES[0]].tour) - 1
    return Topic(
        "Travelling salesman, graded",
        "Sigmoid neurons in fixed point, with 12-bit weights, a rising gain and the default "
        "settings. Both energies get the term (s/2) Σ x (x − 1), which is zero on every tour.",
        findings,
        [Plot("The best tour, and eight descents.", partial(_plot, cities, tour, descent))],
        samples=[
            Sample(
                "ten cities, 2 runs of 200 steps",
                replace(job, settings=replace(job.settings, runs=2, steps=200)),
            )
        ],
    )


def _plot(cities: Cities, tour: NDArray[np.intp], descent: NDArray[Any], figure: Any) -> None:
    figure.set_size_inches(9, 3.4)
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    draw_tour(left, cities, tour)
    right.semilogy(descent - descent.min() + 0.01, linewidth=1)
    right.set(xlabel="Euler step", ylabel="Lyapunov function − its least + 0.01")
