"""`hwhop.tsp`."""

from dataclasses import replace
from typing import Annotated, Unpack

from hwhop.backends.choice import Backend, kept_open
from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import save_plot
from hwhop.formats.reading import Reading, Source
from hwhop.problems.ising.arrays import ArrayKind
from hwhop.problems.network.twin import GRADED, Gain, Twin
from hwhop.problems.options import OUTPUT, Running, Runs, Seed, Sweeps, WeightBits
from hwhop.problems.timed import Seconds, check_seconds
from hwhop.problems.tsp import graded, methods
from hwhop.problems.tsp.anneal import require_solvable
from hwhop.problems.tsp.cities import Cities, require_readable
from hwhop.problems.tsp.files import read_cities
from hwhop.problems.tsp.problem import Method, TspAnswer, tour_answer
from hwhop.problems.tsp.tsplib import read_tour, write_tour
from hwhop.spec.errors import InputError
from hwhop.spec.options import Argument, Flag, public, refuse


class _Options(Running, Reading, total=False):
    """Where the problem runs, and how its table is read."""


@public
def tsp(
    cities: Annotated[
        Source | Cities,
        Argument(
            "a TSPLIB file, or a table of coordinates, distances or roads",
            "FILE",
            python="or an array, a DataFrame, a networkx graph or {(i, j): distance}",
        ),
    ],
    *,
    method: Annotated[
        Method | None,
        Flag(
            "anneal N² bipolar neurons, relax N² graded ones, or permute segments of the tour "
            f"(default: the board's; else anneal up to {methods.MOST_CLASSIC} cities, and "
            "permutation above)"
        ),
    ] = None,
    kind: Annotated[
        ArrayKind | None,
        Flag("kind of array for --method anneal (default: the board's, else bipolar)"),
    ] = None,
    penalty: Annotated[
        float | None,
        Flag(
            "constraint penalty for --method anneal: higher gives more valid tours, lower gives "
            "shorter ones (default: found by trial runs)",
            "P",
        ),
    ] = None,
    seed: Seed = 0,
    weight_bits: WeightBits = None,
    runs: Runs = None,
    sweeps: Sweeps = None,
    seconds: Seconds = None,
    compare: Annotated[
        PathArgument | None, Flag("compare the length with that of this TSPLIB tour", "TOUR")
    ] = None,
    evaluate: Annotated[
        PathArgument | None, Flag("only print the length of this tour; run no network", "TOUR")
    ] = None,
    output: Annotated[
        PathArgument | None, Flag("write the tour in TSPLIB format", "FILE.tour", names=OUTPUT)
    ] = None,
    energy: Annotated[
        graded.Energy | None, Flag("the energy function (default penalty)", group=GRADED)
    ] = None,
    gain: Gain = None,
    twin: Twin = False,
    **running: Unpack[_Options],
) -> TspAnswer:
    """A short tour of `cities`. The answer's `tour` counts them from 1."""
    if evaluate is not None:
        outputs = {"compare": compare, "output": output, "save": running.get("save")}
        refuse(outputs, "has no use with --evaluate, which runs no network; leave it out")
        cities = read_cities(cities, require_readable, running)
        return _evaluated(cities, evaluate, running.get("plot"))
    if seconds is not None:
        check_seconds(seconds, sweeps)
    own_options: dict[Method, dict[str, object]] = {
        "graded": {"--energy": energy, "--gain": gain, "--twin": twin},
        "anneal": {
            "--kind": kind,
            "--penalty": penalty,
            "--energy-trace": running.get("energy_trace"),
        },
    }
    with kept_open(running) as running:
        backend = Backend.of(running)
        board = backend.board_design()
        method = methods.named_method(method, own_options, board)
        classic = method in ("anneal", "graded")
        cities = read_cities(cities, require_solvable if classic else require_readable, running)
        known = None if compare is None else _reference(cities, compare)
        method = method or methods.usual_method(len(cities), running.get("lanes"))
        if method == "graded":
            solver = methods.graded_solver(cities, weight_bits, energy, gain, twin)
        elif method == "anneal":
            solver = methods.anneal_solver(cities, weight_bits, kind, penalty, sweeps, backend)
        else:
            solver = methods.permutation_solver(cities, weight_bits, board)
        if seconds is None:
            answer = solver.answer(running, seed, runs, sweeps)
        else:
            answer = solver.answer_within(seconds, running, seed, runs)
    if output is not None and answer.ok:
        write_tour(output, answer.tour, answer.length)
    return answer if known is None or not answer.ok else _compared(answer, known, compare)


def _reference(cities: Cities, file: PathArgument) -> float:
    known = tour_answer(cities, read_tour(file, len(cities)))
    if not known.ok:
        raise InputError(f"{known.text}; compare with another", file)
    return known.length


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
