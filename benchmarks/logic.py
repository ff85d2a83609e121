"""Flips to a model beside WalkSAT, clocks on the Verilog, and the 40-neuron experiment in full."""

from timing import ROOT, Rows, command_line, duration, print_table, print_tables, timed

# isort: split

from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.problems.logic.clause_weights import direct_weights
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.files import read_formula
from hwhop.problems.logic.problem import logic_task
from hwhop.spec.job import AnyJob
from hwhop.studies.reproduce import logic as study
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence

FAMILIES = {
    "uf20": "uf20-91/*.cnf",
    "uf50": "uf50-218/*.cnf",
    "uf100": "uf100-430/*.cnf",
    "flat30": "structured/flat30-*.cnf",
}
RUNS = 100
WALK_CHANCE = 0.5
MOST_FLIPS = 10**7


@njit(cache=True)
def walksat(clauses: NDArray[np.int64], members: NDArray[np.int64], firsts: Any, seed: int) -> int:
    """Flips to a model (Selman, Kautz and Cohen 1994). Literal 2a is atom a, and 2a + 1 its
    negation; −1 pads a clause. `members[firsts[l]:firsts[l + 1]]` are the clauses of literal l."""
    np.random.seed(seed)
    true = np.random.randint(0, 2, len(firsts) // 2) + np.arange(0, len(firsts) - 1, 2)
    counts, places = np.zeros(len(clauses), np.int64), np.zeros(len(clauses), np.int64)
    for literal in true:
        counts[members[firsts[literal] : firsts[literal + 1]]] += 1
    failing = list(np.flatnonzero(counts == 0))
    for place, clause in enumerate(failing):
        places[clause] = place
    for flips in range(MOST_FLIPS):
        if not failing:
            return flips
        best, fewest, ties, any_one, seen = -1, len(clauses) + 1, 0, -1, 0
        for literal in clauses[failing[np.random.randint(len(failing))]]:
            if literal < 0:
                continue
            breaks, seen = 0, seen + 1
            for at in range(firsts[literal ^ 1], firsts[(literal ^ 1) + 1]):
                breaks += counts[members[at]] == 1
            ties = 1 if breaks < fewest else ties + (breaks == fewest)
            if breaks <= fewest and np.random.random() * ties < 1:
                best, fewest = literal, breaks
            any_one = literal if np.random.random() * seen < 1 else any_one
        chosen = any_one if fewest and np.random.random() < WALK_CHANCE else best
        for clause in members[firsts[chosen] : firsts[chosen + 1]]:
            counts[clause] += 1
            if counts[clause] == 1:
                failing[places[clause]], places[failing[-1]] = failing[-1], places[clause]
                failing.pop()
        for clause in members[firsts[chosen ^ 1] : firsts[(chosen ^ 1) + 1]]:
            counts[clause] -= 1
            if counts[clause] == 0:
                places[clause] = len(failing)
                failing.append(clause)
    return MOST_FLIPS


def walksat_flips(formula: Formula) -> list[int]:
    literals = formula.short.literals
    clauses = np.where(literals, 2 * (np.abs(literals) - 1) + (literals < 0), -1)
    order = np.argsort(clauses, axis=None)
    firsts = np.searchsorted(clauses.ravel()[order], np.arange(2 * formula.short.neurons + 1))
    return [walksat(clauses, order // clauses.shape[1], firsts, seed) for seed in range(RUNS)]


def default_job(formula: Formula, runs: int) -> AnyJob:
    return logic_task(formula, direct_weights(formula.short), runs=runs).job


def read_families(data: Path) -> dict[str, list[Formula]]:
    families = {name: sorted((data / "satlib").glob(files)) for name, files in FAMILIES.items()}
    if not all(families.values()):
        raise SystemExit(f"SATLIB's files are not in {data / 'satlib'}; pass --data")
    return {name: list(map(read_formula, paths)) for name, paths in families.items()}


def model_rows(families: dict[str, list[Formula]]) -> Rows:
    for name, formulas in families.items():
        jobs = [default_job(formula, RUNS) for formula in formulas]
        ours = timed(lambda jobs=jobs: [run_model(job, threads=1) for job in jobs], 1)
        peer = timed(lambda formulas=formulas: list(map(walksat_flips, formulas)), 1)
        solved = sum(
            not formula.violated(state).any()
            for formula, results in zip(formulas, ours.result, strict=True)
            for state in results["state"]
        )
        flips, runs = np.array([results["flips"] for results in ours.result]), RUNS * len(jobs)
        yield [
            f"{name} ({len(jobs)} files)",
            f"{solved:,} of {runs:,}",
            *(f"{np.median(f):,.0f} / {np.mean(f):,.0f}" for f in (flips, peer.result)),
            *(duration(timing.seconds / runs) for timing in (ours, peer)),
        ]


def verilog_rows(families: dict[str, list[Formula]]) -> Rows:
    chosen = choose(ROOT / "boards" / "icebreaker-logic.toml")
    with VerilatedCore(core_verilog(chosen.design)) as core:
        driver = Driver(core)
        for name, formulas in families.items():
            jobs = [default_job(formula, 4) for formula in formulas]
            got = [core.run_traced(driver, job) for job in jobs]
            agree = sum(
                not first_divergence(run_model(job, trace=True), g, chosen.design.trace_fields())
                for job, g in zip(jobs, got, strict=True)
            )
            taken, sweeps = (np.mean([g[column] for g in got]) for column in ("clocks", "sweeps"))
            seconds = taken / (chosen.build["clock"] * 1e6)
            yield [name, f"{agree} of {len(jobs)}", f"{taken / sweeps:.0f}", duration(seconds)]


def speed(options: Namespace) -> None:
    flips = [f"{who} flips, median / mean" for who in ("hwhop", "WalkSAT")]
    header = ["Family", "Solved", *flips, "hwhop, per run", "WalkSAT, per run"]
    print_table(header, model_rows(read_families(options.data)))


def clocks(options: Namespace) -> None:
    header = [
        "Family",
        "Files with the model's bits",
        "Clocks per sweep",
        "A run on the iCEBreaker",
    ]
    print_table(header, verilog_rows(read_families(options.data)))


def experiment(options: Namespace) -> None:
    outcomes = study.experiment(programs=100, starts=1000)
    table = study.experiment_table(outcomes)
    print_table(table.header, table.rows)
    print("\nlargest mean distance to a model, at most:", outcomes.distances.max(axis=1))
    print("least share of runs that end within five sweeps:", outcomes.quick.min(axis=1))
    print("programs in which even Hebbian learning differs:", outcomes.unequal)


if __name__ == "__main__":
    print_tables(command_line(__doc__), speed, clocks, experiment)
