"""`hwhop.tsp`."""

import logging
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from hwhop.problems.network.twin import graded_tsp
from hwhop.problems.solve import solve
from hwhop.backends.choice import Backend
from hwhop.formats.atomic import PathArgument
from hwhop.problems.tsp.files import read_cities
from hwhop.formats.figures import save_plot
from hwhop.problems.tsp.tsplib import read_tour, write_tour
from hwhop.problems.tsp.cities import Cities, require_readable
from hwhop.problems.task import Answer
from hwhop.problems.tsp.problem import require_solvable, tour_answer, tsp_task
from hwhop.problems.tsp.penalty import least_penalty
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.errors import InputError, require_choice

log = logging.getLogger("hwhop")

METHODS = ("anneal", "graded")


def tsp(
    cities: Any,
    *,
    method: str = "anneal",
    penalty: float | None = None,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    compare: PathArgument | None = None,
    output: PathArgument | None = None,
    **options: Any,
) -> Answer:
    """A short tour of `cities`: a file, rows of coordinates or a square matrix of distances.

    The answer has `valid`, `tour` (from 1), `length`, `runs` and `valid_runs`. Without a
    `penalty`, trial runs on the model find one. `compare` names a TSPLIB tour to measure the answer
    against, and `output` one to write.
    """
    require_choice("the method", method, METHODS)
    cities = _cities(cities, require_solvable)
    known = None if compare is None else tour_answer(cities, read_tour(compare, len(cities)))
    tuning: dict[str, Any] = {"seed": seed, "runs": runs, "sweeps": sweeps}
    if method == "anneal":
        bits = DEFAULT_WEIGHT_BITS if weight_bits is None else weight_bits
        answer = _anneal(cities, penalty, tuning | {"weight_bits": bits}, options)
    elif penalty is None:
        answer = graded_tsp(cities, weight_bits=weight_bits, **tuning, **options)
    else:
        raise InputError("--penalty is for --method anneal; leave it out")
    if output is not None and answer.ok:
        write_tour(output, answer.tour, answer.length)
    if known is None or not answer.ok:
        return answer
    excess = (answer.length - known.length) / (abs(known.length) or 1)
    return replace(
        answer,
        values=answer.values | {"reference_length": known.length, "excess": excess},
        text=f"{answer.text}\n{excess:+.2%} against the {known.length:.10g} of {compare}",
    )


def _anneal(
    cities: Cities, penalty: float | None, tuning: dict[str, Any], options: dict[str, Any]
) -> Answer:
    if misplaced := options.keys() & {"energy", "gain", "twin"}:
        raise InputError(f"--{min(misplaced)} needs --method graded")
    if penalty is None:
        trial = Backend(threads=options.get("threads")).run
        penalty = least_penalty(cities, trial, tuning["weight_bits"], tuning["sweeps"])
        log.info(f"trial runs on the model set the penalty to {penalty}")
    answer = solve(tsp_task(cities, penalty=penalty, **tuning), **options)
    return replace(answer, values=answer.values | {"penalty": penalty})


def evaluate_tour(cities: Any, tour: PathArgument, plot: PathArgument | None = None) -> Answer:
    """The length of the tour in a file. No network is run, so there may be many more cities."""
    cities = _cities(cities, require_readable)
    answer = tour_answer(cities, read_tour(tour, len(cities)))
    if plot is not None:
        save_plot(answer.plot, plot)
    return answer


def _cities(given: Any, check_count: Callable[[int], None]) -> Cities:
    if isinstance(given, str | os.PathLike):
        return read_cities(given, check_count)
    return given if isinstance(given, Cities) else Cities.from_array(given)
