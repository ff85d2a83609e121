"""Runs jobs on the Numba model, spread over threads.

A kind's model offers `run(job, trace, stop)`. It runs on one thread without the GIL, and returns
soon after `stop[0]` becomes non-zero. A kind may also offer `pace(job, threads)`: how many runs to
keep together, their seconds, and the sweeps in a run. Its `run` then takes a fourth argument, an
array in which it counts sweeps as it goes, summed over the runs. A kind whose energy can be
plotted offers `energy_trace(job, sweeps, stop)`.
"""

import importlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.errors import require_range
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.kinds import homes_of
from hwhop.spec.layout import ceil_div
from hwhop.toolchain.process import available_cores

_MOST_THREADS = 4096
_PARTS_PER_THREAD = 8
_PART_SECONDS = 0.004
_TINY_SECONDS = 0.0005
"""A shorter job is run on the caller's thread, since starting others would take longer."""
_POLL_SECONDS = 0.1
# Counters lie a few cache lines apart, so that threads do not fight over one.
_COUNTER_SPACING = 32


def model_for(job: AnyJob) -> ModuleType:
    return importlib.import_module(homes_of(job.network.kind).model)


def thread_count(threads: int | None) -> int:
    """The number that the user chose, or else one for each core."""
    count = available_cores() if threads is None else threads
    require_range("the number of threads", count, 1, _MOST_THREADS)
    return count


def run_model(
    job: AnyJob,
    *,
    trace: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Results do not depend on `threads`. Ctrl-C returns the runs begun, as far as they got."""
    threads = thread_count(threads)
    model, stop = model_for(job), np.zeros(1, np.uint8)
    size, sweeps = ceil_div(job.runs, threads * _PARTS_PER_THREAD), 0
    if hasattr(model, "pace"):
        group, seconds, sweeps = model.pace(job, threads)
        groups = ceil_div(job.runs, group)
        if groups * seconds < _TINY_SECONDS:
            results: Results = model.run(job, trace, stop)
            return results
        size = group * min(ceil_div(groups, threads), int(_PART_SECONDS / seconds) + 1)

    firsts = range(0, job.runs, size)
    waiting = iter(firsts)  # The threads share it, so each part is taken once.
    parts = {}
    counters = np.zeros((min(threads, len(firsts)), _COUNTER_SPACING), np.int64)

    def work(swept: NDArray[np.int64]) -> None:
        for first in waiting:
            part = job if size >= job.runs else job.part(first, first + size)
            counter = (swept,) if sweeps else ()  # Only a kind with `pace` takes one.
            parts[first] = model.run(part, trace, stop, *counter)
            swept[0] = 0
            if stop[0]:
                break

    def report() -> None:
        if progress:
            begun = np.minimum(counters[:, 0] / max(sweeps, 1), size).sum()
            done = round(float(min(size * len(parts) + begun, job.runs)), 2)
            shows_fraction = job.runs < 100 and not done.is_integer()
            progress(done if shows_fraction else int(done), job.runs)

    _on_threads([partial(work, swept) for swept in counters], stop, report)
    results = job.settings.reported(Results.join([parts[first] for first in sorted(parts)]))
    return replace(results, interrupted=bool(stop[0]))


def energy_trace(job: AnyJob, run: int, sweeps: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Sweep numbers and the integer energy after each, for a run of so many `sweeps`.

    The run is made again on the model, which has the same bits as whatever made it first.
    """
    stop, part = np.zeros(1, np.uint8), job.part(run, run + 1)
    traces = _on_threads([lambda: model_for(job).energy_trace(part, sweeps, stop)], stop)
    return traces[0]


def _on_threads(
    tasks: list[Callable[..., Any]],
    stop: NDArray[np.uint8],
    report: Callable[[], None] | None = None,
) -> list[Any]:
    """Kernels cannot see Ctrl-C, so this thread waits for it and then sets `stop`."""
    with ThreadPoolExecutor(len(tasks)) as pool:
        futures: list[Future[Any]] = []
        try:
            futures += [pool.submit(task) for task in tasks]
            while True:
                done, pending = wait(futures, _POLL_SECONDS, "FIRST_EXCEPTION")
                for future in done:
                    future.result()
                if not pending:
                    break
                if report:
                    report()
        except BaseException as error:
            stop[0] = 1
            if not (isinstance(error, KeyboardInterrupt) and futures):
                raise
    return [future.result() for future in futures]
