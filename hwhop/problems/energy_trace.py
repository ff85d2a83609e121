"""The energy after each sweep of a bipolar or sparse run, as numbers and under a plot."""

from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import energy_trace
from hwhop.formats.figures import Drawing
from hwhop.problems.answer import Answer
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Results

AnswerT = TypeVar("AnswerT", bound=Answer)

_PANEL_INCHES = 2.0
_MOST_POINTS = 4000
_MOST_LISTED = 10
_SHORT_TRACE = 40
"""A trace of fewer points is drawn whole, with a dot for each."""


def has_energy_trace(job: AnyJob) -> bool:
    return job.network.kind in ("bipolar", "sparse")


def require_energy_trace(job: AnyJob) -> None:
    if not has_energy_trace(job):
        raise InputError(f"the {job.network.kind} array gives no energy trace; leave it out")


def with_energy_trace(answer: AnswerT, job: AnyJob, results: Results, *, keep: bool) -> AnswerT:
    """Draw the trace of the run that gave the answer under its plot and, with `keep`, return it.

    `energy_trace` has rows of a sweep's number and the energy after it, in the user's units.
    """
    run = _answering_run(answer, results)
    sweeps_made = int(results["sweeps"][run]) if "sweeps" in results else job.settings.sweeps
    sweeps, energies = energy_trace(job, run, sweeps_made)
    trace = np.column_stack([sweeps, job.network.scale * energies + job.network.offset])
    answer = replace(answer, plot=partial(_plot, above=answer.plot, trace=trace, run=run))
    if not keep:
        return answer
    values = answer.values | {"energy_trace": trace}
    return replace(answer, values=values, text=f"{answer.text}\n{_listed(trace, run)}")


def _listed(trace: NDArray[Any], run: int) -> str:
    shown = _evenly_spread(len(trace), _MOST_LISTED)
    lines = [f"  sweep {sweep:,.0f}: {energy:.7g}" for sweep, energy in trace[shown]]
    more = f" (--json has all {len(trace):,} points)" if len(shown) < len(trace) else ""
    return "\n".join([f"energy of run {run}{more}:", *lines])


def _evenly_spread(count: int, most: int) -> NDArray[np.int64]:
    """Up to `most` places among `count`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(np.int64))


def _answering_run(answer: Answer, results: Results) -> int:
    """The first run that ended in the answer's state."""
    state = np.ravel(answer.values["state"]) > 0
    return int(((results["state"] > 0) == state).all(axis=1).argmax())


def _plot(figure: Any, above: Drawing | None, trace: NDArray[Any], run: int) -> None:
    if above is None:
        figure.set_size_inches(6, _PANEL_INCHES + 1)
        axes = figure.subplots()
    else:
        # The problem draws as if it had the figure to itself, and is then moved up.
        above(figure)
        width, height = figure.get_size_inches()
        width, height = max(width, 4.5), height + _PANEL_INCHES
        figure.set_size_inches(width, height)
        figure.get_layout_engine().set(
            rect=(0, _PANEL_INCHES / height, 1, 1 - _PANEL_INCHES / height)
        )
        inches = np.array([0.9, 0.5, width - 1.05, _PANEL_INCHES - 0.65])
        axes = figure.add_axes(inches / [width, height, width, height])
    shown = _evenly_spread(len(trace), _MOST_POINTS)
    if len(trace) >= _SHORT_TRACE:
        # The first sweeps fall so far from a random start that the rest would look flat.
        shown = shown[shown > 2]
    axes.plot(*trace[shown].T, linewidth=1, marker="." if len(shown) < _SHORT_TRACE else "")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel=f"sweep of run {run}", ylabel="energy")
