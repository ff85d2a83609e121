"""Running tasks and jobs."""

import logging
from dataclasses import replace
from typing import Any

from hwhop.problems import energy_trace as energy
from hwhop.backends.choice import Backend
from hwhop.formats.atomic import PathArgument
from hwhop.problems.task import Answer, Task

log = logging.getLogger("hwhop")


def solve(
    task: Task,
    *,
    save: PathArgument | None = None,
    plot: PathArgument | None = None,
    energy_trace: bool = False,
    **where: Any,
) -> Answer:
    """Run a task and decode its results. `where` holds the fields of `Backend`."""
    backend = Backend(**where)
    if plot is not None:
        from hwhop.formats.figures import check_plot, save_plot

        check_plot(plot)
    if energy_trace:
        energy.require_energy_trace(task.job)
    for note in task.notes:
        log.info(note)
    if save is not None:
        from hwhop.problems.saved import save_task

        save_task(task, save)
    results = backend.run(task.job)
    answer = task.problem.answer(task.job, results)
    wanted = energy_trace or plot is not None
    if wanted and energy.has_energy_trace(task.job) and not results.interrupted:
        answer = energy.with_energy_trace(answer, task.job, results, keep=energy_trace)
    values = answer.values | {"notes": list(task.notes)}
    if results.interrupted:
        log.warning("interrupted: this is the best that had been reached")
        values["interrupted"] = True
    if plot is not None:
        save_plot(answer.plot, plot)
    return replace(answer, values=values, results=results)
