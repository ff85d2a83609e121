"""The kernel that makes one run at a time: any schedule, and work that follows the flips."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.bipolar.arrangement import Arrangement, Rows
from hwhop.model.bipolar.plan import (
    ENERGY,
    FLIPS,
    HIGHEST,
    LIMIT,
    OUTCOME,
    RANDOM,
    SWEEPS,
    SYNCHRONOUS,
    TARGET,
    Plan,
    Runs,
    outcome_of,
)
from hwhop.model.bipolar.windows import draw_step, flip_marked, mark, start, visit
from hwhop.model.compiling import compiled
from hwhop.model.noise import advance, cooled
from hwhop.model.vectors import LANES, aligned, load, store


class Log(NamedTuple):
    """Flips go to `events` while there is room, and energies to `energies[sweeps >> shift]`."""

    events: NDArray[np.int64] = np.zeros((0, 3), np.int64)
    energies: NDArray[np.int64] = np.zeros(0, np.int64)
    shift: int = 0


def run_singly(
    layout: Arrangement,
    plan: Plan,
    runs: Runs,
    log: Log,
    stop: NDArray[np.uint8],
    swept: NDArray[np.int64],
) -> None:
    places = layout.places
    memory = aligned(4 * places + plan.hold, layout.field_type)
    marks = np.empty(places // LANES, np.int64)
    kernel = compiled(_run, layout.field_type, layout.weight_type)
    kernel(layout.rows, layout.base_fields, plan, runs, log, memory, marks, stop, swept)


def _run(
    rows: Rows,
    base_fields: Any,
    plan: Plan,
    runs: Runs,
    log: Log,
    memory: Any,
    marks: Any,
    stop: Any,
    swept: Any,
) -> None:
    neurons, places, windows = plan.neurons, len(base_fields), len(marks)
    fields, signs = memory[:places], memory[places : 2 * places]
    best, stream = memory[2 * places : 3 * places], memory[3 * places :]
    span = 1  # The windows, rounded up to a power of two, for the XOR of the random schedule.
    while span < windows:
        span *= 2
    flips = 0
    for run in range(len(runs.seeds)):
        x: Any = np.int64(runs.seeds[run])
        energy, lowest = plan.base_energy, HIGHEST
        earlier_flips, sweeps, outcome = flips, 0, LIMIT
        for i in range(places):
            # Every neuron starts at −1. The padding is at +1, where its high field keeps it.
            fields[i], signs[i] = base_fields[i], -np.int64(i < neurons)

        for _ in range(plan.restarts):
            x, energy = start(rows, fields, signs, neurons, runs.starts, run, x, energy)
            temperature, sweep, head, moved, repeated = plan.temperature, 0, 0, False, False
            while True:
                if energy < lowest or not plan.keep_best:
                    lowest = energy
                    for window in range(windows):
                        store(best, window * LANES, load(signs, window * LANES))
                if (sweeps >> log.shift) < len(log.energies):
                    log.energies[sweeps >> log.shift] = energy
                settled = sweep - plan.sweeps
                outcome = outcome_of(plan, energy, settled, moved, repeated)
                if outcome != LIMIT or settled == plan.settle or stop[0]:
                    break

                noisy = settled < 0
                # `head` is the sweeps left at this temperature, and where their noise starts.
                if noisy and head == 0:
                    head = min(plan.hold, -settled)
                    x = draw_step(stream, head, plan, temperature, x)
                    temperature = cooled(temperature, plan.cooling)
                head -= noisy
                key = (x & (span * LANES - 1)) if plan.schedule == RANDOM else 0
                x, before, z = advance(x), flips, stream[head:]
                if plan.schedule == SYNCHRONOUS:
                    repeated = mark(fields, signs, z, noisy, marks)
                    energy, flips = flip_marked(
                        rows, fields, signs, marks, log.events, sweeps, energy, flips
                    )
                else:
                    turns = span if key else windows
                    energy, flips = visit(
                        rows, fields, signs, z, noisy, turns, key, log.events, sweeps, energy, flips
                    )
                sweep, sweeps, moved = sweep + 1, sweeps + 1, flips != before
                swept[0] += 1
            if outcome == TARGET or stop[0]:
                break

        for i in range(neurons):
            runs.states[run, i] = best[i] | 1  # From a sign of 0 or −1 to ±1.
        runs.counts[ENERGY, run], runs.counts[OUTCOME, run] = lowest, outcome
        runs.counts[SWEEPS, run], runs.counts[FLIPS, run] = sweeps, flips - earlier_flips
