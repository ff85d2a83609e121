"""The logic array's model. Fields are cached, so a neuron that stays costs one random number."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hwhop.model.noise import advance, cooled, noise
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.logic import LogicJob
from hwhop.spec.noise import GENERATOR_BITS

Integers = NDArray[np.int64]
States = NDArray[np.int8]
Rows = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.int32]]
"""Where each neuron's entries start; their j and k; their w, u and v."""

_COUNTERS = ("energy", "outcome", "sweeps", "flips")
_LIMIT, _STABLE, _TARGET = Outcome.LIMIT.value, Outcome.STABLE.value, Outcome.TARGET.value


def run(job: LogicJob, trace: bool, stop: NDArray[np.uint8]) -> Results:
    network, settings = job.network, job.settings
    firsts, entries, biases = network.rows
    rows = (
        firsts.astype(np.uint32),
        entries[:, :2].astype(np.uint32, order="C"),
        entries[:, 2:].astype(np.int32, order="C"),
    )
    # The fields and the energy with every neuron at −1, where an entry adds w − u − v.
    sums = np.concatenate([[0], np.cumsum(entries[:, 2:] @ np.array([1, -1, -1]))])
    base = (biases + np.diff(sums[firsts]), network.base_energy)
    target = -(2**63) if settings.target is None else settings.target
    cooling = (settings.hold, settings.temperature, settings.cooling)
    plan = np.array([settings.sweeps, settings.settle, settings.restarts, target, *cooling])
    starts = np.zeros((job.runs, 0), np.int8) if job.starts is None else job.starts.copy()
    states = np.zeros((job.runs, network.neurons), np.int8)
    counters = np.zeros((job.runs, len(_COUNTERS)), np.int64)
    arguments = (rows, base, plan, job.seeds(), starts, states, counters, stop)
    # The first pass counts the flips, and a second has room for them.
    _runs(*arguments, np.zeros((0, 3), np.int64))
    traces = []
    if trace:
        ends = np.cumsum(counters[:, -1])
        events = np.zeros((ends[-1], 3), np.int64)
        _runs(*arguments, events)
        traces = np.split(events, ends[:-1])
    return Results({"state": states, **dict(zip(_COUNTERS, counters.T, strict=True))}, traces)


@njit(nogil=True, cache=True)
def _runs(
    rows: Rows,
    base: tuple[Integers, int],
    plan: Integers,
    seeds: NDArray[np.uint32],
    starts: States,
    states: States,
    counters: Integers,
    stop: NDArray[np.uint8],
    trace: Integers,
) -> None:
    for run in range(len(seeds)):
        counts = _run(rows, base, plan, np.int64(seeds[run]), starts[run], states[run], stop, trace)
        counters[run, 0], counters[run, 1], counters[run, 2], counters[run, 3] = counts
        trace = trace[counts[3] :]


@njit(nogil=True, cache=True, inline="always")
def _flip(rows: Rows, state: States, fields: Integers, neuron: int) -> None:
    firsts, others, weights = rows
    state[neuron] = -state[neuron]
    change = 2 * state[neuron]
    for at in range(np.uint64(firsts[neuron]), np.uint64(firsts[neuron + 1])):
        j, k, w = others[at, 0], others[at, 1], weights[at, 0]
        fields[j] += change * (w * state[k] + weights[at, 1])
        fields[k] += change * (w * state[j] + weights[at, 2])


@njit(nogil=True, cache=True)
def _run(
    rows: Rows,
    base: tuple[Integers, int],
    plan: Integers,
    random: int,
    start: States,
    best: States,
    stop: NDArray[np.uint8],
    trace: Integers,
) -> tuple[int, int, int, int]:
    """`best` is copied only when the state is about to leave the lowest energy."""
    noisy_sweeps, settle, restarts, target, hold, hot, cooling = plan
    state, fields, energy = np.full(len(best), -1, np.int8), base[0].copy(), base[1]
    lowest, outcome, sweeps, flips = 2**63 - 1, _LIMIT, 0, 0
    for _ in range(restarts):
        for i in range(len(state)):
            on = start[i] > 0 if len(start) else (random >> (GENERATOR_BITS - 1)) == 1
            random = advance(random)
            if on != (state[i] > 0):
                energy += 2 * state[i] * fields[i]
                _flip(rows, state, fields, i)
        lowest, temperature, outcome = min(lowest, energy), hot, _LIMIT
        for sweep in range(noisy_sweeps + settle):
            if energy <= target or stop[0]:
                break
            if sweep and sweep % hold == 0:
                temperature = cooled(temperature, cooling)
            noisy, sweeps, flips_before = sweep < noisy_sweeps, sweeps + 1, flips
            for i in range(len(state)):
                margin = state[i] * fields[i]
                # Without noise, a field of zero turns a neuron on and leaves it on.
                bound = noise(random, temperature) if noisy else -np.int64(state[i] > 0)
                random = advance(random)
                if margin <= bound:
                    if energy == lowest and margin > 0:
                        _copy(best, state)
                    _flip(rows, state, fields, i)
                    energy += 2 * margin
                    lowest = min(lowest, energy)
                    if flips < len(trace):
                        trace[flips, 0], trace[flips, 1], trace[flips, 2] = sweeps, i, energy
                    flips += 1
                    if energy <= target:
                        break
            if not noisy and flips == flips_before:
                outcome = _STABLE
                break
        if energy == lowest:
            _copy(best, state)
        if energy <= target or stop[0]:
            break
    return lowest, _TARGET if energy <= target else outcome, sweeps, flips


@njit(nogil=True, cache=True, inline="always")
def _copy(target: States, source: States) -> None:
    for i in range(len(source)):
        target[i] = source[i]
