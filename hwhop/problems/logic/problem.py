"""A model of a formula, as a lowest state of a third-order network."""

import math
import textwrap
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.logic.clause_weights import Weights, clause_costs
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.task import Problem, Task
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS, Loss
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.layout import MIN_WEIGHT_BITS, signed_range
from hwhop.spec.logic import LogicNetwork
from hwhop.spec.logic.network import MAX_WEIGHT_BITS, bits_for
from hwhop.spec.restarts import RestartSettings

EXACT_SCALE = 8
"""Every weight that clauses of up to three literals give is a whole number of eighths."""

_INEXACT_RUNS = 32
_WORK = 15 * 10**8
"""About the nanoseconds that the model may spend on a task."""
_SHOWN_CLAUSES = 5
_PLOTTED_NAMES = 64


class LogicAnswer(Solution):
    satisfied: bool
    unsatisfied: int
    """How many clauses fail. `failed_clauses` lists them, counted from 1."""
    failed_clauses: list[int]
    atoms: list[str]
    true_atoms: list[str]
    clauses: int
    runs: int
    satisfied_runs: int
    rounds: int
    """Only if the first runs found no model."""
    weights: list[dict[str, Any]]
    """Only if asked for."""


@dataclass(frozen=True, eq=False)
class LogicProblem(Formula, Problem[LogicAnswer]):
    name: ClassVar[str] = "logic"

    def answer(self, job: AnyJob, results: Results) -> LogicAnswer:
        """Judged by the formula's own clauses, whatever the network's energy says."""
        if results["state"].shape[1] < self.atoms:
            raise InputError("the network has fewer neurons than the formula has atoms")
        states = results["state"][:, : self.atoms]
        failures = [int(self.violated(state).sum()) for state in states]
        state = states[int(np.argmin(failures))]
        failed = np.flatnonzero(self.violated(state))
        values = {
            "satisfied": not failed.size,
            "unsatisfied": failed.size,
            "state": state,
            "atoms": list(self.labels),
            "true_atoms": self._named(state > 0),
            "clauses": len(self.sizes),
            "failed_clauses": (failed + 1).tolist(),
            "runs": len(results),
            "satisfied_runs": failures.count(0),
            **work_done(results),
        }
        lines = [self._verdict(failed), *self._assignment(state)]
        return LogicAnswer(
            values, "\n".join(lines), not failed.size, partial(self._plot, state=state)
        )

    def _named(self, chosen: NDArray[np.bool_]) -> list[str]:
        return [self.labels[atom] for atom in np.flatnonzero(chosen)]

    def _verdict(self, failed: NDArray[np.intp]) -> str:
        total = len(self.sizes)
        if not failed.size:
            return f"found a model: {total:,} of {total:,} clauses hold"
        shown = [f"  clause {c + 1}: {self.clause_text(c)}" for c in failed[:_SHOWN_CLAUSES]]
        if failed.size > _SHOWN_CLAUSES:
            shown.append("  ...")
        return "\n".join(
            [
                "no model was found, which does not show that there is none; "
                "more --runs or --rounds may find one",
                f"the best state fails {failed.size:,} of {total:,} clauses:",
                *shown,
            ]
        )

    def _assignment(self, state: NDArray[np.int8]) -> list[str]:
        wrap = partial(textwrap.fill, width=100, subsequent_indent=" " * 7, break_on_hyphens=False)
        return [
            wrap(f"{title:7}" + (" ".join(self._named(chosen)) or "(none)"), break_long_words=False)
            for title, chosen in (("true:", state > 0), ("false:", state <= 0))
        ]

    def _plot(self, figure: Any, state: NDArray[np.int8]) -> None:
        figure.set_size_inches(8, 4.5)
        atoms, clauses = figure.subplots(2, height_ratios=[1, 3])
        atoms.imshow([state], cmap="binary", vmin=-1, vmax=1, aspect="auto")
        atoms.set(title="atoms (black is true)", yticks=[])
        if self.atoms <= _PLOTTED_NAMES:
            atoms.set_xticks(range(self.atoms), self.labels, rotation=90, fontsize=7)
        counts = np.bincount(self.true_literals(state), minlength=2)
        colours = ["tab:red"] + ["tab:blue"] * (len(counts) - 1)
        clauses.bar_label(clauses.bar(range(len(counts)), counts, color=colours))
        clauses.set(xlabel="true literals in a clause (0 is a failure)", ylabel="clauses")
        clauses.locator_params(integer=True)


def quantise_terms(
    weights: Weights, neurons: int, weight_bits: int | None = None
) -> tuple[LogicNetwork, float, Loss]:
    """The network, its integer units in one violated clause, and what rounding lost.

    Without `weight_bits`, weights that are exact in more than eight bits get as many as they need.
    """
    eighths = weights.values * EXACT_SCALE
    needed = bits_for(np.rint(eighths).astype(np.int64))
    if weight_bits is None:
        weight_bits = min(max(needed, DEFAULT_WEIGHT_BITS), MAX_WEIGHT_BITS)
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    scale: float = EXACT_SCALE
    if needed > weight_bits or (eighths != np.rint(eighths)).any():
        scale = signed_range(weight_bits)[1] / float(np.abs(weights.values).max())
    real = weights.values * scale
    fixed = np.rint(real).astype(np.int64)
    network = LogicNetwork(neurons, weights.terms[fixed != 0], fixed[fixed != 0], weight_bits)
    return network, scale, Loss.between(real, fixed, weight_bits)


def sweep_budget(network: LogicNetwork) -> int:
    """N³ sweeps, or as many as take the model a second or two."""
    affordable = _WORK // (4 * network.neurons + len(network.rows.entries) // 2)
    return min(max(network.neurons, 16) ** 3, affordable)


def logic_settings(
    network: LogicNetwork, scale: float, sweeps: int | None, restarts: int | None, share: int = 1
) -> RestartSettings:
    """Short anneals, repeated until a `share`th of the budget is spent."""
    neurons, budget = network.neurons, sweep_budget(network) // share
    if sweeps is None:
        sweeps = max(min(4 * neurons, budget), 64)
    # A flip that violates one more clause meets a field of scale / 2. It is taken with odds of
    # 1 in 14 at first, and at the end about once in four sweeps of the whole network.
    hot, cold = 0.38, 1 / math.log(4 * max(neurons, 40))
    settings = RestartSettings(settle=32).cooled(hot * scale / 2, cold * scale / 2, sweeps, steps=8)
    if restarts is None:
        restarts = min(max(budget // (sweeps + 8), 1), settings.most_restarts)
    return replace(settings, restarts=restarts)


def logic_task(
    formula: Formula,
    weights: Weights,
    *,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    restarts: int | None = None,
) -> Task[LogicAnswer]:
    """Where the energy counts violated clauses, a run stops at its first model.

    With learned or rounded weights no energy marks a model, so many shorter runs are compared.
    """
    clauses = formula.short
    network, scale, loss = quantise_terms(weights, clauses.neurons, weight_bits)
    counts_clauses = weights.exact and scale == EXACT_SCALE and not loss.error
    runs = (1 if counts_clauses else _INEXACT_RUNS) if runs is None else runs
    target = -round(scale * clause_costs(clauses).sum()) if counts_clauses else None
    share = 1 if counts_clauses else 4 * _INEXACT_RUNS
    settings = logic_settings(network, scale, sweeps, restarts, share)
    notes = [str(loss)]
    if auxiliaries := clauses.neurons - formula.atoms:
        notes.append(f"clauses of more than three literals take {auxiliaries:,} auxiliary neurons")
    if not counts_clauses:
        notes.append("these weights only approximate the clauses, so a lowest state may fail some")
    return Task(
        Job(network, replace(settings, seed=seed, runs=runs, target=target)),
        LogicProblem(formula.atoms, formula.literals, formula.sizes, formula.names),
        tuple(notes),
    )
