"""Solving a quadratic problem, with as much effort as it turns out to need."""

from dataclasses import replace
from typing import Annotated

from hwhop.backends.choice import Backend, kept_open
from hwhop.formats.atomic import PathArgument
from hwhop.formats.tables import write_csv
from hwhop.problems.ising.arrays import Kind
from hwhop.problems.ising.planning import planned, planned_for
from hwhop.problems.ising.preparing import Prepared, Request
from hwhop.problems.ising.problem import QuadraticAnswerT, QuadraticProblem
from hwhop.problems.options import OUTPUT, Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.problems.timed import Seconds, with_repeat
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob
from hwhop.spec.options import Flag


class Annealing(Running, total=False):
    """The options of both `maxcut` and `qubo`."""

    kind: Kind
    seconds: Seconds
    seed: Seed
    weight_bits: WeightBits
    runs: Runs
    sweeps: Sweeps
    schedule: Annotated[
        Schedule | None,
        Flag("order of neuron updates (default: sequential, or random if the graph has chains)"),
    ]
    best_only: Annotated[
        bool, Flag("read only the best state back from the sparse array", default=False)
    ]
    output: Annotated[
        PathArgument | None,
        Flag("write the best state, one bit per line", "FILE.csv", names=OUTPUT),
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
    kind, seconds = options.get("kind"), options.get("seconds")
    with kept_open(options) as options:
        backend = Backend.of(options)
        if seconds is None:
            prepared = planned(real, request, kind, backend, persistent=True)
        else:
            prepared = planned_for(seconds, real, request, kind, backend)
        job = _best_only(prepared) if options.get("best_only") else prepared.job
        answer = solve(Task(job, problem, prepared.notes), options)
    if seconds is not None:
        answer = with_repeat(
            answer, kind=job.network.kind, runs=job.runs, sweeps=job.settings.sweeps
        )
    if (output := options.get("output")) is not None:
        write_csv(output, [[int(element > 0)] for element in answer.state.tolist()])
    return answer


def _best_only(prepared: Prepared) -> AnyJob:
    job = prepared.job
    if job.network.kind != "sparse":
        raise InputError("--best-only is for the sparse array; add --kind sparse")
    if not prepared.faithful:
        raise InputError(
            "the array's weights differ from yours, so it cannot tell which run is best; "
            "leave out --best-only"
        )
    return replace(job, settings=replace(job.settings, best_only=True))
