"""Further rounds for a formula that resists: the clauses that runs left failing weigh more.

This lifts the states in which runs were trapped, as in Morris's breakout method (1993). Models
keep the lowest energy, and only the network's weights change, so one bitstream serves all rounds.
"""

from dataclasses import replace

import numpy as np

from hwhop.problems.logic.clause_weights import clause_costs, direct_weights
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.problem import EXACT_SCALE, logic_settings, quantise_terms, sweep_budget
from hwhop.problems.task import Task
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.job import Job, Results

_RUNS = 8
_MOST_ROUNDS = 24
_FEWEST_SWEEPS = 128


class Reweighting:
    """By default the rounds together take as many sweeps as the first task may."""

    def __init__(self, formula: Formula, first: Task) -> None:
        self._clauses, self._first, self._round = formula.short, first, 0
        self._emphasis = np.ones(len(self._clauses.literals))
        budget = sweep_budget(first.job.network)
        self._sweeps = max(budget // (_RUNS * _MOST_ROUNDS), _FEWEST_SWEEPS)
        self.default_rounds = min(budget // (_RUNS * self._sweeps), _MOST_ROUNDS)

    def after(self, results: Results) -> Task | None:
        """The next round's task, unless its weights would outgrow the first one's design."""
        clauses, emphasis, job = self._clauses, self._emphasis, self._first.job
        states = results["state"][:_RUNS, np.abs(clauses.literals) - 1]
        satisfied = (states * np.sign(clauses.literals) > 0).any(axis=2)
        emphasis += ~satisfied.all(axis=0)  # Once more for each clause that any run left failing.
        bits = job.network.weight_bits if job.network.weight_bits <= DEFAULT_WEIGHT_BITS else None
        network, scale, _ = quantise_terms(direct_weights(clauses, emphasis), clauses.neurons, bits)
        if scale != EXACT_SCALE:
            return None
        self._round += 1
        target = -round(scale * float(clause_costs(clauses) @ emphasis))
        settings = logic_settings(network, scale, self._sweeps, restarts=1)
        settings = replace(settings, seed=job.settings.seed, runs=_RUNS, target=target)
        first_run = job.runs + (self._round - 1) * _RUNS
        return Task(Job(network, settings, first_run=first_run), self._first.problem)
