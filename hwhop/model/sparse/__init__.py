"""The model of the sparse array. It is bit-sliced: a vector holds one bit of hundreds of runs."""

import numpy as np
from numpy.typing import NDArray

from hwhop.model.sparse.batch import Batch
from hwhop.model.sparse.cost import pace, width_for
from hwhop.spec.job import Results
from hwhop.spec.layout import ceil_div
from hwhop.spec.sparse.settings import SparseJob

__all__ = ["energy_trace", "pace", "run"]

_MOST_ENERGIES = 1 << 11


def run(
    job: SparseJob, trace: bool, stop: NDArray[np.uint8], swept: NDArray[np.int64] | None = None
) -> Results:
    """Ends soon after `stop[0]` is set, and counts sweeps in `swept[0]` as it makes them."""
    swept = np.zeros(1, np.int64) if swept is None else swept
    width, batches = width_for(job.runs), []
    for first in range(0, job.runs, 8 * width):
        part = job if job.runs <= 8 * width else job.part(first, first + 8 * width)
        batches.append(Results(Batch(part, width, stop, swept).run()))
        if stop[0]:
            break
    results = Results.join(batches) if len(batches) > 1 else batches[0]
    traces = list(results["energy"].reshape(-1, 1, 1)) if trace else []
    return job.settings.reported(Results(results.columns, traces))


def energy_trace(
    job: SparseJob, sweeps: int, stop: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Sweep numbers, and the energy after each, for the first run of `job`.

    Of its noisy sweeps, up to `sweeps` are made, evenly thinned beyond 2,048. If that is all of
    them, the descent follows.
    """
    batch = Batch(job.part(0, 1), width_for(1), stop, np.zeros(1, np.int64))
    noisy = min(sweeps, job.settings.sweeps)
    points = [(0, batch.energies()[0])]
    while batch.moment.made < noisy and not stop[0]:
        batch.anneal(min(ceil_div(noisy, _MOST_ENERGIES), noisy - batch.moment.made))
        points.append((batch.moment.made, batch.energies()[0]))
    if noisy == job.settings.sweeps:
        points += [(made, batch.energies()[0]) for made, _ in enumerate(batch.settle(), noisy + 1)]
    numbers, energies = np.array(points, np.int64).T
    return numbers, energies
