"""The model of the cellular array.

A vector of cells stays in registers for its whole step, and template entries of zero cost nothing.
A row rests while neither its states nor the outputs around it change, which alters no bit.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled, inlined
from hwhop.model.rounding import clipped, rounded_shift
from hwhop.model.vectors import LANES, aligned, cast, load, store
from hwhop.spec.cellular.network import (
    CHECKSUM_SHIFT,
    ONE,
    STATE_BITS,
    WEIGHT_FRACTION,
    CellularJob,
)
from hwhop.spec.job import Results
from hwhop.spec.layout import ceil_div, signed_range

_LOWEST, _HIGHEST = signed_range(STATE_BITS)
_MARGIN = LANES // 2
"""Places on each side of a row of outputs, for the border."""

# The columns of a table of template entries. The last is the entry's place in `outputs`.
_WEIGHT, _DOWN, _ACROSS, _PLACE = range(4)


def run(job: CellularJob, trace: bool, stop: NDArray[np.uint8]) -> Results:
    network, settings, r = job.network, job.settings, job.network.radius
    height, width = network.image.shape
    rows, columns = network.sources(0, r), network.sources(1, r)
    if network.boundary == "fixed":
        # The spare last row of `outputs` is the boundary.
        rows[:r] = rows[-r:] = height
        columns[:r] = columns[-r:] = -1
    pitch = ceil_div(width, LANES) * LANES
    image, state, drives = aligned(3 * height * pitch, np.int16).reshape(3, height, pitch)
    image[:, :width] = network.image
    outputs = aligned((height + 1) * (pitch + 2 * _MARGIN), np.int16).reshape(height + 1, -1)
    outputs[height] = network.outside
    start = network.image if network.initial is None else network.initial
    plan = np.array([network.bias, network.outside, settings.steps, settings.step_shift], np.int64)
    templates = _entries(network.feedback), _entries(network.control)
    states, counts = np.empty((job.runs, height, width), np.int16), np.zeros((2, job.runs), int)
    traces = []
    for index in range(job.runs):
        # A trace's length is known only after a first run without it.
        for recording in (False, True) if trace else (False,):
            steps = counts[0, index] + 1 if recording else 0
            checksums = np.zeros((steps, height), np.int64)
            state[:, :width] = start if job.starts is None else job.starts[index]
            moved, changed = np.ones(height, np.bool_), np.zeros(height + 1, np.bool_)
            counts[:, index] = compiled(_run)(
                *templates, plan, rows, columns, image, state, drives, outputs, moved, changed,
                checksums, stop,
            )  # fmt: skip
        states[index] = state[:, :width]
        if trace:
            traces.append(np.stack([*np.indices(checksums.shape), checksums], -1).reshape(-1, 3))
    return Results({"state": states, "steps": counts[0], "converged": counts[1]}, traces)


def _entries(template: NDArray[np.int16]) -> NDArray[np.int32]:
    down, across = np.nonzero(template)
    offsets = across + _MARGIN - len(template) // 2
    return np.stack([template[down, across], down, offsets, offsets], 1).astype(np.int32)


@inlined
def _in_image(at: int, width: int) -> int:
    """A bit for each lane of the vector at `at` that holds a cell."""
    return -1 if width - at >= LANES else (1 << (width - at)) - 1


@inlined
def _show(state: Any, line: Any, columns: Any, width: int, outside: int) -> bool:
    """Put a row's outputs, and the border beside them, in `line`. True if any changed."""
    radius, changed = (len(columns) - width) // 2, 0
    for at in range(0, width, LANES):
        old, new = load(line, _MARGIN + at), clipped(load(state, at), -ONE, ONE)
        changed |= ~((old <= new) & (new <= old)) & _in_image(at, width)  # Vectors have only <=.
        store(line, _MARGIN + at, new)
    for ghost in range(2 * radius):
        place = ghost if ghost < radius else width + ghost
        source = columns[place]
        line[_MARGIN - radius + place] = outside if source < 0 else line[_MARGIN + source]
    return changed != 0


@inlined
def _aim(entries: Any, rows: Any, row: int, outputs: Any) -> None:
    """Point each template entry at the output that it reads for the first cell of `row`."""
    for k in range(len(entries)):
        entries[k, _PLACE] = rows[row + entries[k, _DOWN]] * outputs.shape[1] + entries[k, _ACROSS]


@inlined
def _target(entries: Any, outputs: Any, at: int, offset: Any) -> Any:
    """The template times the outputs, plus `offset`, for the vector of cells at `at`."""
    total = cast(0, entries)
    for k in range(len(entries)):
        levels = cast(load(outputs, entries[k, _PLACE] + at), entries)
        total = total + levels * cast(entries[k, _WEIGHT], entries)
    return clipped(rounded_shift(total, WEIGHT_FRACTION) + cast(offset, total), _LOWEST, _HIGHEST)


@inlined
def _step(entries: Any, outputs: Any, state: Any, drives: Any, width: int, shift: int) -> Any:
    """Step one row. Says whether a state moved, and whether an output may yet do so."""
    zero, black, white = cast(0, entries), cast(ONE, entries), cast(-ONE, entries)
    moved = unsettled = 0
    for at in range(0, width, LANES):
        x, target = cast(load(state, at), zero), _target(entries, outputs, at, load(drives, at))
        change = rounded_shift(target - x, shift)
        store(state, at, x + change)
        if not unsettled:
            moving = ~((zero <= change) & (change <= zero)) & _in_image(at, width)
            # An output stays saturated while the state and its target are beyond the same limit.
            held = ((black <= x) & (black <= target)) | ((x <= white) & (target <= white))
            moved, unsettled = moved | moving, moving & ~held
    return moved != 0, unsettled != 0


@inlined
def _sum_rows(values: Any, width: int, checksums: Any) -> None:
    """The trace's checksum of each row: c = 33 c + value, in 32 bits."""
    for i in range(len(values)):
        total = 0
        for j in range(width):
            total = (total + (total << CHECKSUM_SHIFT) + (values[i, j] & 0xFFFF)) & 0xFFFFFFFF
        checksums[i] = total


def _run(
    feedback: Any, control: Any, plan: Any, rows: Any, columns: Any, image: Any, state: Any,
    drives: Any, outputs: Any, moved: Any, changed: Any, checksums: Any, stop: Any,
) -> tuple[int, int]:  # fmt: skip
    bias, outside, limit, shift = plan[0], plan[1], plan[2], plan[3]
    height = len(state)
    border = len(rows) - height
    width = len(columns) - border
    for i in range(height):
        _show(image[i], outputs[i], columns, width, outside)
    for i in range(height):
        _aim(control, rows, i, outputs)
        for at in range(0, width, LANES):
            store(drives[i], at, _target(control, outputs, at, bias))
    if len(checksums):
        _sum_rows(drives, width, checksums[0])

    for step in range(1, limit + 1):
        if stop[0]:
            return step - 1, 0
        for i in range(height):
            changed[i] = moved[i] and _show(state[i], outputs[i], columns, width, outside)
        converged = True
        for i in range(height):
            awake = moved[i]
            for down in range(border + 1):
                awake |= changed[rows[i + down]]
            if awake:
                _aim(feedback, rows, i, outputs)
                moved[i], unsettled = _step(feedback, outputs, state[i], drives[i], width, shift)
                converged &= not unsettled
        if step < len(checksums):
            _sum_rows(state, width, checksums[step])
        if converged:
            return step, 1
    return limit, 0
