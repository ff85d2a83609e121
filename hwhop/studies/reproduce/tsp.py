"""The travelling salesman, by annealing."""

from functools import partial
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.tsp.anneal import tsp_task
from hwhop.problems.tsp.api import tsp
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.drawing import draw_tour
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Topic, figures

OPTIMUM, NEXT_BEST = 2.690671, 2.751738
INSTANCES = 20


def every_tour(cities: int) -> NDArray[np.intp]:
    """Each once: from city 0, and in one of its two directions."""
    return np.array([(0, *rest) for rest in permutations(range(1, cities)) if rest[0] < rest[-1]])


def study() -> Topic:
    cities, rng = Cities.from_points(CLASSIC_TEN), np.random.default_rng(0)
    tours = every_tour(10)
    every = np.sort(cities.lengths(tours))
    answer = tsp(cities, runs=200)
    assert answer.results is not None
    placed = boards(answer.results["state"], 10)
    reached = cities.lengths(placed[valid_boards(placed)].argmax(axis=1))
    others = [Cities.from_points(rng.random((10, 2))) for _ in range(INSTANCES)]
    optimal = sum(
        bool(np.isclose(tsp(other).length or 0, other.lengths(tours).min())) for other in others
    )
    sample = tsp_task(cities, runs=2, sweeps=500).job
    neurons = sample.network.neurons
    pairs = neurons * (neurons - 1) // 2
    return Topic(
        "Travelling salesman, annealed",
        "Bipolar neurons with 8-bit weights and the default settings. Tours are as the network "
        f"left them, and are compared with all {len(tours):,} tours of ten cities.",
        [
            Finding(
                "Ten cities take 100 neurons and 4,950 distinct weights",
                "Hopfield and Tank 1985",
                "100 and 4,950",
                f"{neurons} and {pairs:,}, of which "
                f"{np.count_nonzero(sample.network.weights) // 2:,} are not zero",
                (neurons, pairs) == (100, 4950),
            ),
            Finding(
                "The two shortest tours of the classic ten cities",
                INDEPENDENT,
                figures((OPTIMUM, NEXT_BEST), 6),
                figures(every[:2], 6),
                bool(np.allclose(every[:2], (OPTIMUM, NEXT_BEST), rtol=0, atol=1e-6)),
            ),
            Finding(
                "The network reaches the shortest",
                "Hopfield and Tank 1985",
                figures((OPTIMUM,), 6),
                f"{reached.min():.6f}, in {np.isclose(reached, every[0]).sum()} of {answer.runs} "
                f"runs; {answer.valid_runs} were valid",
                bool(np.isclose(reached.min(), every[0])),
            ),
            Finding(
                "It does so on other cities too, with no tuning by hand",
                "enumeration",
                "the optimum",
                f"the optimum of {optimal} of {INSTANCES} random instances",
                optimal == INSTANCES,
            ),
        ],
        [
            Plot(
                "The best tour, and where the network's tours lie among all tours.",
                partial(_plot, cities, np.array(answer.tour) - 1, every, reached),
            )
        ],
        samples=[Sample("ten cities, 2 runs of 500 sweeps", sample)],
    )


def _plot(
    cities: Cities, tour: NDArray[np.intp], every: NDArray[Any], reached: NDArray[Any], figure: Any
) -> None:
    figure.set_size_inches(9, 3.4)
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    draw_tour(left, cities, tour)
    bins = np.linspace(every[0] - 1e-9, every[-1], 70)
    right.hist(every, bins, color="lightgray", log=True, label="all tours")
    right.hist(reached, bins, log=True, label="the network's tours")
    right.set(xlabel="length", ylabel="tours")
    right.legend(fontsize=8)
