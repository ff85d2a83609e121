"""`hwhop.trace`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.backends.model import run_model
from hwhop.formats.atomic import PathArgument
from hwhop.problems.network.api import Source, read_subject
from hwhop.problems.network.files import read_starts
from hwhop.problems.network.problem import raw_task
from hwhop.problems.network.retuning import retuned
from hwhop.problems.task import Task
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.settings import Outcome, Schedule
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import uninterrupted
from hwhop.spec.options import Keyword, given, public, refuse

_MOST_VISITS = 1 << 30
"""Neurons × sweeps, which bounds the flips that are kept in memory."""


@dataclass(frozen=True, eq=False)
class Step:
    """The array after `sweep` sweeps. `fields` and `energy` are integers, as in hardware."""

    sweep: int
    state: NDArray[np.int8]
    fields: NDArray[np.int64]
    energy: int
    real_energy: float
    """The energy in the units of the network before it was quantised."""
    flipped: NDArray[np.int64]
    """The neurons that this sweep flipped, in order. It is empty at the start of an anneal."""


@public
def trace(
    source: Annotated[Source, Keyword("a .hwhop file, what `load` gives, a `Network` or weights")],
    *,
    starts: Annotated[
        ArrayLike | PathArgument | None,
        Keyword("a starting state, or one per row; or, for a saved memory, a picture"),
    ] = None,
    run: Annotated[int, Keyword("which of the runs to follow, from 0")] = 0,
    seed: Annotated[int | None, Keyword("seed of the random numbers")] = None,
    weight_bits: Annotated[int | None, Keyword("bits per weight")] = None,
    sweeps: Annotated[int | None, Keyword("sweeps in the run")] = None,
    schedule: Annotated[Schedule | None, Keyword("order of neuron updates")] = None,
    restarts: Annotated[int | None, Keyword("anneals in the run")] = None,
    temperatures: Annotated[
        tuple[float, float] | None, Keyword("first and last temperature of the anneal")
    ] = None,
) -> Iterator[Step]:
    """One run of a bipolar network on the model: its starting state, then each sweep.

    The options are those of `hwhop.run`, whose run of the same number has the same flips. A run
    that restarts gives each new starting state as a step too.
    """
    subject = read_subject(source)
    starts = None if starts is None else read_starts(starts, subject)
    chosen = given({"seed": seed, "sweeps": sweeps, "schedule": schedule, "restarts": restarts})
    making = {"weight_bits": weight_bits, "temperatures": temperatures}
    if isinstance(subject, Task):
        refuse(making, "cannot be changed in a saved network; leave it out")
        job = retuned(subject, starts=starts, **chosen).job
    else:
        job = raw_task(subject, starts, **chosen, **given(making)).job
    if not isinstance(job.network, BipolarNetwork):
        raise InputError(
            f"trace follows the bipolar array, and this is a {job.network.kind} network; "
            "`hwhop verify --waveform` shows a run of any kind"
        )
    require_range("the run to follow", run, 0, job.runs - 1)
    if job.network.neurons * job.settings.sweeps > _MOST_VISITS:
        most = _MOST_VISITS // job.network.neurons
        raise InputError(f"this run is too long to trace; pass sweeps={most} or fewer")
    return _steps(job.part(run, run + 1))


def _steps(job: BipolarJob) -> Iterator[Step]:
    """The model records flips. An anneal's first state is its last one with those undone."""
    flips = sweeps = 0
    for anneals in range(1, job.settings.restarts + 1):
        settings = replace(job.settings, restarts=anneals, keep_best=False)
        results = uninterrupted(run_model(replace(job, settings=settings), trace=True, threads=1))
        when, neurons, _ = results.traces[0][flips:].T
        odd = np.bincount(neurons, minlength=job.network.neurons) % 2
        state = np.where(odd, -results["state"][0], results["state"][0])
        yield _step(job.network, sweeps, state, neurons[:0])
        for sweep in range(sweeps, int(results["sweeps"][0])):
            flipped = neurons[slice(*np.searchsorted(when, (sweep, sweep + 1)))]
            state[flipped] *= -1
            yield _step(job.network, sweep + 1, state, flipped)
        if results["outcome"][0] == Outcome.TARGET:
            return
        flips, sweeps = int(results["flips"][0]), int(results["sweeps"][0])


def _step(
    network: BipolarNetwork, sweep: int, state: NDArray[np.int8], flipped: NDArray[np.int64]
) -> Step:
    signs = state.astype(np.int64)
    fields = network.weights @ signs + network.biases
    energy = -int(signs @ (fields + network.biases)) // 2
    real_energy = network.scale * energy + network.offset
    return Step(sweep, state.copy(), fields, energy, real_energy, flipped.copy())
