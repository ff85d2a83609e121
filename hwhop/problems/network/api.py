"""`hwhop.load` and `hwhop.run`."""

import logging
import os
from typing import Annotated, Any, Literal, Unpack, cast, get_args

from numpy.typing import ArrayLike

from hwhop.backends.choice import Backend, kept_open
from hwhop.formats.atomic import PathArgument
from hwhop.formats.reading import Reading
from hwhop.formats.reading import Source as Weights
from hwhop.problems.answer import AnySolution, Solution
from hwhop.problems.ising.arrays import asked_kind, on_array
from hwhop.problems.network.files import read_network, read_starts
from hwhop.problems.network.graded import graded_task
from hwhop.problems.network.problem import raw_task
from hwhop.problems.network.retuning import retuned
from hwhop.problems.network.twin import Gain, Twin, solve_graded
from hwhop.problems.options import OUTPUT, Running, Runs, Sweeps, WeightBits
from hwhop.problems.saved import is_saved_task, load_task
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.spec.network import Network, States
from hwhop.spec.options import Argument, Flag, Keyword, given, public, refuse

log = logging.getLogger("hwhop")

NetworkKind = Literal["bipolar", "sparse", "graded"]
Source = Task | Network | Weights

_OWN = "for weights of your own"


class _Options(Running, Reading, total=False):
    """Where a network runs, and how its table is read."""


@public
def load(path: Annotated[PathArgument, Keyword("a `.hwhop` file")]) -> Task:
    """The network, settings and problem of a saved file, for `run`, `generate` and the rest."""
    return load_task(path)


@public
def run(
    source: Annotated[
        Source,
        Argument(
            "a .hwhop file, or weights as CSV or .npy",
            "FILE",
            python="or what `load` gives, a `Network` or a matrix",
        ),
    ],
    *,
    starts: Annotated[
        ArrayLike | PathArgument | None,
        Flag("a table of starting states, one per row; or, for a saved memory, a picture", "FILE"),
    ] = None,
    seed: Annotated[
        int | None, Flag("seed of the random numbers (default: as saved, or 0)", "N")
    ] = None,
    weight_bits: WeightBits = None,
    runs: Runs = None,
    sweeps: Sweeps = None,
    schedule: Annotated[Schedule | None, Flag("order of neuron updates")] = None,
    restarts: Annotated[int | None, Flag("anneals per run", "N")] = None,
    output: Annotated[
        PathArgument | None,
        Flag("write the resulting image of a saved cellular network", "IMAGE", names=OUTPUT),
    ] = None,
    kind: Annotated[
        NetworkKind | None,
        Flag(
            "kind of array to run on (default: as saved, or the board's; else bipolar, or sparse "
            "for a large sparse network)"
        ),
    ] = None,
    biases: Annotated[
        ArrayLike | PathArgument | None,
        Flag("a table with one bias per neuron", "FILE", group=_OWN),
    ] = None,
    states: Annotated[
        States | None,
        Flag("neuron states: bipolar is ±1 (the default), binary is 0 and 1", group=_OWN),
    ] = None,
    temperatures: Annotated[
        tuple[float, float] | None,
        Flag(
            "first and last temperature of the anneal, in units of energy",
            ("FIRST", "LAST"),
            group=_OWN,
        ),
    ] = None,
    gain: Gain = None,
    twin: Twin = False,
    self_weights: Annotated[ArrayLike | None, Keyword("the diagonal of a graded network")] = None,
    **running: Unpack[_Options],
) -> AnySolution:
    """Run a saved task, or a network of your own.

    A task runs as it was saved, except for the options given. A network descends from `starts` if
    there are any, and else anneals from random states. On the graded array it relaxes with tanh
    neurons, or sigmoid ones if its states are binary, and `starts` are rows of outputs.
    """
    subject = read_subject(source, biases, states, running)
    if starts is not None:
        starts = read_starts(starts, subject)
    graded_only = {"gain": gain, "twin": twin, "self_weights": self_weights}
    annealing: dict[str, Any] = {"schedule": schedule, "restarts": restarts}
    effort = given({"seed": seed, "runs": runs, "sweeps": sweeps})
    if isinstance(subject, Task):
        refuse(graded_only, "does not apply to a saved network; leave it out")
        refuse({"temperatures": temperatures}, "cannot be changed in a saved network; leave it out")
        _require_as_saved(subject, kind, weight_bits)
        task = retuned(subject, starts=starts, **effort, **given(annealing))
        with kept_open(running) as running:
            backend = Backend.of(running)
            if kind == "sparse" or (kind is None and asked_kind(None, backend) == "sparse"):
                task = on_array(task, "sparse", backend)
            return cast(AnySolution, _solve_and_write(task, output, running))
    require_choice("the kind of array for a network", kind or "bipolar", get_args(NetworkKind))
    effort |= given({"weight_bits": weight_bits})
    annealing = given(annealing | {"temperatures": temperatures})
    if kind == "graded":
        refuse(annealing | {"output": output}, "does not apply to the graded array; leave it out")
        real = RealNetwork.of(subject, 0 if self_weights is None else self_weights)
        task = graded_task(real, starts, gain=gain, **effort)
        return cast(AnySolution, solve_graded(task, real, running, twin=twin))
    refuse(graded_only, f"does not apply to the {kind or 'bipolar'} array; leave it out")
    with kept_open(running) as running:
        backend = Backend.of(running)
        task = raw_task(subject, starts, kind=kind, backend=backend, **effort, **annealing)
        return cast(AnySolution, _solve_and_write(task, output, running))


def read_subject(
    source: Source,
    biases: ArrayLike | PathArgument | None = None,
    states: str | None = None,
    reading: Reading | None = None,
) -> Task | Network:
    """A saved task, or a network. `biases`, `states` and `reading` are for a table of weights."""
    if isinstance(source, str | os.PathLike) and is_saved_task(source):
        source = load_task(source)
    if isinstance(source, Task | Network):
        for_tables = {name: (reading or {}).get(name) for name in Reading.__annotations__}
        for_tables |= {"biases": biases, "states": states}
        refuse(for_tables, "is for a table of weights; leave it out")
        return source
    return read_network(source, biases, states or "bipolar", reading)


def _require_as_saved(task: Task, kind: str | None, weight_bits: int | None) -> None:
    network = task.job.network
    if kind not in (None, network.kind) and (network.kind, kind) != ("bipolar", "sparse"):
        log.warning(f"a saved network keeps its kind, so this runs on the {network.kind} array")
    if weight_bits not in (None, getattr(network, "weight_bits", None)):
        raise InputError("a saved network is already quantised; save it again with --weight-bits")


def _solve_and_write(
    task: Task[Solution], output: PathArgument | None, running: Running
) -> Solution:
    if output is None:
        return solve(task, running)
    from hwhop.formats.images import check_image_name, write_ink
    from hwhop.problems.cellular.problem import CellularProblem

    if not isinstance(task.problem, CellularProblem):
        raise InputError("only a saved cellular network gives an image; leave out -o")
    check_image_name(output)
    answer = solve(task, running)
    write_ink(output, task.problem.ink(answer.results["state"][0]))
    return answer
