"""The job for a real network: on which array, and for how long."""

import time
from dataclasses import replace
from functools import partial

from hwhop.backends.choice import Backend
from hwhop.backends.model import thread_count
from hwhop.problems.ising.arrays import (
    asked_kind,
    chosen_kind,
    refused,
    seconds_on_each,
    sparse_job,
)
from hwhop.problems.ising.preparing import Prepared, Request, prepare, with_enough_effort
from hwhop.problems.ising.settings import MAX_STATE_BYTES, SMALL_NEURONS, sparse_effort
from hwhop.problems.ising.temperatures import is_uniform, sparse_range
from hwhop.problems.timed import check_seconds, timed_sweeps
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.job import AnyJob
from hwhop.spec.network import Network

_NOMINAL_RUNS, _NOMINAL_SWEEPS = 256, 1024
"""Of the job from which a timed one takes its weights and temperatures."""
_MOST_TIMED_RUNS = 1 << 16
_BIPOLAR_RUNS = 8
_SIMULATED_RUNS = 16


def planned(
    real: Network, request: Request, kind: str | None, backend: Backend, *, persistent: bool = False
) -> Prepared:
    """With `persistent`, an effort that is left open is raised while trial runs disagree."""
    asked = _asked(kind, request, backend)
    prepared = _prepared(real, request, asked)
    kind, notes = chosen_kind(prepared.job, asked)
    worth_trials = kind == "bipolar" or prepared.tried or real.neurons <= SMALL_NEURONS
    if persistent and request.leaves_effort_open and worth_trials:
        prepared = with_enough_effort(prepared, real)
    job = _for_sparse_array(prepared.job, request) if kind == "sparse" else prepared.job
    return replace(prepared, job=job, notes=(*prepared.notes, *notes))


def _for_sparse_array(bipolar: BipolarJob, request: Request) -> AnyJob:
    """With that array's own effort and temperatures, where the user gave none."""
    usual_runs, usual_sweeps = sparse_effort(bipolar)
    runs = usual_runs if request.runs is None else request.runs
    sweeps = usual_sweeps if request.sweeps is None else request.sweeps
    job = _with_effort(sparse_job(bipolar), runs, sweeps)
    network = bipolar.network
    if request.temperatures is None and is_uniform(network.weights, network.biases):
        return replace(job, settings=job.settings.annealed(*sparse_range(network, sweeps), sweeps))
    return job


def planned_for(
    seconds: float, real: Network, request: Request, kind: str | None, backend: Backend
) -> Prepared:
    """A job that takes about `seconds`: long anneals first, and then more of them.

    It is the job of `planned` for its own kind, runs and sweeps, so those repeat it.
    """
    check_seconds(seconds, request.sweeps)
    kind = _asked(kind, request, backend)
    nominal = replace(request, runs=request.runs or _NOMINAL_RUNS, sweeps=_NOMINAL_SWEEPS)
    began = time.perf_counter()
    job = _prepared(real, nominal, kind).job
    # The job is prepared once more at the end.
    seconds = max(seconds - 2 * (time.perf_counter() - began), seconds / 2)
    if kind is None:
        bipolar, sparse = seconds_on_each(job)
        kind = "sparse" if sparse < bipolar else "bipolar"
    job = sparse_job(job) if kind == "sparse" else job
    room = MAX_STATE_BYTES // real.neurons

    def sweeps_for(runs: int) -> int:
        return timed_sweeps(partial(_with_effort, job, runs), seconds, backend)

    def rounds_of(runs: int, sweeps: int) -> int:
        most = min(room // 32, _MOST_TIMED_RUNS) // runs
        return max(min(sweeps // _long_enough(real.neurons), most), 1)

    runs = min(_runs_at_once(job, backend), room) if request.runs is None else request.runs
    sweeps = sweeps_for(runs)
    if request.runs is None:
        if rounds_of(runs, sweeps) > 1 and _has_wider_batches(job, backend):
            runs *= 2  # More runs take the wider kernel, so that is the one to time.
            sweeps = sweeps_for(runs)
        rounds = rounds_of(runs, sweeps)
        runs, sweeps = runs * rounds, sweeps // rounds
    return planned(real, replace(request, runs=runs, sweeps=sweeps), kind, backend)


def _long_enough(neurons: int) -> int:
    """Beyond so many sweeps, more runs serve better than longer ones."""
    return min(50 * neurons**2, max(8 * neurons, 40_000))


def _asked(kind: str | None, request: Request, backend: Backend) -> str | None:
    """As `asked_kind`, but a schedule asks for the bipolar array, which alone has that choice."""
    kind = asked_kind(kind, backend)
    if kind == "sparse" and request.schedule not in (None, "sequential"):
        raise refused("--schedule")
    return kind or ("bipolar" if request.schedule else None)


def _prepared(real: Network, request: Request, kind: str | None) -> Prepared:
    # A sparse weight of one bit is ±1 or absent, as a bipolar one of two bits is.
    signs_only = kind == "sparse" and request.weight_bits == 1
    return prepare(real, replace(request, weight_bits=2) if signs_only else request)


def _with_effort(job: AnyJob, runs: int, sweeps: int) -> AnyJob:
    settings = job.settings if sweeps == job.settings.sweeps else job.settings.lasting(sweeps)
    return replace(job, settings=replace(settings, runs=runs))


def _runs_at_once(job: AnyJob, backend: Backend) -> int:
    """The fewest runs that keep the backend busy."""
    from hwhop.model.sparse.cost import BATCH_RUNS

    sparse = job.network.kind == "sparse"
    if backend.backend == "model":
        threads = thread_count(backend.threads)
        return threads * BATCH_RUNS if sparse else max(threads, _BIPOLAR_RUNS)
    if not sparse:
        return _BIPOLAR_RUNS
    design = backend.board_design()
    return design.batch_size if design else backend.lanes or _SIMULATED_RUNS


def _has_wider_batches(job: AnyJob, backend: Backend) -> bool:
    """Whether twice `_runs_at_once` would run on another kernel, as they do with AVX-512."""
    from hwhop.model.sparse.cost import BATCH_RUNS, width_for

    on_sparse_model = job.network.kind == "sparse" and backend.backend == "model"
    return on_sparse_model and width_for(2 * BATCH_RUNS) != width_for(BATCH_RUNS)
