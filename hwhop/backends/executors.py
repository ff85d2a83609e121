"""`concurrent.futures` executors: this machine's cores, or a Dask cluster. Results are the same."""

import logging
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from hwhop.backends.model import run_model, thread_count
from hwhop.spec.errors import InputError, ToolError, import_extra
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.layout import ceil_div
from hwhop.spec.version import __version__

log = logging.getLogger("hwhop")

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 60
_POLL_SECONDS = 0.5
_PARTS_PER_WORKER = 8
# The runs that the model makes at once. Importing them from it would load Numba on the client.
_GROUP, _SPARSE_GROUP = 64, 256


@dataclass(frozen=True)
class Pool:
    """`workers` gives the number of jobs that can run at once just now."""

    executor: Executor
    workers: Callable[[], int]

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self.executor.submit(_call, __version__, function, *arguments)

    def finish(self, futures: Collection[Future[Any]], report: Callable[[int], object]) -> None:
        """Wait for all, and `report` now and then how many are done. The first error is raised."""
        last_worker_seen, warned = time.monotonic(), False
        while True:
            done, pending = wait(futures, _POLL_SECONDS, "FIRST_EXCEPTION")
            for future in done:
                if future.cancelled():
                    raise ToolError("the cluster dropped a job; check its scheduler's log")
                future.result()
            if not pending:
                return
            report(len(done))
            if self.workers():
                last_worker_seen = time.monotonic()
            elif time.monotonic() - last_worker_seen > NO_WORKER_SECONDS:
                raise ToolError(
                    f"the cluster has had no worker for {NO_WORKER_SECONDS} s; "
                    "start one with `dask worker ADDRESS`"
                )
            elif not warned:
                log.warning("waiting for a worker to join the cluster")
                warned = True


@contextmanager
def open_pool(scheduler: str | None = None, threads: int | None = None) -> Iterator[Pool]:
    """Jobs that have not begun are cancelled when the block ends."""
    if scheduler is not None:
        with _dask_pool(scheduler) as pool:
            yield pool
        return
    count = thread_count(threads)
    executor = ThreadPoolExecutor(count)
    try:
        yield Pool(executor, lambda: count)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


@contextmanager
def _dask_pool(scheduler: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "dask")
    # Given no address, Dask would start a cluster of its own or use one from its configuration.
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError("the scheduler must be an address, such as tcp://127.0.0.1:8786")
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(
            f"{scheduler!r} is not an address ({error}); use tcp://HOST:PORT"
        ) from None
    except OSError:
        raise ToolError(
            f"no Dask scheduler answers at {scheduler}; check the address, "
            "or start one with `dask scheduler`"
        ) from None

    def workers() -> int:
        try:
            if client.status == "running":
                return int(sum(client.nthreads().values()))
        except OSError:
            pass
        raise ToolError(f"the Dask scheduler at {scheduler} has stopped; start it and try again")

    try:
        yield Pool(client.get_executor(pure=False), workers)
    except distributed.KilledWorker:
        raise ToolError(
            "several workers died while running the same job; give the workers more memory"
        ) from None
    except ModuleNotFoundError as error:
        raise ToolError(f"a worker lacks {error.name}; install hwhop on every worker") from None
    finally:
        client.close()


def _call(version: str, function: Callable[..., Any], *arguments: Any) -> Any:
    if version != __version__:
        raise ToolError(f"a worker has hwhop {__version__}, not {version}; install the same on all")
    return function(*arguments)


def run_on_cluster(
    job: AnyJob, scheduler: str, *, trace: bool = False, progress: Progress | None = None
) -> Results:
    """Share the runs among the workers' models. Ctrl-C returns the first runs, if any are done."""
    with open_pool(scheduler) as pool:
        workers = max(pool.workers(), 1)
        # Whole groups keep the lanes of the model's vectors full.
        vector = _SPARSE_GROUP if job.network.kind == "sparse" else _GROUP
        group = min(vector, ceil_div(job.runs, workers))
        size = group * ceil_div(job.runs, group * workers * _PARTS_PER_WORKER)
        parts = [
            pool.submit(_run_part, job.part(first, first + size), trace)
            for first in range(0, job.runs, size)
        ]
        try:
            pool.finish(parts, lambda done: progress and progress(done * size, job.runs))
        except KeyboardInterrupt:
            if not (finished := list(takewhile(Future.done, parts))):
                raise
            return replace(_joined(job, finished), interrupted=True)
        return _joined(job, parts)


def _joined(job: AnyJob, parts: list[Future[Results]]) -> Results:
    results: Results = job.settings.reported(Results.join([part.result() for part in parts]))
    return results


def _run_part(job: AnyJob, trace: bool) -> Results:
    return run_model(job, trace=trace, threads=1)
