"""The permutation array: its tours, its speed beside other solvers, and its clocks."""

import csv
import math
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import timing

# isort: split
import numpy as np
import tour_solvers
from tour_solvers import Matrix

import hwhop
from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.files import read_cities
from hwhop.problems.tsp.permutation import Annealing
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence

RACED = ("att48", "eil51", "berlin52", "kroA100", "ftv47", "ch150")
CLOCKED = ("berlin52", "kroA100", "ftv47")
Instances = dict[str, tuple[Matrix, int]]


def read_instances(options: Namespace) -> Instances:
    """Distances and the optimum, smallest first."""
    folder, instances = options.data / "tsplib", {}
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        if options.instances is None or row["name"] in options.instances:
            cities = read_cities(next(folder.glob(f"{row['name']}.*tsp")))
            instances[row["name"]] = cities.distances.astype(np.int64), int(row["value"])
    return dict(sorted(instances.items(), key=lambda item: len(item[1][0])))


def quality_rows(instances: Instances, seeds: int) -> Iterator[list[str]]:
    for name, (distances, optimum) in instances.items():
        solve = partial(hwhop.tsp, Cities(distances), method="permutation", threads=1)
        solve(sweeps=1)
        trials = [timing.timed(partial(solve, seed=seed), 1, warm=False) for seed in range(seeds)]
        excesses = np.array([answer.length for _, answer in trials]) / optimum - 1
        yield [
            name,
            f"{(excesses == 0).sum()} of {seeds}",
            f"{excesses.max():.2%}",
            timing.duration(max(seconds for seconds, _ in trials)),
        ]


def beside(own: float, seconds: float, allowed: float) -> str:
    if seconds == math.inf:
        return f"over {beside(own, allowed, allowed)}"
    return f"{timing.duration(seconds)} ({timing.ratio(seconds, own)})"


def peer_rows(instances: Instances, seeds: int, limit: float) -> Iterator[list[str]]:
    """hwhop and LKH are given the mean of 4 × `seeds` tries, and the slow solvers one try."""
    for name in filter(instances.__contains__, RACED):
        distances, optimum = instances[name]
        lengths = (optimum, math.floor(1.01 * optimum))
        tour_solvers.hwhop_seconds(distances, [2 * optimum], 0, math.inf)
        ours, lkh = (
            np.mean([solver(distances, lengths, seed, 60) for seed in range(4 * seeds)], axis=0)
            for solver in (tour_solvers.hwhop_seconds, tour_solvers.lkh_seconds)
        )
        allowed = max(limit, 120 * ours[0])
        slow = [
            solver(distances, lengths, 0, allowed)
            for solver in (tour_solvers.ortools_seconds, tour_solvers.python_tsp_seconds)
        ]
        for goal, own, *others in zip(("optimum", "1%"), ours, lkh, *slow, strict=True):
            cells = [beside(own, seconds, allowed) for seconds in others]
            yield [name, goal, timing.duration(own), *cells]


def clock_rows(instances: Instances, seeds: int) -> Iterator[list[str]]:
    """The iCEBreaker's design on Verilator, with the default settings and the optimum as target."""
    chosen = choose(timing.ROOT / "boards" / "icebreaker-permutation.toml")
    with VerilatedCore(core_verilog(chosen.design)) as core:
        driver = Driver(core)
        for name in filter(instances.__contains__, CLOCKED):
            distances, optimum = instances[name]
            cities = Cities(distances)
            job = Annealing.of(cities).task(runs=4 * seeds).job
            whole = driver.run(replace(job, settings=replace(job.settings, runs=1, restarts=8)))
            job = tour_solvers.stopping_at(job, distances, optimum)
            stopped = driver.run(job)
            if divergence := first_divergence(run_model(job), stopped):
                raise SystemExit(f"{name}: {divergence}")
            proposals = whole["sweeps"].sum() * len(cities)
            reached = (cities.lengths(stopped["tour"]) == optimum).sum()
            to_optimum = stopped["clocks"].sum() / reached
            yield [
                name,
                f"{whole['flips'].sum() / proposals:.1%}",
                f"{whole['clocks'].sum() / proposals:.2f}",
                f"{to_optimum:,.0f}",
                timing.duration(to_optimum / (chosen.build["clock"] * 1e6)),
            ]


def quality(options: Namespace) -> None:
    timing.print_table(
        ["Cities", "Optimal", "Worst excess", "Longest CPU time"],
        quality_rows(read_instances(options), options.seeds),
    )


def peers(options: Namespace) -> None:
    timing.print_table(
        ["Cities", "Within", "hwhop", "LKH", "OR-Tools", "python-tsp"],
        peer_rows(read_instances(options), options.seeds, options.limit),
    )


def clocks(options: Namespace) -> None:
    timing.print_table(
        ["Cities", "Taken", "Clocks per proposal", "Clocks to the optimum", "Time"],
        clock_rows(read_instances(options), options.seeds),
    )


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="default: all")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--limit", type=float, default=3, help="least seconds for a slow solver")
    timing.print_tables(parser, quality, peers, clocks)


if __name__ == "__main__":
    main()
