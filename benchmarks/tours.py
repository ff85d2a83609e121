"""Tours on the bipolar array, with its defaults, beside the optimum; and rooks on many seeds."""

import csv
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import timing

# isort: split
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

import hwhop
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.files import read_cities

PUBLIC = ("burma14", "ulysses16", "gr17", "br17", "gr24", "fri26", "bayg29", "att48")
FAMILIES: dict[str, Callable[[np.random.Generator, int], NDArray[np.float64]]] = {
    "uniform": lambda rng, count: rng.random((count, 2)),
    "clustered": lambda rng, count: (
        rng.choice(rng.random((3, 2)), count) + rng.normal(0, 0.06, (count, 2))
    ),
    "one-way": lambda rng, count: rng.random((count, count)),
}


def optimum(cities: Cities) -> float:
    """By integer programming, with a cut for each subtour that turns up."""
    count = len(cities)
    starts, ends = np.nonzero(1 - np.eye(count))
    legs = cities.distances[starts, ends]
    rules = [LinearConstraint(np.eye(count)[side].T, 1, 1) for side in (starts, ends)]
    while True:
        exactly = {"integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
        taken = milp(legs, constraints=rules, **exactly).x > 0.5
        loops, loop = connected_components(np.eye(count)[ends[taken]])
        if loops == 1:
            return float(legs[taken].sum())
        for inside in loop == np.arange(loops)[:, None]:
            rules.append(LinearConstraint(inside[starts] & inside[ends], 0, inside.sum() - 1))


def row(name: str, trials: list[tuple[Cities, float]]) -> list[str]:
    """Each trial is some cities and their optimum, and has a seed of its own."""
    excesses, valid, seconds = [], [], []
    for seed, (cities, best) in enumerate(trials):
        solve = partial(hwhop.tsp, cities, method="anneal", seed=seed, threads=1)
        spent, answer = timing.timed(solve, repeats=1, warm=False)
        excesses.append(max(answer.length / best - 1, 0) if answer.valid else np.inf)
        valid.append(answer.valid_runs / answer.runs)
        seconds.append(spent)
    return [
        name,
        f"{sum(excess < 1e-9 for excess in excesses)} of {len(trials)}",
        f"{max(excesses):.1%}",
        f"{np.mean(valid):.0%}",
        timing.duration(float(np.median(seconds))),
    ]


def tours(options: Namespace) -> None:
    folder, repeats = options.data / "tsplib", options.trials
    published = dict(csv.reader((folder / "expected.csv").read_text().splitlines()))
    ten, rng = Cities.from_points(CLASSIC_TEN), np.random.default_rng(1)
    studies = {"classic ten": [(ten, optimum(ten))] * repeats}
    for name in PUBLIC:
        cities = read_cities(next(folder.glob(f"{name}.*tsp")))
        studies[name] = [(cities, float(published[name]))] * repeats
    for family, draw in FAMILIES.items():
        for count in (14, 17, 25):
            drawn = [Cities.from_array(draw(rng, count)) for _ in range(repeats)]
            studies[f"{family}, {count}"] = [(cities, optimum(cities)) for cities in drawn]
    timing.print_table(
        ["Cities", "Optimal", "Worst excess", "Valid runs", "CPU time"],
        (row(name, trials) for name, trials in studies.items()),
    )


def rooks(options: Namespace) -> None:
    boards = [hwhop.rooks(size, runs=1000, threads=1) for size in range(1, 33)]
    valid, runs = (sum(board.values[key] for board in boards) for key in ("valid_runs", "runs"))
    timing.print_table(["Rooks", "Runs", "Valid"], [["1 to 32", f"{runs:,}", f"{valid:,}"]])


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--trials", type=int, default=5, help="seeds, or random instances")
    timing.print_tables(parser, tours, rooks)


if __name__ == "__main__":
    main()
