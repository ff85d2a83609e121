"""The schedule and the effort for any Ising network, by rules that scale with it."""

import math
from dataclasses import replace

import numpy as np

from hwhop.spec.annealing import COUNT_BITS, TEMPERATURE_STEPS
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.layout import ceil_div
from hwhop.spec.network import stored_values
from hwhop.spec.sparse.network import fewest_bits

MAX_STATE_BYTES = 1 << 30
SMALL_NEURONS = 128

_DEFAULT_NANOSECONDS = 1.5e9
_TRIAL_NANOSECONDS = 0.7e9
_MOST_RUNS = 1 << 15
_FEWEST_SWEEPS = 256
_BATCH = 64
"""The runs that the bipolar model can make at once."""


def require_room_for_states(runs: int, neurons: int) -> None:
    if runs * neurons > MAX_STATE_BYTES:
        raise InputError(
            f"the states of {runs:,} runs would fill more than {MAX_STATE_BYTES >> 30} GiB; "
            f"use up to {MAX_STATE_BYTES // neurons:,} runs, and more sweeps"
        )


def effort(network: BipolarNetwork, schedule: str) -> tuple[int, int]:
    """Runs and sweeps that grow with the problem, up to a few seconds on one core."""
    alone, together = _sweep_nanoseconds(network, schedule)
    affordable_sweeps = _DEFAULT_NANOSECONDS / min(alone, together)
    fewest = _BATCH if together < alone else 2
    most = 32 if network.neurons <= SMALL_NEURONS else 128
    # As many runs of 1,000 sweeps as there is time for, rounded down to a power of two.
    runs = (1 << int(affordable_sweeps / 1000).bit_length()) // 2
    runs = min(max(runs, fewest), most)
    sweeps = max(min(network.neurons**1.5, affordable_sweeps / runs), _FEWEST_SWEEPS)
    return runs, TEMPERATURE_STEPS * round(sweeps / TEMPERATURE_STEPS)


def sparse_seconds(network: BipolarNetwork, runs: int, sweeps: int) -> float:
    """About how long the sparse model would take."""
    from hwhop.model.sparse.cost import BATCH_RUNS, batch_seconds

    values = stored_values(network.weights)
    edges = int(np.count_nonzero(values)) // 2
    batch = batch_seconds(network.neurons, edges, fewest_bits(values), sweeps)
    return ceil_div(runs, BATCH_RUNS) * batch


def sparse_effort(job: BipolarJob) -> tuple[int, int]:
    """Runs and sweeps for the sparse array, in place of those that `job` has by `effort`."""
    from hwhop.model.sparse.cost import BATCH_RUNS

    network = job.network
    seconds_per_sweep = sparse_seconds(network, BATCH_RUNS, 1000) / 1000
    affordable_sweeps = 1e-9 * _DEFAULT_NANOSECONDS / seconds_per_sweep
    sweeps = int(max(min(network.neurons**1.5, affordable_sweeps), _FEWEST_SWEEPS))
    if network.neurons <= SMALL_NEURONS:
        sweeps = max(sweeps, job.settings.sweeps)
    runs = min(max(job.runs, BATCH_RUNS), MAX_STATE_BYTES // network.neurons)
    return runs, sweeps


def trial_effort(job: BipolarJob, trials: int, *, many: bool) -> tuple[int, int]:
    """Runs and sweeps for each of so many trials of `job`, within about a second in all."""
    alone, together = _sweep_nanoseconds(job.network, job.settings.schedule)
    allowed = _TRIAL_NANOSECONDS / trials
    # Sweeps are cut to leave time for 16 single runs or one batch, whichever is quicker.
    affordable_sweeps = int(allowed / min(16 * alone, _BATCH * together))
    sweeps = min(job.settings.sweeps, max(affordable_sweeps, 64))
    batches = int(allowed / sweeps / together) // _BATCH
    runs = batches * _BATCH if batches else int(allowed / sweeps / alone)
    return min(max(runs, 2), 512 if many else 64), sweeps


def quadrupled(
    network: BipolarNetwork, settings: BipolarSettings, *, runs_only: bool
) -> BipolarSettings | None:
    """Four times the work, if that stays within the same few seconds."""
    more, longer = (4, 1) if runs_only else (2, 2)
    runs, sweeps = more * settings.runs, longer * settings.sweeps
    nanoseconds = runs * sweeps * min(_sweep_nanoseconds(network, settings.schedule))
    if nanoseconds > _DEFAULT_NANOSECONDS or runs > _MOST_RUNS:
        return None
    hold = min(longer * settings.hold, 2**COUNT_BITS - 1)
    return replace(settings, runs=runs, sweeps=sweeps, hold=hold)


def _sweep_nanoseconds(network: BipolarNetwork, schedule: str) -> tuple[float, float]:
    """The model's time for one sweep of one run: alone, and as part of a batch.

    Only the sequential schedule runs in batches. The estimate is the same on every machine.
    """
    neurons, weights = network.neurons, np.count_nonzero(stored_values(network.weights))
    alone = 20 + neurons * (3 + min(neurons / 500, weights / neurons / 10))
    weight_bytes = 2 if network.weight_bits > 8 else 1
    together = (200 + 6 * neurons + weights * weight_bytes / 2) / _BATCH
    return alone, together if schedule == "sequential" else math.inf


def usual_schedule(network: BipolarNetwork) -> str:
    return "random" if has_chains(network) else "sequential"


def has_chains(network: BipolarNetwork) -> bool:
    """Whether over a quarter of the connected neurons have just two neighbours and no bias.

    Along such a chain, a sequential sweep pushes each domain wall ahead of it and removes none.
    """
    degrees = (network.weights != 0).sum(axis=1)
    chained = np.count_nonzero((degrees == 2) & (network.biases == 0))
    return bool(4 * chained > np.count_nonzero(degrees))
