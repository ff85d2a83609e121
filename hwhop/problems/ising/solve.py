"""Solving a quadratic problem, with as much effort as it turns out to need."""

from typing import Annotated

from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import write_csv
from hwhop.problems.ising.preparing import Request, prepare, with_enough_effort
from hwhop.problems.ising.problem import QuadraticAnswerT, QuadraticProblem
from hwhop.problems.options import OUTPUT, Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.options import Flag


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
    request = Request(
        seed=options.get("seed", 0),
        weight_bits=options.get("weight_bits"),
        runs=options.get("runs"),
        sweeps=options.get("sweeps"),
        schedule=options.get("schedule"),
    )
    real = problem.network()
    prepared = prepare(real, request)
    if request.leaves_effort_open:
        prepared = with_enough_effort(prepared, real)
    task = Task(prepared.job, problem, prepared.notes)
    answer = solve(task, options)
    if (output := options.get("output")) is not None:
        write_csv(output, [[int(element > 0)] for element in answer.state.tolist()])
    return answer
