"""Estimates of time, by which a kernel is chosen and runs are shared among threads.

The costs are nanoseconds measured on one processor. Only their ratios matter, and a wrong
estimate costs time but changes no result.
"""

from functools import cache

import numpy as np
from llvmlite.binding import get_host_cpu_features

from hwhop.model.bipolar.arrangement import Arrangement, arrange
from hwhop.model.bipolar.plan import FLIPS, plan_for, runs_for
from hwhop.model.bipolar.single import Log, run_singly
from hwhop.model.vectors import LANES
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import Job
from hwhop.spec.layout import ceil_div
from hwhop.spec.noise import PRODUCT_SHIFT, temperature_value

_USUAL_FLIP_RATE = 0.1
_SETTLING_SWEEPS = 4
_PILOT_SWEEPS = 32
_FEWEST_LANES = 4
_AVX2_PENALTY, _OTHER_PENALTY = 4, 10
_WORTH_A_PILOT = 1e6
_MOST_LOCKSTEP_BYTES = 1 << 28


def pace(job: BipolarJob, threads: int) -> tuple[int, float, int]:
    """How many runs to keep together, their seconds, and the sweeps in one run; all estimates."""
    layout, settings = arrange(job.network), job.settings
    lanes = min(LANES, ceil_div(job.runs, threads))
    if prefers_lockstep(job, lanes):
        nanoseconds = _lockstep_cost(layout, settings)
    else:
        lanes, nanoseconds = 1, _single_cost(layout, settings, _USUAL_FLIP_RATE)
    return lanes, nanoseconds * 1e-9, _sweeps(settings)


def usual_seconds(job: BipolarJob) -> float:
    """The whole job on one thread with AVX2. It is the same on every machine."""
    layout, settings = arrange(job.network), job.settings
    nanoseconds = job.runs * _single_cost(layout, settings, _USUAL_FLIP_RATE)
    if settings.schedule == "sequential":
        batch = _lockstep_cost(layout, settings) * _AVX2_PENALTY / _mask_penalty()
        nanoseconds = min(nanoseconds, ceil_div(job.runs, LANES) * batch)
    return 1e-9 * nanoseconds


def prefers_lockstep(job: BipolarJob, runs: int) -> bool:
    if runs < _FEWEST_LANES or job.settings.schedule != "sequential":
        return False
    layout, settings = arrange(job.network), job.settings
    width = layout.field_type.itemsize
    if width > 4 or width * layout.neurons * LANES > _MOST_LOCKSTEP_BYTES or not settings.sweeps:
        return False
    together = ceil_div(runs, LANES) * _lockstep_cost(layout, settings)
    usual = runs * _single_cost(layout, settings, _USUAL_FLIP_RATE)
    # A pilot run measures the flip rate, unless the job is too short or lockstep is far behind.
    if usual <= max(_WORTH_A_PILOT, together / 3):
        return False
    return together < runs * _single_cost(layout, settings, _flip_rate(job))


def _sweeps(settings: BipolarSettings) -> int:
    return settings.restarts * (settings.sweeps + _SETTLING_SWEEPS)


def _draws(layout: Arrangement, settings: BipolarSettings) -> int:
    return settings.restarts * (settings.sweeps // settings.hold + 1) * layout.neurons


def _single_cost(layout: Arrangement, settings: BipolarSettings, flip_rate: float) -> float:
    """One run."""
    vectors = layout.places // LANES * layout.field_type.itemsize
    row = 0.6 * vectors if layout.dense else 0.6 * layout.nonzeros / layout.neurons
    flips = layout.neurons * (flip_rate * _sweeps(settings) + 0.5)
    return _sweeps(settings) * (10 + vectors) + flips * (10 + row) + 2 * _draws(layout, settings)


def _lockstep_cost(layout: Arrangement, settings: BipolarSettings) -> float:
    """One vector of runs, however many of its lanes are used."""
    width = layout.field_type.itemsize
    sweep = 150 + (3 + 1.3 * width) * layout.neurons + (0.3 + 0.2 * width) * layout.nonzeros
    return _mask_penalty() * (_sweeps(settings) * sweep + 0.4 * LANES * _draws(layout, settings))


@cache
def _mask_penalty() -> int:
    """Lockstep masks a vector with the bits of a word, which only AVX-512 does in one step."""
    try:
        features = get_host_cpu_features()
    except RuntimeError:
        features = {}
    if features.get("avx512bw"):
        return 1
    return _AVX2_PENALTY if features.get("avx2") else _OTHER_PENALTY


def _flip_rate(job: BipolarJob) -> float:
    """The share of neurons that flip in a sweep, from short anneals over the same temperatures."""
    settings, rates = job.settings, arrange(job.network).flip_rates
    key = settings.sweeps, settings.hold, settings.temperature, settings.cooling
    if key not in rates:
        hot = min(max(temperature_value(settings.temperature), 1e-3), 1e12)
        fall = (settings.cooling / 2**PRODUCT_SHIFT) ** ((settings.sweeps - 1) // settings.hold)
        cold = max(hot * fall, 1e-3)
        if settings.sweeps <= 3 * _PILOT_SWEEPS:
            flips = _pilot(job, hot, cold, settings.sweeps) / settings.sweeps
        else:
            # The difference of two anneals leaves out the rush of flips at the start.
            short, long = (_pilot(job, hot, cold, times * _PILOT_SWEEPS) for times in (1, 2))
            flips = max(long - short, 0) / _PILOT_SWEEPS
        rates[key] = min(flips / job.network.neurons, 1)
    return rates[key]


def _pilot(job: BipolarJob, hot: float, cold: float, sweeps: int) -> int:
    """The flips in one anneal."""
    pilot = Job(job.network, BipolarSettings(settle=0).cooled(hot, cold, sweeps))
    layout, runs = arrange(job.network), runs_for(pilot)
    stop, swept = np.zeros(1, np.uint8), np.zeros(1, np.int64)
    run_singly(layout, plan_for(pilot, layout), runs, Log(), stop, swept)
    return int(runs.counts[FLIPS, 0])
