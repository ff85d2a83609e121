"""The model of the graded array.

Fields are kept from step to step, and a row of weights is read only when its neuron's output
changes. Integer sums are exact, so this gives the bits of the full product that hardware forms.
"""

from functools import cache
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from hwhop.model.compiling import compiled, inlined
from hwhop.model.rounding import clipped, rounded_shift, shifted
from hwhop.model.vectors import LANES, aligned, cast, load, store
from hwhop.spec.graded.network import TABLE_BITS, response_table
from hwhop.spec.graded.settings import (
    INDEX_SHIFT,
    SCALED_BITS,
    STAGE_BITS,
    GradedJob,
    result_columns,
    starting_potentials,
)
from hwhop.spec.job import Results
from hwhop.spec.layout import ceil_div, signed_range

_LOW_SCALED, _HIGH_SCALED = signed_range(SCALED_BITS)
_LOW_INDEX, _HIGH_INDEX = signed_range(TABLE_BITS)

# The columns of the schedule, in the order of `STAGE_BITS`.
_GAIN_FACTOR, _GAIN_SHIFT, _STEP_SHIFT = range(3)

# The rows of the work array. A neuron keeps its output while its index is from _FIRST to _LAST.
_POTENTIAL, _TARGET, _OUTPUT, _INDEX, _FIRST, _LAST, _MOVER, _CHANGE = _ROWS = range(8)


def run(job: GradedJob, trace: bool, stop: NDArray[np.uint8]) -> Results:
    network, settings, n = job.network, job.settings, job.network.neurons
    width = ceil_div(n, LANES) * LANES
    weights = aligned(n * width, np.int16).reshape(n, width)
    weights[:, :n] = network.weights
    schedule = np.array([getattr(settings, name) for name in STAGE_BITS], np.int64).T.copy()
    plan = np.array([network.guard_bits, settings.hold, settings.steps, settings.tolerance])
    fresh, work = aligned(2 * len(_ROWS) * width, np.int32).reshape(2, -1, width)
    fresh[_TARGET, :n] = network.biases << network.guard_bits
    fresh[_FIRST, :n] = _HIGH_INDEX + 1  # Above every index, so that step 0 finds each output.
    potentials, counts = np.empty((job.runs, n), np.int32), np.zeros((2, job.runs), np.int64)
    kernel, plateaus, traces = compiled(_run), _plateaus(network.states), []
    for index, seed in enumerate(job.seeds().tolist()):
        # A trace's length is known only after a first run without it.
        for recording in (False, True) if trace else (False,):
            steps = counts[0, index] + 1 if recording else 0
            history = np.zeros((steps, n, 2), np.int64)
            work[...] = fresh
            work[_POTENTIAL, :n] = starting_potentials(job, index, seed)
            counts[:, index] = kernel(weights, plateaus, schedule, plan, work, history, stop)
        potentials[index] = work[_POTENTIAL, :n]
        if trace:
            traces.append(np.dstack([*np.indices(history.shape[:2]), history]).reshape(-1, 4))
    columns = result_columns(potentials) | {"steps": counts[0], "converged": counts[1]}
    return Results(columns, traces)


@cache
def _plateaus(states: str) -> NDArray[np.int32]:
    """For each entry of the table: its output, and the first and last index with that output."""
    table = response_table(states)
    first, last = np.searchsorted(table, table), np.searchsorted(table, table, "right") - 1
    return np.stack([table, first + _LOW_INDEX, last + _LOW_INDEX], 1).astype(np.int32)


@inlined
def _respond(work: Any, u: Any, at: int, stage: Any, plateaus: Any, guard: int, count: int) -> int:
    """New outputs for a vector of neurons. Those that changed are listed from `count` on."""
    width = work.shape[1]
    scaled = clipped(shifted(u, stage[_GAIN_SHIFT]), _LOW_SCALED, _HIGH_SCALED)
    index = clipped(
        shifted(scaled * cast(stage[_GAIN_FACTOR], u), INDEX_SHIFT), _LOW_INDEX, _HIGH_INDEX
    )
    first, last = load(work, _FIRST * width + at), load(work, _LAST * width + at)
    moved = ~((first <= index) & (index <= last))
    store(work, _INDEX * width + at, index)
    while moved:
        j = np.uint64(at + trailing_zeros(moved))
        entry, place = np.uint64(work[_INDEX, j] - _LOW_INDEX), np.uint64(count)
        work[_MOVER, place] = j
        work[_CHANGE, place] = (plateaus[entry, 0] - work[_OUTPUT, j]) << guard
        work[_OUTPUT, j] = plateaus[entry, 0]
        work[_FIRST, j], work[_LAST, j] = plateaus[entry, 1], plateaus[entry, 2]
        moved, count = moved & (moved - 1), count + 1
    return count


def _run(
    weights: Any, plateaus: Any, schedule: Any, plan: Any, work: Any, history: Any, stop: Any
) -> tuple[int, int]:
    guard, hold, limit, tolerance = plan[0], plan[1], plan[2], plan[3]
    n, width = weights.shape
    step, number, last_stage = 0, 0, len(schedule) - 1
    while True:
        stage, count, resting = schedule[number], 0, step > last_stage * hold
        for at in range(0, width, LANES):
            u = load(work, _POTENTIAL * width + at)
            if step:
                gap = load(work, _TARGET * width + at) - u
                if resting:
                    # −1 has the bit of every lane.
                    resting = ((cast(-tolerance, u) <= gap) & (gap <= cast(tolerance, u))) == -1
                u = u + rounded_shift(gap, stage[_STEP_SHIFT])
                store(work, _POTENTIAL * width + at, u)
            count = _respond(work, u, at, stage, plateaus, guard, count)
        for at in range(0, width if count else 0, LANES):
            targets = load(work, _TARGET * width + at)
            for mover in range(count):
                row = load(weights, work[_MOVER, mover] * width + at)
                targets = targets + cast(row, targets) * cast(work[_CHANGE, mover], targets)
            store(work, _TARGET * width + at, targets)

        if step < len(history):
            for i in range(n):
                history[step, i, 0], history[step, i, 1] = work[_POTENTIAL, i], work[_OUTPUT, i]
        if resting or step == limit or stop[0]:
            return step, int(resting)
        step += 1
        number += number < last_stage and step == (number + 1) * hold  # On to the next stage.
