"""`hwhop.logic`."""

import logging
import os
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.solve import solve
from hwhop.formats.figures import save_plot
from hwhop.problems.logic.files import read_events, read_formula
from hwhop.problems.saved import save_task
from hwhop.problems.logic.clause_weights import (
    Weights,
    counted_events,
    direct_weights,
    drawn_events,
    every_event,
    hebbian_weights,
)
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.problem import logic_task
from hwhop.problems.logic.reweighting import Reweighting
from hwhop.problems.task import Answer, Task, work_done
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import Results

log = logging.getLogger("hwhop")

LEARNING = ("direct", "hebbian")
_MOST_ROUNDS = 10_000


def logic(
    formula: Any,
    *,
    learning: str | None = None,
    events: Any = None,
    draws: int | None = None,
    weights: bool = False,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    restarts: int | None = None,
    rounds: int | None = None,
    **options: Any,
) -> Answer:
    """Look for a model of `formula`: a file, or lists of literals such as [[1, -2], [2]].

    The answer has `satisfied`, `unsatisfied` (a count of clauses), `state` and `true_atoms`, and
    with `weights` those too. Hebbian learning sees each event that obeys a clause once, or `draws`
    random ones for each clause, or `events`: a file, or rows with a truth value for each atom.
    If the runs find no model, up to `rounds` retries follow, with the failing clauses weighted up.
    """
    if isinstance(formula, str | os.PathLike):
        formula = read_formula(formula)
    elif not isinstance(formula, Formula):
        formula = Formula.from_clauses(formula)
    learned = _learn(formula, learning, events, draws, seed)
    effort = {"runs": runs, "sweeps": sweeps, "restarts": restarts}
    task = logic_task(formula, learned, seed=seed, weight_bits=weight_bits, **effort)
    if rounds is not None:
        require_range("the number of rounds", rounds, 0, _MOST_ROUNDS)
    elif sweeps is not None or restarts is not None:
        rounds = 0
    answer = solve(task, **options)
    if not answer.ok and task.job.settings.target is not None and rounds != 0:
        answer = _go_on(formula, task, answer, rounds, options)
    return _with_weights(answer, formula, learned) if weights else answer


def _go_on(
    formula: Formula, task: Task, first: Answer, rounds: int | None, options: dict[str, Any]
) -> Answer:
    """The best answer of all rounds, whose task is the one saved. Its counters cover them all."""
    reweighting, answers, best = Reweighting(formula, task), [first], (first, task)
    where = {name: value for name, value in options.items() if name not in ("save", "plot")}
    for _ in range(reweighting.default_rounds if rounds is None else rounds):
        results = answers[-1].results
        assert results is not None
        if answers[-1].ok or results.interrupted or not (later := reweighting.after(results)):
            break
        answers.append(solve(later, **where))
        if answers[-1].unsatisfied < best[0].unsatisfied:
            best = answers[-1], later
    answer, chosen = best
    if len(answers) > 1:
        log.info(f"the first runs found no model; {len(answers) - 1} reweighted rounds followed")
    if chosen is not task and options.get("save") is not None:
        save_task(chosen, options["save"])
    if chosen is not task and options.get("plot") is not None:
        save_plot(answer.plot, options["plot"])
    totals = work_done(Results.join([each.results for each in answers if each.results]))
    history = {"rounds": len(answers) - 1, "notes": first.notes}
    if "interrupted" in answers[-1].values:
        history["interrupted"] = True
    return replace(answer, values=answer.values | totals | history)


def _learn(
    formula: Formula, learning: str | None, events: Any, draws: int | None, seed: int
) -> Weights:
    sources = (events is not None) + (draws is not None)
    learning = learning or LEARNING[sources > 0]
    require_choice("the learning rule", learning, LEARNING)
    if sources > (learning == "hebbian"):
        raise InputError("give --events or --draws, but not both, and only for Hebbian learning")
    clauses = formula.short
    if learning == "direct":
        return direct_weights(clauses)
    if events is not None:
        return hebbian_weights(clauses, counted_events(clauses, _obeying(formula, events)))
    if draws is None:
        return hebbian_weights(clauses, every_event(clauses))
    require_range("the number of draws", draws, 1, 10**12)
    require_range("the seed", seed, 0, 2**64 - 1)
    return hebbian_weights(clauses, drawn_events(clauses, draws, seed))


def _obeying(formula: Formula, events: Any) -> NDArray[np.bool_]:
    if isinstance(events, str | os.PathLike):
        events = read_events(events, formula.labels)
    rows = np.asarray(events)
    if rows.shape[1:] != (formula.atoms,) or not np.isin(rows, (-1, 0, 1)).all():
        raise InputError(f"events must be rows of {formula.atoms} values: 0 and 1, or ±1")
    obeying = np.array([not formula.violated(row).any() for row in rows], np.bool_)
    if not obeying.any():
        raise InputError("no event obeys every clause; check which column is which atom")
    if not obeying.all():
        log.warning(
            f"{np.count_nonzero(~obeying):,} of {len(rows):,} events fail a clause and are not "
            f"learned; the first is event {obeying.argmin() + 1}"
        )
    return np.asarray(rows[obeying] > 0)


def _with_weights(answer: Answer, formula: Formula, learned: Weights) -> Answer:
    auxiliaries = [f"#{n + 1}" for n in range(formula.short.neurons - formula.atoms)]
    couplings = learned.couplings([*formula.labels, *auxiliaries])
    lines = [f"J({', '.join(names)}) = {value:g}" for names, value in couplings]
    listed = [{"atoms": names, "weight": value} for names, value in couplings]
    return replace(
        answer, values=answer.values | {"weights": listed}, text="\n".join([*lines, answer.text])
    )
