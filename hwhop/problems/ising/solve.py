"""What `hwhop.maxcut` and `hwhop.qubo` share."""

from dataclasses import replace
from typing import Any

from hwhop.problems.solve import solve
from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import write_csv
from hwhop.backends.model import run_model
from hwhop.problems.ising.problem import QuadraticProblem
from hwhop.problems.ising.settings import doubled
from hwhop.problems.task import Answer, Task

_AGREEMENT = 0.25


def solve_quadratic(
    problem: QuadraticProblem,
    *,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    schedule: str | None = None,
    output: PathArgument | None = None,
    **options: Any,
) -> Answer:
    task = problem.task(
        seed=seed, weight_bits=weight_bits, runs=runs, sweeps=sweeps, schedule=schedule
    )
    if runs is None and sweeps is None:
        task = _with_enough_effort(task)
    answer = solve(task, **options)
    if output is not None:
        write_csv(output, [[int(element > 0)] for element in answer.state.tolist()])
    return answer


def _with_enough_effort(task: Task) -> Task:
    """A small problem can be hard. While few trial runs agree on the lowest energy, try harder."""
    job = task.job
    while more := doubled(job.network, job.settings):
        trial = run_model(job, threads=1)
        if trial.interrupted:
            raise KeyboardInterrupt
        if (trial["energy"] == trial["energy"].min()).mean() >= _AGREEMENT:
            break
        job = replace(job, settings=more)
    if job is task.job:
        return task
    note = f"trial runs on the model disagreed, so the effort was raised to {job.runs:,} runs"
    return Task(job, task.problem, (*task.notes, note))
