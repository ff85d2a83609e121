"""`hwhop.tsp`."""

import logging
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Literal, Unpack, get_args

from numpy.typing import ArrayLike

from hwhop.backends.choice import Backend
from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import save_plot
from hwhop.problems.network.twin import GRADED, Gain, Twin, solve_graded
from hwhop.problems.options import OUTPUT, Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.solve import solve
from hwhop.problems.tsp import graded
from hwhop.problems.tsp.anneal import require_solvable, tsp_task
from hwhop.problems.tsp.cities import Cities, require_readable
from hwhop.problems.tsp.files import read_cities
from hwhop.problems.tsp.penalty import least_penalty
from hwhop.problems.tsp.problem import TspAnswer, tour_answer
from hwhop.problems.tsp.tsplib import read_tour, write_tour
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.options import Argument, Flag, given, public, refuse

log = logging.getLogger("hwhop")

Method = Literal["anneal", "graded"]
CitiesSource = PathArgument | ArrayLike | Cities


@public
def tsp(
    cities: Annotated[
        CitiesSource,
        Argument(
            "a TSPLIB file, or a table of coordinates or distances",
            "FILE",
            python="or rows of coordinates, or a square matrix of distances",
        ),
    ],
    *,
    method: Annotated[Method, Flag("anneal bipolar neurons, or relax graded ones")] = "anneal",
    penalty: Annotated[
        float | None,
        Flag(
            "higher gives more valid tours, and lower shorter ones (default: found by trial)", "P"
        ),
    ] = None,
    seed: Seed = 0,
    weight_bits: WeightBits = None,
    runs: Runs = None,
    sweeps: Sweeps = None,
    compare: Annotated[
        PathArgument | None, Flag("measure the tour against this TSPLIB tour", "TOUR")
    ] = None,
    evaluate: Annotated[
        PathArgument | None, Flag("run no network, and only give the length of this tour", "TOUR")
    ] = None,
    output: Annotated[
        PathArgument | None, Flag("write the tour for TSPLIB", "FILE.tour", names=OUTPUT)
    ] = None,
    energy: Annotated[
        graded.Energy | None, Flag("the energy function (default penalty)", group=GRADED)
    ] = None,
    gain: Gain = None,
    twin: Twin = False,
    **running: Unpack[Running],
) -> TspAnswer:
    """A short tour of `cities`. The answer's `tour` counts them from 1."""
    if evaluate is not None:
        outputs = {"compare": compare, "output": output, "save": running.get("save")}
        refuse(outputs, "has no use with --evaluate, which runs no network; leave it out")
        return _evaluated(_cities(cities, require_readable), evaluate, running.get("plot"))
    require_choice("the method", method, get_args(Method))
    cities = _cities(cities, require_solvable)
    known = None if compare is None else tour_answer(cities, read_tour(compare, len(cities)))
    if method == "graded":
        if penalty is not None:
            raise InputError("--penalty is for --method anneal; leave it out")
        real = graded.tsp_network(cities, energy or "penalty")
        effort = given({"seed": seed, "weight_bits": weight_bits, "runs": runs, "sweeps": sweeps})
        task = graded.graded_tsp_task(cities, real, gain=gain, **effort)
        answer = solve_graded(task, real, running, twin=twin)
    else:
        refuse({"--energy": energy, "--gain": gain, "--twin": twin}, "needs --method graded")
        bits = DEFAULT_WEIGHT_BITS if weight_bits is None else weight_bits
        if penalty is None:
            penalty = least_penalty(
                cities, Backend(threads=running.get("threads")).run, bits, sweeps
            )
            log.info(f"trial runs on the model set the penalty to {penalty}")
        task = tsp_task(
            cities, penalty=penalty, seed=seed, weight_bits=bits, runs=runs, sweeps=sweeps
        )
        answer = solve(task, running)
        answer = replace(answer, values=answer.values | {"penalty": penalty})
    if output is not None and answer.ok:
        write_tour(output, answer.tour, answer.length)
    return answer if known is None or not answer.ok else _compared(answer, known.length, compare)


def _compared(answer: TspAnswer, known: float, file: PathArgument | None) -> TspAnswer:
    excess = (answer.length - known) / (abs(known) or 1)
    return replace(
        answer,
        values=answer.values | {"reference_length": known, "excess": excess},
        text=f"{answer.text}\n{excess:+.2%} against the {known:.10g} of {file}",
    )


def _evaluated(cities: Cities, tour: PathArgument, plot: PathArgument | None) -> TspAnswer:
    answer = tour_answer(cities, read_tour(tour, len(cities)))
    if plot is not None:
        save_plot(answer.plot, plot)
    return answer


def _cities(source: CitiesSource, check_count: Callable[[int], None]) -> Cities:
    if isinstance(source, str | os.PathLike):
        return read_cities(source, check_count)
    return source if isinstance(source, Cities) else Cities.from_array(source)
