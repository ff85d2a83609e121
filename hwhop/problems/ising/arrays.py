"""Choosing between the bipolar and the sparse array, and moving a job from one to the other."""

from dataclasses import replace
from typing import Annotated, Literal, get_args

import numpy as np

from hwhop.backends.choice import Backend
from hwhop.problems.ising.settings import has_chains, sparse_seconds
from hwhop.problems.task import SolutionT, Task
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.job import Job
from hwhop.spec.options import Flag
from hwhop.spec.sparse.network import MAX_NEURONS, SparseNetwork
from hwhop.spec.sparse.settings import SparseJob, SparseSettings

ArrayKind = Literal["bipolar", "sparse"]
KINDS: tuple[ArrayKind, ...] = get_args(ArrayKind)
Kind = Annotated[
    ArrayKind | None,
    Flag(
        "kind of array to run on (default: the board's; else bipolar, or sparse for a large "
        "sparse problem)"
    ),
]
BoardKind = Annotated[
    ArrayKind | None, Flag("kind of array to run on (default: the board's, else bipolar)")
]
"""For a problem whose size has no say in the choice."""

LARGEST_BOARD_BITS = 135 * 36 * 1024
"""The block RAM of the Arty A7-100T. No supported board holds more bipolar weights."""

_MUCH_FASTER = 3
_SECONDS_WORTH_A_NOTE = 0.25
_CHAIN_LAZINESS = 1


def asked_kind(kind: str | None, backend: Backend) -> str | None:
    """The user's choice, or else the board's array. None leaves the choice open."""
    if kind is not None:
        require_choice("the kind of array", kind, KINDS)
        return kind
    design = backend.board_design()
    if design is None:
        return None
    return "sparse" if design.kind == "sparse" else "bipolar"


def on_array(task: Task[SolutionT], kind: str | None, backend: Backend) -> Task[SolutionT]:
    """A bipolar task on the array that `kind` names, or that the board or its size calls for."""
    if task.job.network.kind != "bipolar":
        return task
    kind, notes = chosen_kind(task.job, asked_kind(kind, backend))
    job = sparse_job(task.job) if kind == "sparse" else task.job
    if kind == "sparse" and task.job.settings.restarts > 1:
        notes += ("the sparse array does not restart an anneal; use more --runs instead",)
    return Task(job, task.problem, (*task.notes, *notes))


def chosen_kind(job: BipolarJob, asked: str | None) -> tuple[str, tuple[str, ...]]:
    """The array for a job, and what to tell the user about that.

    A network that a board could hold stays bipolar, since scripts may save it for that board.
    """
    if asked == "sparse":
        return asked, ()
    settings, network = job.settings, job.network
    if not settings.sweeps or settings.restarts > 1 or settings.target is not None:
        return "bipolar", ()
    bipolar, sparse = seconds_on_each(job)
    too_large = network.neurons**2 * network.weight_bits > LARGEST_BOARD_BITS
    if asked is None and too_large and sparse < bipolar and network.neurons <= MAX_NEURONS:
        return "sparse", (
            "no supported board holds this network's N² weights, so it runs on the sparse array; "
            "to use the bipolar array anyway, give --kind bipolar",
        )
    if bipolar > max(_MUCH_FASTER * sparse, _SECONDS_WORTH_A_NOTE):
        return "bipolar", (f"--kind sparse would be about {bipolar / sparse:.0f} times as fast",)
    return "bipolar", ()


def seconds_on_each(job: BipolarJob) -> tuple[float, float]:
    """Estimates for the bipolar and the sparse model, which are the same on every machine."""
    from hwhop.model.bipolar.choice import usual_seconds

    return usual_seconds(job), sparse_seconds(job.network, job.runs, job.settings.sweeps)


def sparse_job(job: BipolarJob) -> SparseJob:
    """A bipolar job for the sparse array, with the same weights, starts and temperature range.

    A descent keeps its order of visits, and so reaches the same states. An anneal gives its last
    state, and is never restarted or ended early.
    """
    old, network = job.settings, SparseNetwork.from_bipolar(job.network)
    settings = SparseSettings(seed=old.seed, runs=old.runs, settle=old.settle, counted=True)
    temperatures = [value for value in old.temperatures() if value]
    if old.schedule == "synchronous" or (old.schedule == "random" and not temperatures):
        raise refused("--schedule")
    if temperatures:
        # Skipping some updates removes the domain walls in a chain, as a random order does.
        settings = replace(settings, laziness=_CHAIN_LAZINESS if has_chains(job.network) else 0)
        settings = settings.annealed(temperatures[0], temperatures[-1], old.sweeps)
    else:
        network = replace(network, order=np.arange(network.neurons, dtype=np.int32))
    return Job(network, settings, job.starts, job.first_run)


def refused(option: str) -> InputError:
    return InputError(
        "the sparse array makes one anneal per run, in a fixed order of updates; "
        f"leave out {option}, or use --kind bipolar"
    )
