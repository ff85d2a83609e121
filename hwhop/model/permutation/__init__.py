"""The permutation array's model."""

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.permutation.anneals import Memories, Plan, anneals
from hwhop.spec.job import Results
from hwhop.spec.permutation.network import PermutationJob, starting_tour

_PROPOSAL_SECONDS = 1e-8
_NO_TRACE = np.zeros((0, 4), np.int64)


def pace(job: PermutationJob, threads: int) -> tuple[int, float, int]:
    """How many runs to keep together (one, since more gain nothing), its seconds and its sweeps."""
    settings = job.settings
    sweeps = max(settings.restarts * (settings.sweeps + settings.settle), 1)
    return 1, sweeps * job.network.cities * _PROPOSAL_SECONDS, sweeps


def run(
    job: PermutationJob,
    trace: bool,
    stop: NDArray[np.uint8],
    swept: NDArray[np.int64] | None = None,
) -> Results:
    network, settings = job.network, job.settings
    kernel = compiled(anneals, network.distances.dtype)
    plan = Plan(
        sweeps=int(settings.sweeps),
        settle=int(settings.settle),
        restarts=int(settings.restarts),
        hold=int(settings.hold),
        temperature=int(settings.temperature),
        cooling=int(settings.cooling),
        target=-1 if settings.target is None else int(settings.target),
        symmetric=int(network.symmetric),
    )
    ring, places, spare = np.zeros((3, network.cities + 2), np.uint16)
    memories = Memories(network.distances.ravel(), network.near.ravel(), ring, places, spare)
    counter = np.zeros(1, np.int64) if swept is None else swept

    def once(start: NDArray[np.uint16], seed: int, events: NDArray[np.int64]) -> dict[str, int]:
        tour, length = start.copy(), int(network.energy(start))
        energy, sweeps, flips = kernel(memories, plan, seed, tour, length, stop, counter, events)
        return {"tour": tour, "energy": energy, "sweeps": sweeps, "flips": flips}

    rows, traces = [], []
    for number, seed in enumerate(job.seeds().tolist()):
        start = starting_tour(job, number, seed)
        rows.append(once(start, seed, _NO_TRACE))
        if trace:
            # The first pass counted the moves, and a second has room for them.
            traces.append(np.zeros((rows[-1]["flips"], 4), np.int64))
            once(start, seed, traces[-1])
        if stop[0]:
            break
    return Results(Results.from_rows(rows).columns, traces)
