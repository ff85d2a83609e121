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

_DEFAULT_NANOSECONDS = 1.5e9
_TRIAL_NANOSECONDS = 0.7e9
_MOST_RUNS = 1 << 15


def anneal_settings(
    network: BipolarNetwork,
    temperatures: tuple[float, float],
    *,
    seed: int,
    runs: int,
    sweeps: int,
    schedule: str,
) -> BipolarSettings:
    settings = BipolarSettings(seed=seed, runs=runs, schedule=schedule)
    require_room_for_states(runs, network.neurons)
    return settings.annealed(*temperatures, sweeps)


def require_room_for_states(runs: int, neurons: int) -> None:
    if runs * neurons > MAX_STATE_BYTES:
        raise InputError(
            f"the states of {runs:,} runs would fill more than {MAX_STATE_BYTES >> 30} GiB; "
            f"use up to {MAX_STATE_BYTES // neurons:,} runs, and more sweeps"
        )


def effort(network: BipolarNetwork, schedule: str) -> tuple[int, int]:
    """Runs and sweeps that grow with the problem, up to a few seconds on one core."""
    alone, together = _sweep_nanoseconds(network, schedule)
    affordable = _DEFAULT_NANOSECONDS / min(alone, together)
    fewest, most = 64 if together < alone else 2, 32 if network.neurons <= 128 else 128
    runs = min(max(1 << int(affordable / 1000).bit_length() >> 1, fewest), most)
    sweeps = max(min(network.neurons**1.5, affordable / runs), 256)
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
    a_sweep = sparse_seconds(network, BATCH_RUNS, 1000) / 1000
    sweeps = max(min(network.neurons**1.5, 1e-9 * _DEFAULT_NANOSECONDS / a_sweep), 256)
    runs = min(max(job.runs, BATCH_RUNS), MAX_STATE_BYTES // network.neurons)
    return runs, max(int(sweeps), job.settings.sweeps if network.neurons <= 128 else 0)


def trial_effort(job: BipolarJob, trials: int, *, many: bool) -> tuple[int, int]:
    """Runs and sweeps for each of so many trials of `job`, within about a second in all."""
    alone, together = _sweep_nanoseconds(job.network, job.settings.schedule)
    allowed = _TRIAL_NANOSECONDS / trials
    sweeps = min(job.settings.sweeps, max(int(allowed / min(16 * alone, 64 * together)), 64))
    runs = int(allowed / sweeps / together) // 64 * 64 or int(allowed / sweeps / alone)
    return min(max(runs, 2), 512 if many else 64), sweeps


def doubled(
    network: BipolarNetwork, settings: BipolarSettings, *, runs_only: bool
) -> BipolarSettings | None:
    """Four times the work, if that stays within the same few seconds."""
    longer = 1 if runs_only else 2
    runs, sweeps = 4 // longer * settings.runs, longer * settings.sweeps
    nanoseconds = runs * sweeps * min(_sweep_nanoseconds(network, settings.schedule))
    if nanoseconds > _DEFAULT_NANOSECONDS or runs > _MOST_RUNS:
        return None
    hold = min(longer * settings.hold, 2**COUNT_BITS - 1)
    return replace(settings, runs=runs, sweeps=sweeps, hold=hold)


def _sweep_nanoseconds(network: BipolarNetwork, schedule: str) -> tuple[float, float]:
    """The model's time for a sweep, as it follows one run's flips or makes 64 runs at once."""
    neurons, weights = network.neurons, np.count_nonzero(stored_values(network.weights))
    alone = 20 + neurons * (3 + min(neurons / 500, weights / neurons / 10))
    together = (200 + 6 * neurons + weights * (1 + (network.weight_bits > 8)) / 2) / 64
    return alone, together if schedule == "sequential" else math.inf


def usual_schedule(network: BipolarNetwork) -> str:
    return "random" if has_chains(network) else "sequential"


def has_chains(network: BipolarNetwork) -> bool:
    """Along a chain, a sequential sweep pushes each fault ahead of it and never mends one."""
    degrees = (network.weights != 0).sum(axis=1)
    chained = np.count_nonzero((degrees == 2) & (network.biases == 0))
    return bool(4 * chained > np.count_nonzero(degrees))
