"""`hwhop.logic`."""

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, Unpack, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import save_plot
from hwhop.problems.answer import work_done
from hwhop.problems.logic.clause_weights import (
    Weights,
    counted_events,
    direct_weights,
    drawn_events,
    every_event,
    hebbian_weights,
)
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.files import read_events, read_formula
from hwhop.problems.logic.problem import LogicAnswer, logic_task
from hwhop.problems.logic.reweighting import Reweighting
from hwhop.problems.options import Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.saved import save_task
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import Results
from hwhop.spec.options import Argument, Flag, public

log = logging.getLogger("hwhop")

Learning = Literal["direct", "hebbian"]
LEARNING: tuple[Learning, ...] = get_args(Learning)
_MOST_ROUNDS = 10_000


@public
def logic(
    formula: Annotated[
        PathArgument | Iterable[Sequence[int]] | Formula,
        Argument(
            "clauses such as `a :- b, c.`, or DIMACS CNF",
            "FILE",
            python="or lists of literals such as [[1, -2], [2]]",
        ),
    ],
    *,
    learning: Annotated[
        Learning | None,
        Flag(
            "direct: compute the weights from the clauses (the default); hebbian: learn them from "
            "events that satisfy the clauses"
        ),
    ] = None,
    events: Annotated[
        PathArgument | ArrayLike | None,
        Flag("learn from these events", "FILE.csv", python="or rows with a truth value per atom"),
    ] = None,
    draws: Annotated[int | None, Flag("learn from N random events for each clause", "N")] = None,
    weights: Annotated[bool, Flag("show the weights too")] = False,
    seed: Seed = 0,
    weight_bits: WeightBits = None,
    runs: Runs = None,
    sweeps: Sweeps = None,
    restarts: Annotated[int | None, Flag("maximum anneals per run", "N")] = None,
    rounds: Annotated[
        int | None, Flag("maximum retries, with more weight on the failing clauses", "N")
    ] = None,
    **running: Unpack[Running],
) -> LogicAnswer:
    """Look for a model of `formula`.

    Without `events` or `draws`, Hebbian learning sees each event that obeys a clause once.
    """
    if isinstance(formula, str | os.PathLike):
        formula = read_formula(formula)
    elif not isinstance(formula, Formula):
        formula = Formula.from_clauses(formula)
    learned = _learn(formula, learning, events, draws, seed)
    task = logic_task(
        formula,
        learned,
        seed=seed,
        weight_bits=weight_bits,
        runs=runs,
        sweeps=sweeps,
        restarts=restarts,
    )
    if rounds is not None:
        require_range("the number of rounds", rounds, 0, _MOST_ROUNDS)
    elif sweeps is not None or restarts is not None:
        rounds = 0
    answer = solve(task, running)
    if not answer.ok and task.job.settings.target is not None and rounds != 0:
        answer = _reweighted_rounds(formula, task, answer, rounds, running)
    return _with_weights(answer, formula, learned) if weights else answer


def _reweighted_rounds(
    formula: Formula, task: Task, first: LogicAnswer, rounds: int | None, running: Running
) -> LogicAnswer:
    """The best answer of all rounds, whose task is the one saved. Its counters cover them all."""
    reweighting, answers = Reweighting(formula, task), [first]
    answer, chosen = first, task
    writing_nothing: Running = {**running, "save": None, "plot": None}
    for _ in range(reweighting.default_rounds if rounds is None else rounds):
        results = answers[-1].results
        if answers[-1].ok or results.interrupted or not (later := reweighting.after(results)):
            break
        answers.append(solve(later, writing_nothing))
        if answers[-1].unsatisfied < answer.unsatisfied:
            answer, chosen = answers[-1], later
    if len(answers) > 1:
        log.info(f"the first runs found no model; {len(answers) - 1} reweighted rounds followed")
    if chosen is not task and (save := running.get("save")) is not None:
        save_task(chosen, save)
    if chosen is not task and (plot := running.get("plot")) is not None:
        save_plot(answer.plot, plot)
    totals = work_done(Results.join([each.results for each in answers]))
    history = {"rounds": len(answers) - 1, "notes": first.notes}
    if "interrupted" in answers[-1].values:
        history["interrupted"] = True
    return replace(answer, values=answer.values | totals | history)


def _learn(
    formula: Formula, learning: str | None, events: Any, draws: int | None, seed: int
) -> Weights:
    has_events = events is not None or draws is not None
    learning = learning or ("hebbian" if has_events else "direct")
    require_choice("the learning rule", learning, LEARNING)
    if (events is not None and draws is not None) or (has_events and learning == "direct"):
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


def _with_weights(answer: LogicAnswer, formula: Formula, learned: Weights) -> LogicAnswer:
    auxiliaries = [f"#{n + 1}" for n in range(formula.short.neurons - formula.atoms)]
    couplings = learned.couplings([*formula.labels, *auxiliaries])
    lines = [f"J({', '.join(names)}) = {value:g}" for names, value in couplings]
    listed = [{"atoms": names, "weight": value} for names, value in couplings]
    return replace(
        answer, values=answer.values | {"weights": listed}, text="\n".join([*lines, answer.text])
    )
