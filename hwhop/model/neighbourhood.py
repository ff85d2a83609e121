"""The model of the neighbourhood array.

A row's fields are summed in vectors, one neighbour at a time. A row rests while nothing within
its radius changes, which alters no bit.
"""

from typing import Any

import numpy as np
from numba import int32, njit
from numpy.typing import NDArray

from hwhop.model.noise import advance
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.neighbourhood.design import CHECKSUM_BITS, CHECKSUM_PLACES
from hwhop.spec.neighbourhood.network import NeighbourhoodJob, starting_state

_LIMIT, _STABLE, _TWO_CYCLE = map(int, (Outcome.LIMIT, Outcome.STABLE, Outcome.TWO_CYCLE))


def run(job: NeighbourhoodJob, trace: bool, stop: NDArray[np.uint8]) -> Results:
    network, settings, r = job.network, job.settings, job.network.radius
    weights = np.moveaxis(network.weights, 1, 3).copy()
    phases = 1 if settings.schedule == "synchronous" else r + 1
    states, counts = np.empty((job.runs, network.neurons), np.int8), np.zeros((3, job.runs), int)
    traces = []
    for index, seed in enumerate(job.seeds().tolist()):
        # A trace's length is known only after a first run without it.
        for recording in (False, True) if trace else (False,):
            sweeps = counts[1, index] if recording else 0
            events = np.zeros((sweeps * len(weights) * phases, 4), np.int64)
            grid = np.pad(starting_state(job, index, seed).reshape(network.shape), r)
            counts[:, index] = _run(
                weights, grid, phases, settings.schedule == "random", int(settings.sweeps), seed,
                events, stop,
            )  # fmt: skip
        states[index] = grid[r:-r, r:-r].ravel()
        if trace:
            traces.append(events)
    columns = dict(zip(("outcome", "sweeps", "flips"), counts, strict=True))
    return Results({"state": states, **columns}, traces)


@njit(nogil=True, cache=True)
def _add_row(weights: Any, signs: Any, skipped: int, fields: Any) -> None:
    for b in range(len(weights)):
        if b != skipped:
            column, neighbours = weights[b], signs[b:]
            for x in range(len(fields)):
                fields[x] = int32(fields[x] + column[x] * neighbours[x])


@njit(nogil=True, cache=True)
def _record(event: Any, signs: Any, fields: Any, phase: int, phases: int) -> None:
    for x in range(len(fields)):
        event[2] ^= int(signs[x] > 0) << (x % CHECKSUM_BITS)
    for x in range(phase, len(fields), phases):
        event[3] = (event[3] + (fields[x] << (x % CHECKSUM_PLACES))) & ((1 << CHECKSUM_BITS) - 1)


@njit(nogil=True, cache=True)
def _run(
    weights: Any, grid: Any, phases: int, shuffled: bool, limit: int, x: int, events: Any,
    stop: Any,
) -> tuple[int, int, int]:  # fmt: skip
    """`grid` has a border of zeros as wide as the radius. One phase means synchronous update."""
    rows, side, _, columns = weights.shape
    r, turns, flips, event = side // 2, 1, 0, 0
    while turns < rows:
        turns *= 2
    distant, fields = np.empty(columns, np.int32), np.empty(columns, np.int32)
    before, earlier = grid.copy(), grid.copy()
    seen = before if phases == 1 else grid
    last_flip = np.zeros(len(grid), np.int64)
    for sweep in range(limit):
        if stop[0]:
            return _LIMIT, sweep, flips
        key, x, flips_before = (x & (turns - 1)) if shuffled else 0, advance(x), flips
        for turn in range(turns):
            y = turn ^ key
            if y >= rows or (last_flip[y : y + side].max() < sweep - 1 and not len(events)):
                continue
            # The bias and the other rows' share of each field, which no phase of this row changes.
            for column in range(columns):
                distant[column] = weights[y, r, r, column]
            for a in range(side):
                if a != r:
                    _add_row(weights[y, a], seen[y + a], -1, distant)
            own = grid[y + r][r:]
            for phase in range(phases):
                for column in range(columns):
                    fields[column] = distant[column]
                _add_row(weights[y, r], seen[y + r], r, fields)
                flipped = 0
                for column in range(phase, columns, phases):
                    sign = 1 if fields[column] >= 0 else -1
                    flipped += sign != own[column]
                    own[column] = sign
                if flipped:
                    flips, last_flip[y + r] = flips + flipped, sweep
                if event < len(events):
                    events[event, 0], events[event, 1] = sweep, y
                    _record(events[event], own, fields, phase, phases)
                    event += 1
        if flips == flips_before:
            return _STABLE, sweep + 1, flips
        if phases == 1 and _shift_history(grid.ravel(), before.ravel(), earlier.ravel()) and sweep:
            return _TWO_CYCLE, sweep + 1, flips
    return _LIMIT, limit, flips


@njit(nogil=True, cache=True)
def _shift_history(now: Any, before: Any, earlier: Any) -> bool:
    """True if the state is that of two sweeps ago."""
    same = True
    for i in range(len(now)):
        same &= now[i] == earlier[i]
        earlier[i], before[i] = before[i], now[i]
    return same
