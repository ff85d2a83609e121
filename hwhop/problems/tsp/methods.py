"""The three ways to a tour, behind one interface, and the choice among them."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, get_args

from hwhop.backends.choice import Backend
from hwhop.backends.model import thread_count
from hwhop.problems.ising.arrays import asked_kind, on_array
from hwhop.problems.network.twin import solve_graded
from hwhop.problems.options import Running
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.problems.timed import timed_sweeps, with_repeat
from hwhop.problems.tsp import anneal, graded, permutation
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.effort import shared_out
from hwhop.problems.tsp.penalty import least_penalty
from hwhop.problems.tsp.problem import METHOD_OF_KIND, Method, TspAnswer
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.options import given, refuse
from hwhop.spec.permutation.design import LANE_CHOICES, PermutationDesign

log = logging.getLogger("hwhop")

MOST_CLASSIC = 32
"""No supported board holds the bipolar network of more cities."""


def named_method(
    method: Method | None, options: Mapping[Method, Mapping[str, Any]], board: Design | None
) -> Method | None:
    """The one asked for, else the one whose own `options` were given, else the board's."""
    if method is not None:
        require_choice("the method", method, get_args(Method))
    for owner, own in options.items():
        if any(value is not False for value in given(own).values()):
            method = method or owner
        if method not in (None, owner):
            refuse(own, f"is for --method {owner}, not {method}; leave it out")
    if method is None and board is not None:
        if board.kind not in METHOD_OF_KIND:
            raise InputError(f"the board holds a {board}, which finds no tours; program another")
        method = METHOD_OF_KIND[board.kind]
    return method


def usual_method(count: int, lanes: int | None) -> Method:
    """By the number of cities. Lanes that the permutation array cannot have ask for `anneal`."""
    most_classic = MOST_CLASSIC if lanes in (None, *LANE_CHOICES) else anneal.MAX_TOUR
    return "anneal" if count <= most_classic else "permutation"


@dataclass(frozen=True)
class Solver:
    """`task` takes `seed`, `runs` and `sweeps`, and `group` runs cost about as much as one.

    `found` holds options that trial runs have set.
    """

    task: Callable[..., Task[TspAnswer]]
    usual_sweeps: Callable[[], int]
    group: int = 1
    solve: Callable[[Task[TspAnswer], Running], TspAnswer] = solve
    found: dict[str, Any] = field(default_factory=dict)

    def answer(
        self, running: Running, seed: int, runs: int | None, sweeps: int | None
    ) -> TspAnswer:
        answer = self.solve(self.task(seed=seed, runs=runs, sweeps=sweeps), running)
        return replace(answer, values=answer.values | self.found)

    def answer_within(
        self, seconds: float, running: Running, seed: int, runs: int | None
    ) -> TspAnswer:
        """Time goes into more runs, unless they are given, once each has its usual length."""
        backend = Backend.of(running)
        together = self.group * thread_count(backend.threads) if backend.backend == "model" else 1
        batch = together if runs is None else runs
        sweeps = timed_sweeps(
            lambda sweeps: self.task(seed=seed, runs=batch, sweeps=sweeps).job, seconds, backend
        )
        if runs is None:
            runs, sweeps = shared_out(batch * sweeps, self.usual_sweeps(), batch)
        answer = self.answer(running, seed, runs, sweeps)
        return with_repeat(answer, runs=runs, sweeps=sweeps, **given(self.found))


def permutation_solver(cities: Cities, weight_bits: int | None, board: Design | None) -> Solver:
    annealing = permutation.Annealing.of(cities, weight_bits)
    wanted = annealing.network.weight_bits
    held = board.weight_bits if isinstance(board, PermutationDesign) else wanted
    if weight_bits is None and held < wanted:
        log.warning(
            f"these distances would take {wanted} bits, and the board has {held}; "
            f"the model gives the same answer with --weight-bits {held}"
        )
        annealing = permutation.Annealing.of(cities, held)
    return Solver(
        annealing.task, lambda: permutation.run_sweeps(len(cities)), found={"penalty": None}
    )


def anneal_solver(
    cities: Cities,
    weight_bits: int | None,
    kind: str | None,
    penalty: float | None,
    sweeps: int | None,
    backend: Backend,
) -> Solver:
    sparse = asked_kind(kind, backend) == "sparse"
    bits = DEFAULT_WEIGHT_BITS if weight_bits is None else weight_bits
    if penalty is None:
        penalty = least_penalty(cities, Backend(threads=backend.threads).run, bits, sweeps)
        log.info(f"trial runs on the model set the penalty to {penalty}")
    classic = partial(anneal.tsp_task, cities, penalty=penalty, weight_bits=bits)

    def task(*, seed: int, runs: int | None, sweeps: int | None) -> Task[TspAnswer]:
        bipolar = classic(seed=seed, runs=runs, sweeps=sweeps)
        return on_array(bipolar, "sparse", backend) if sparse else bipolar

    return Solver(
        task, lambda: anneal.effort(len(cities))[1], anneal.BATCH, found={"penalty": penalty}
    )


def graded_solver(
    cities: Cities,
    weight_bits: int | None,
    energy: graded.Energy | None,
    gain: float | tuple[float, float] | None,
    twin: bool,
) -> Solver:
    real = graded.tsp_network(cities, energy or "penalty")
    bits = given({"weight_bits": weight_bits})
    task = partial(graded.graded_tsp_task, cities, real, gain=gain, **bits)
    return Solver(
        task,
        lambda: task().job.settings.steps,
        solve=lambda task, running: solve_graded(task, real, running, twin=twin),
    )
