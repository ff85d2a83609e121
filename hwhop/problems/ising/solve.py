"""Solving a quadratic problem, with as much effort as it turns out to need."""

from dataclasses import replace
from typing import Annotated

from hwhop.backends.model import run_model
from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import write_csv
from hwhop.problems.ising.problem import QuadraticAnswerT, QuadraticProblem
from hwhop.problems.ising.settings import doubled
from hwhop.problems.options import OUTPUT, Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.options import Flag

_AGREEMENT = 0.25


class Annealing(Running, total=False):
    """The options of both `maxcut` and `qubo`."""

    seed: Seed
    weight_bits: WeightBits
    runs: Runs
    sweeps: Sweeps
    schedule: Annotated[
        Schedule | None, Flag("order of updates (default: sequential; random on chains)")
    ]
    output: Annotated[
        PathArgument | None, Flag("write the state, a bit a line", "FILE.csv", names=OUTPUT)
    ]


def solve_quadratic(
    problem: QuadraticProblem[QuadraticAnswerT], options: Annealing
) -> QuadraticAnswerT:
    runs, sweeps = options.get("runs"), options.get("sweeps")
    task = problem.task(
        seed=options.get("seed", 0),
        weight_bits=options.get("weight_bits"),
        runs=runs,
        sweeps=sweeps,
        schedule=options.get("schedule"),
    )
    if runs is None and sweeps is None:
        task = _with_enough_effort(task)
    answer = solve(task, options)
    if (output := options.get("output")) is not None:
        write_csv(output, [[int(element > 0)] for element in answer.state.tolist()])
    return answer


def _with_enough_effort(task: Task[QuadraticAnswerT]) -> Task[QuadraticAnswerT]:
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
