"""The model of the bipolar array. Its kernels all give the same bits; the fastest is chosen."""

import numpy as np
from numpy.typing import NDArray

from hwhop.model.bipolar.arrangement import arrange
from hwhop.model.bipolar.choice import pace, prefers_lockstep
from hwhop.model.bipolar.lockstep import run_in_lockstep
from hwhop.model.bipolar.plan import FLIPS, SWEEPS, plan_for, runs_for
from hwhop.model.bipolar.single import Log, run_singly
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.job import Results

__all__ = ["energy_trace", "pace", "run"]

_FIRST_EVENTS = 1 << 16
_MOST_ENERGIES = 1 << 20


def run(
    job: BipolarJob, trace: bool, stop: NDArray[np.uint8], swept: NDArray[np.int64] | None = None
) -> Results:
    """Ends soon after `stop[0]` is set, and counts sweeps in `swept[0]` as it makes them."""
    layout = arrange(job.network)
    plan, runs = plan_for(job, layout), runs_for(job)
    swept = np.zeros(1, np.int64) if swept is None else swept
    if not trace:
        if prefers_lockstep(job, job.runs):
            run_in_lockstep(layout, plan, runs, stop, swept)
        else:
            run_singly(layout, plan, runs, Log(), stop, swept)
        return runs.results([])

    # If the trace turns out longer than its room, the runs are made again with enough.
    room = _FIRST_EVENTS
    while True:
        events = np.empty((room, 3), np.int64)
        run_singly(layout, plan, runs, Log(events), stop, swept)
        ends = runs.counts[FLIPS].cumsum()
        if ends[-1] <= room or stop[0]:
            return runs.results(np.split(events[: ends[-1]].copy(), ends[:-1]))
        room = ends[-1]


def energy_trace(
    job: BipolarJob, sweeps: int, stop: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Sweep numbers, and the energy after each, for the first run of `job`.

    `sweeps` is how many that run is known to make. Beyond a million, they are evenly thinned.
    """
    job = job.part(0, 1)
    layout, runs = arrange(job.network), runs_for(job)
    shift = (sweeps // _MOST_ENERGIES).bit_length()
    log = Log(energies=np.zeros((sweeps >> shift) + 1, np.int64), shift=shift)
    run_singly(layout, plan_for(job, layout), runs, log, stop, np.zeros(1, np.int64))
    made = min(sweeps, int(runs.counts[SWEEPS, 0]))
    # Each place in the log ends up with the energy of the last sweep that fell in it.
    last_sweeps = (np.arange(1, (made >> shift) + 2) << shift) - 1
    numbers = np.minimum(last_sweeps, made)
    return numbers, log.energies[: len(numbers)]
