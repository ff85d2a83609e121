"""Running a task, and saving and drawing what the user asked for."""

import logging
from dataclasses import replace

from hwhop.backends.choice import Backend
from hwhop.problems.energy_trace import has_energy_trace, require_energy_trace, with_energy_trace
from hwhop.problems.options import Running
from hwhop.problems.task import SolutionT, Task

log = logging.getLogger("hwhop")


def solve(task: Task[SolutionT], running: Running) -> SolutionT:
    """Run a task and decode its results."""
    backend = Backend.of(running)
    plot, keep_trace = running.get("plot"), running.get("energy_trace", False)
    if plot is not None:
        from hwhop.formats.figures import check_plot, save_plot

        check_plot(plot)
    if keep_trace:
        require_energy_trace(task.job)
    for note in task.notes:
        log.info(note)
    if (save := running.get("save")) is not None:
        from hwhop.problems.saved import save_task

        save_task(task, save)
    results = backend.run(task.job)
    answer = task.problem.answer(task.job, results)
    if (keep_trace or plot is not None) and has_energy_trace(task.job) and not results.interrupted:
        answer = with_energy_trace(answer, task.job, results, keep=keep_trace)
    values = answer.values | {"notes": list(task.notes)}
    if results.interrupted:
        log.warning("interrupted: this is the best answer so far")
        values["interrupted"] = True
    if plot is not None:
        save_plot(answer.plot, plot)
    return replace(answer, values=values, results=results)
