"""The steps of a single run. Neurons are tried 64 at once, and a flip updates cached fields.

A sign is 0 for +1 and −1 for −1. `z` is the noise of each neuron. Steps that flip take the
energy and the count of flips, and return them.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hwhop.model.bipolar.arrangement import GROUP, Rows
from hwhop.model.bipolar.plan import Plan, limits
from hwhop.model.compiling import inlined
from hwhop.model.noise import advance, noise
from hwhop.model.vectors import LANE_BITS, LANES, cast, load, store
from hwhop.spec.noise import GENERATOR_BITS

_LOWER_HALVES = tuple(
    sum(1 << lane for lane in range(LANES) if not (lane >> bit) & 1) for bit in range(LANE_BITS)
)
"""For each bit of a lane's number, the set of lanes in which that bit is 0."""


@inlined
def _flip(rows: Rows, fields: Any, signs: Any, i: int) -> int:
    """Flip neuron `i`, and return the change of energy."""
    neuron = np.uint64(i)  # Numba tests every signed index for being negative.
    step = -2 * (signs[neuron] | 1)  # The change of state; sign | 1 is the state, ±1.
    change = -step * fields[neuron]
    signs[neuron] = ~signs[neuron]
    if len(rows.offsets):
        at: Any = np.int64(rows.offsets[neuron])
        while at < rows.offsets[np.uint64(i + 1)]:
            for k in range(GROUP):
                fields[rows.columns[np.uint64(at + k)]] += step * rows.values[np.uint64(at + k)]
            at += GROUP
    else:
        at, row = 0, i * len(fields)
        while at < len(fields):
            weights = cast(load(rows.values, row + at), fields)
            store(fields, at, load(fields, at) + weights * cast(step, fields))
            at += LANES
    return change


@inlined
def _shuffled(bits: int, key: int) -> int:
    """Move bit i to place i ^ key."""
    if key:
        for bit in range(LANE_BITS):
            # Where the key has this bit, neighbouring blocks of `span` lanes change places.
            lower, span = _LOWER_HALVES[bit], key & (1 << bit)
            bits = ((bits & lower) << span) | (((bits >> span) & lower) if span else bits & ~lower)
    return bits


@inlined
def _record(events: Any, flips: int, sweep: int, neuron: int, energy: int) -> None:
    if flips < len(events):
        events[flips, 0], events[flips, 1], events[flips, 2] = sweep, neuron, energy


@inlined
def start(
    rows: Rows, fields: Any, signs: Any, neurons: int, starts: Any, run: int, x: int, energy: int
) -> tuple[int, int]:
    """Flip to the given state or a drawn one. Returns the generator's state and the energy."""
    first = len(fields)
    while first:
        # `wrong` gains a bit for each neuron of the window that is not yet in its state.
        first, wrong = first - LANES, 0
        for i in range(min(first + LANES, neurons) - 1, first - 1, -1):
            on = starts[run, i] > 0 if len(starts) else (x >> (GENERATOR_BITS - 1)) > 0
            x, wrong = advance(x), (wrong << 1) | (on == (signs[i] < 0))
        while wrong:
            energy += _flip(rows, fields, signs, first + trailing_zeros(wrong))
            wrong &= wrong - 1
    return x, energy


@inlined
def draw_step(stream: Any, sweeps: int, plan: Plan, temperature: int, x: int) -> int:
    """Draw the noise of one temperature; the shift register is a view that slides down it.

    Returns the generator's state at the first sweep.
    """
    ahead = x
    for at in range(sweeps + plan.neurons - 1, -1, -1):
        x = ahead if at == sweeps - 1 else x
        stream[np.uint64(at)] = min(noise(ahead, temperature), plan.ceiling)
        ahead = advance(ahead)
    return x


@inlined
def mark(fields: Any, signs: Any, z: Any, noisy: bool, marks: Any) -> bool:
    """Note the unstable neurons. Returns whether they are those of the sweep before."""
    repeated = True
    for window in range(len(marks)):
        first = window * LANES
        sign = load(signs, first)
        unstable = (load(fields, first) ^ sign) <= limits(load(z, first), sign, noisy)
        repeated &= unstable == marks[window]
        marks[window] = unstable
    return repeated


@inlined
def flip_marked(
    rows: Rows,
    fields: Any,
    signs: Any,
    marks: Any,
    events: Any,
    sweep: int,
    energy: int,
    flips: int,
) -> tuple[int, int]:
    for window in range(len(marks)):
        unstable = marks[window]
        while unstable:
            i = window * LANES + trailing_zeros(unstable)
            energy += _flip(rows, fields, signs, i)
            _record(events, flips, sweep, i, energy)
            flips, unstable = flips + 1, unstable & (unstable - 1)
    return energy, flips


@inlined
def visit(
    rows: Rows,
    fields: Any,
    signs: Any,
    z: Any,
    noisy: bool,
    turns: int,
    key: int,
    events: Any,
    sweep: int,
    energy: int,
    flips: int,
) -> tuple[int, int]:
    """One sweep in the order of i ^ `key`."""
    lane_key = key & (LANES - 1)
    for turn in range(turns):
        # The key's high bits choose the window, and its low bits the order within it.
        first = (turn * LANES) ^ (key - lane_key)
        if first >= len(fields):
            continue
        field, sign = load(fields, first), load(signs, first)
        limit = limits(load(z, first), sign, noisy)
        unstable = (field ^ sign) <= limit
        if not unstable:
            continue
        unstable = _shuffled(unstable, lane_key)
        while unstable:
            lane = trailing_zeros(unstable)
            i = first + (lane ^ lane_key)
            own = cast(signs[np.uint64(i)], field)
            energy += _flip(rows, fields, signs, i)
            if len(rows.near):
                # Updated in registers, the fields give the next flip before this row is stored.
                # own − (2w ^ own) is −2w if the neuron was +1, and 2w if it was −1.
                field = field + own - (load(rows.near, i * LANES) ^ own)
            else:
                field = load(fields, first)
            # The mask keeps the lanes that this sweep has yet to visit.
            unstable = _shuffled((field ^ sign) <= limit, lane_key) & (-2 << lane)
            _record(events, flips, sweep, i, energy)
            flips += 1
    return energy, flips
