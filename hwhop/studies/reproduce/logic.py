"""Logic programs: Wan Abdullah's weights, and Sathasivam's experiment on 40 neurons."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.problems.logic.clause_weights import (
    Weights,
    clause_costs,
    direct_weights,
    drawn_events,
    every_event,
    hebbian_weights,
)
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.problem import EXACT_SCALE, logic_settings, logic_task, quantise_terms
from hwhop.spec.job import Job, uninterrupted
from hwhop.studies.reproduce.topic import Finding, Plot, Sample, Table, Topic

NEURONS = 40
RATIOS = tuple(tenths / 10 for tenths in range(1, 11))
METHODS = tuple(product(("Wan Abdullah", "Hebbian (drawn)"), ("descent", "annealing")))
EVENTS = 1000
_PUBLISHED_SWEEPS = 5
_WEIGHTS = "A 1/8, B -1/8, C -1/8, AB 1/8, AC 1/8, BC -1/8, ABC 1/16"
_PAPER = "Sathasivam 2008"


class Outcomes(NamedTuple):
    """Means over programs and starts, with a row for each method and a column for each ratio.

    `unequal` counts programs for which learning each event once misses Wan Abdullah's weights.
    """

    models: NDArray[np.float64]
    distances: NDArray[np.float64]
    quick: NDArray[np.float64]
    unequal: int


def random_program(per_length: int, rng: np.random.Generator) -> list[list[int]]:
    """Rules with one head, which comes first, and bodies of no, one and two atoms."""
    atoms = np.argsort(rng.random((3 * per_length, NEURONS)))[:, :3] + 1
    return [row[: 1 + n % 3] for n, row in enumerate((atoms * [1, -1, -1]).tolist())]


def repairs(program: list[list[int]], states: NDArray[np.int8]) -> NDArray[np.int64]:
    """The atoms that forward chaining must turn on to reach a model: none only at a model."""
    first = closed = (states > 0) @ (1 << np.arange(NEURONS))
    while True:
        before = closed
        for head, *body in program:
            needed = sum(1 << (abs(literal) - 1) for literal in body)
            fires = (closed & needed) == needed
            closed = np.where(fires, closed | (1 << (head - 1)), closed)
        if (closed == before).all():
            return np.bitwise_count(closed ^ first).astype(np.int64)


def experiment(programs: int, starts: int, seed: int = 0) -> Outcomes:
    rng = np.random.default_rng(seed)
    sums, unequal = np.zeros((3, len(METHODS), len(RATIOS))), 0
    for (column, ratio), _ in product(enumerate(RATIOS), range(programs)):
        program = random_program(round(ratio * NEURONS), rng)
        clauses, seed = Formula.from_clauses(program, NEURONS).short, int(rng.integers(2**32))
        direct, even = direct_weights(clauses), hebbian_weights(clauses, every_event(clauses))
        unequal += not all(np.array_equal(a, b) for a, b in zip(direct[:2], even[:2], strict=True))
        learned = hebbian_weights(clauses, drawn_events(clauses, EVENTS, seed))
        for row, (method, search) in enumerate(METHODS):
            weights = learned if method == "Hebbian (drawn)" else direct
            network, scale, _ = quantise_terms(weights, NEURONS)
            settings = logic_settings(network, scale, 0 if search == "descent" else None, 1)
            job = Job(network, replace(settings, seed=seed, runs=starts))
            results = uninterrupted(run_model(job, threads=1))
            distances = repairs(program, results["state"])
            # The last sweep of a descent changes nothing; it only confirms the state.
            quick = results["sweeps"] - 1 <= _PUBLISHED_SWEEPS
            sums[:, row, column] += np.mean([distances == 0, distances, quick], axis=1)
    models, distances, quick = sums / programs
    return Outcomes(models, distances, quick, unequal)


def experiment_table(outcomes: Outcomes) -> Table:
    return Table(
        "Share of runs that end at a global minimum",
        ["clauses of each length ÷ neurons", *map(", ".join, METHODS)],
        [
            [f"{ratio:.1f}", *(f"{share:.3f}" for share in shares)]
            for ratio, shares in zip(RATIOS, outcomes.models.T, strict=True)
        ],
    )


def study(programs: int = 20, starts: int = 200) -> Topic:
    outcomes = experiment(programs, starts)
    formula = Formula.from_clauses(random_program(NEURONS // 2, np.random.default_rng(0)), NEURONS)
    task = logic_task(formula, direct_weights(formula.short), runs=4)
    return Topic(
        "Logic programs",
        f"Clauses become third-order weights by Wan Abdullah's method, or by Hebbian learning from "
        f"{EVENTS:,} random events for each clause. Each point is {programs} random programs on "
        f"{NEURONS} neurons × {starts} random starts (the paper has 100 × 1,000), with equally "
        "many facts, rules of two literals and rules of three. Descent runs until nothing flips; "
        f"annealing adds {4 * NEURONS} noisy sweeps before it, with no restart. A run counts as a "
        "global minimum if its state obeys every clause.",
        [*_weight_findings(), _energy_finding(), *_experiment_findings(outcomes)],
        [Plot("Runs that end at a global minimum", partial(_draw, outcomes=outcomes))],
        [experiment_table(outcomes)],
        [Sample("annealing a program of 60 clauses", task.job)],
    )


def _weight_findings() -> list[Finding]:
    clauses = Formula.from_clauses([[1, -2, -3]]).short
    methods: dict[str, Weights] = {
        "Wan Abdullah's method": direct_weights(clauses),
        "Hebbian learning from its seven events": hebbian_weights(clauses, every_event(clauses)),
    }
    findings = []
    for method, weights in methods.items():
        text = ", ".join(f"{''.join(names)} {Fraction(j)}" for names, j in weights.couplings("ABC"))
        claim = f"The weights of A ← B, C by {method}"
        findings.append(Finding(claim, _PAPER, _WEIGHTS, text, text == _WEIGHTS))
    return findings


def _energy_finding() -> Finding:
    rng, wrong, formulas, states = np.random.default_rng(0), 0, 50, 40
    for _ in range(formulas):
        program = random_program(NEURONS, rng)
        signed = [[literal * rng.choice([-1, 1]) for literal in clause] for clause in program]
        formula = Formula.from_clauses(signed, NEURONS)
        network = quantise_terms(direct_weights(formula.short), NEURONS)[0]
        for state in rng.choice([-1, 1], (states, NEURONS)):
            count = network.energy(state) / EXACT_SCALE + clause_costs(formula.short).sum()
            wrong += count != formula.violated(state).sum()
    claim = "The energy is the number of violated clauses, up to a constant"
    measured = f"{wrong} differences in {formulas * states:,} states of {formulas} random formulas"
    return Finding(claim, _PAPER, "equal", measured, not wrong)


def _experiment_findings(outcomes: Outcomes) -> list[Finding]:
    claim = "Learning each event of a clause once gives Wan Abdullah's weights, and so his results"
    measured = f"the weights differ in {outcomes.unequal} programs"
    findings = [Finding(claim, _PAPER, "equivalent", measured, not outcomes.unequal)]
    for (method, search), models, distances, quick in zip(METHODS, *outcomes[:3], strict=True):
        holds = bool(models.min() >= 0.995)
        findings.append(
            Finding(
                f"{method}, {search}: global-minimum ratio (to two places) and Hamming distance",
                _PAPER,
                "ratio 1; distance 0",
                f"ratio {models.min():.3f} to {models.max():.3f}; "
                f"mean distance to a model at most {distances.max():.2f}",
                holds,
                "" if holds else _REMARKS[search],
            )
        )
        if search == "descent":
            claim = f"{method}: 99% of descents relax within {_PUBLISHED_SWEEPS} sweeps"
            measured = f"{quick.min():.2%} to {quick.max():.2%} of them"
            holds = bool(quick.min() >= 0.99)
            remark = "" if holds else _REMARKS["slow"]
            findings.append(Finding(claim, _PAPER, "within five sweeps", measured, holds, remark))
    return findings


_REMARKS = {
    "slow": "A chain of rules that runs against the order of update settles one link a sweep.",
    "descent": "The energy has local minima once clauses share atoms. With the fact A and the "
    "rules B ← A and C ← A, and all atoms false, turning A on mends one clause and breaks two, so "
    "descent stays there. Exact weights leave many fields at zero, where a neuron turns on, which "
    "helps in programs that all-true satisfies. The noise of drawn events breaks those ties.",
    "annealing": "One anneal can still end in a local minimum, and the noise of drawn events can "
    "move the lowest state off a model. `hwhop logic` restarts, and checks the clauses.",
}


def _draw(figure: Any, outcomes: Outcomes) -> None:
    figure.set_size_inches(7, 3)
    axes = figure.add_subplot(xlabel="clauses of each length ÷ neurons", ylabel="share of runs")
    axes.axhline(1, color="grey", linestyle=":", label="published")
    for method, shares, marker in zip(METHODS, outcomes.models, "os^x", strict=True):
        axes.plot(RATIOS, shares, marker=marker, label=", ".join(method))
    figure.legend(loc="outside right upper")
