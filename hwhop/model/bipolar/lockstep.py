"""The kernel that makes 64 sequential runs at once, one in each lane of a vector.

A neuron's state in all the runs is one 64-bit word, and its field is summed afresh at each visit.
That reads every weight in every sweep, but it stores almost nothing and has no branch that
depends on the noise. It wins on sparse networks in which many neurons flip.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.bipolar.arrangement import GROUP, Arrangement
from hwhop.model.bipolar.plan import (
    ENERGY,
    FLIPS,
    HIGHEST,
    LIMIT,
    OUTCOME,
    SWEEPS,
    TARGET,
    Plan,
    Runs,
    limits,
    outcome_of,
)
from hwhop.model.compiling import compiled, inlined
from hwhop.model.noise import advance, cooled, noise
from hwhop.model.vectors import LANES, aligned, cast, load, select, store
from hwhop.spec.noise import GENERATOR_BITS

# Sums over this many neurons fit the narrow types that they are gathered in.
_STRETCH = 127


class _Memory(NamedTuple):
    """`on` and `best` have a word a neuron, `stream` a vector, and the last three a lane a run."""

    doubled_weights: NDArray[Any]
    columns: NDArray[np.uint32]
    offsets: NDArray[np.uint32]
    base_fields: NDArray[Any]
    on: NDArray[np.int64]
    best: NDArray[np.int64]
    stream: NDArray[Any]
    twice_as_wide: NDArray[Any]
    generators: NDArray[np.uint32]
    energies: NDArray[np.int64]
    flips: NDArray[np.int64]


def run_in_lockstep(
    layout: Arrangement, plan: Plan, runs: Runs, stop: NDArray[np.uint8], swept: NDArray[np.int64]
) -> None:
    values, columns, offsets = layout.compressed
    narrow = layout.field_type
    memory = _Memory(
        doubled_weights=2 * values.astype(narrow),
        columns=columns,
        offsets=offsets,
        base_fields=layout.base_fields,
        on=np.empty(layout.neurons, np.int64),
        best=np.empty(layout.neurons, np.int64),
        stream=aligned((layout.neurons + plan.hold) * LANES, narrow),
        twice_as_wide=np.empty(0, f"i{2 * narrow.itemsize}"),
        generators=aligned(LANES, np.uint32),
        energies=aligned(LANES, np.int64),
        flips=aligned(LANES, np.int64),
    )
    compiled(_run, narrow)(memory, plan, runs, stop, swept)


@inlined
def _sweep(memory: _Memory, head: int, noisy: bool, live: int, forced: bool) -> int:
    """Visit every neuron in the `live` lanes, and return the lanes in which one flipped.

    When `forced`, neurons take the signs of the numbers in the stream, whatever their fields.
    """
    neurons, moved, zero = len(memory.on), 0, cast(0, memory.stream)
    for first in range(0, neurons, _STRETCH):
        margins, flips = cast(0, memory.twice_as_wide), zero
        for i in range(first, min(first + _STRETCH, neurons)):
            neuron = np.uint64(i)
            field, at = cast(memory.base_fields[neuron], zero), np.int64(memory.offsets[neuron])
            while at < memory.offsets[np.uint64(i + 1)]:
                group = zero
                for k in range(GROUP):
                    weight = cast(memory.doubled_weights[np.uint64(at + k)], zero)
                    group = group + select(
                        memory.on[memory.columns[np.uint64(at + k)]], weight, zero
                    )
                field, at = field + group, at + GROUP
            on, z = memory.on[neuron], load(memory.stream, (head + i) * LANES)
            sign = select(on, zero, cast(-1, zero))  # 0 for +1 and −1 for −1, as `limits` takes.
            unstable = (zero <= z) ^ on if forced else (field ^ sign) <= limits(z, sign, noisy)
            unstable &= live
            memory.on[neuron], moved = on ^ unstable, moved | unstable
            # (h ^ sign) − sign is s·h, and a flip changes the energy by twice that.
            margins = margins + cast(select(unstable, (field ^ sign) - sign, zero), margins)
            flips = select(unstable, flips + cast(1, zero), flips)
        half = cast(margins, memory.energies)
        store(memory.energies, 0, load(memory.energies, 0) + half + half)
        if not forced:
            store(memory.flips, 0, load(memory.flips, 0) + cast(flips, memory.flips))
    return moved


@inlined
def _draw_starts(memory: _Memory, starts: Any) -> None:
    """Fill the stream for a forced sweep: negative for −1. Given `starts` replace the draws."""
    stream, generators = memory.stream, memory.generators
    for i in range(len(memory.on) - 1, -1, -1):
        for lane in range(LANES):
            x = np.int64(generators[lane])
            stream[np.uint64(i * LANES + lane)] = (x >> (GENERATOR_BITS - 1)) - 1
            generators[lane] = advance(x)
        for lane in range(len(starts)):
            stream[i * LANES + lane] = starts[lane, i]


@inlined
def _draw_noise(stream: Any, generators: Any, temperature: int, ceiling: int) -> None:
    for lane in range(len(generators)):
        x = np.int64(generators[lane])
        stream[lane] = min(noise(x, temperature), ceiling)
        generators[lane] = advance(x)


def _run(memory: _Memory, plan: Plan, runs: Runs, stop: Any, swept: Any) -> None:
    generators, counts = memory.generators, runs.counts
    for first in range(0, len(runs.seeds), LANES):
        lanes = min(LANES, len(runs.seeds) - first)
        for lane in range(lanes):
            generators[lane], counts[ENERGY, first + lane] = runs.seeds[first + lane], HIGHEST
            memory.energies[lane], memory.flips[lane] = plan.base_energy, 0
        for i in range(plan.neurons):
            memory.on[i] = 0

        # Sets of lanes are words. This one starts with its low `lanes` bits set, even all 64.
        short_of_target = ~(-2 << (lanes - 1))
        for _ in range(plan.restarts):
            _draw_starts(memory, runs.starts[first : first + lanes])
            temperature, sweep, head, live = plan.temperature, 0, 0, short_of_target
            moved = _sweep(memory, head, False, live, True)
            while True:
                settled, improved, going = sweep - plan.sweeps, 0, 0
                ending = settled == plan.settle or stop[0] != 0
                for lane in range(lanes):
                    run, bit, energy = np.uint64(first + lane), 1 << lane, memory.energies[lane]
                    if not live & bit:
                        continue
                    if energy < counts[ENERGY, run] or not plan.keep_best:
                        counts[ENERGY, run], improved = energy, improved | bit
                    outcome = outcome_of(plan, energy, settled, (moved & bit) != 0, False)
                    if outcome != LIMIT or ending:
                        live ^= bit
                        short_of_target ^= bit if outcome == TARGET else 0
                        counts[OUTCOME, run] = outcome
                        counts[SWEEPS, run] += sweep
                        continue
                    going += 1
                    if settled >= 0:  # A sweep takes a draw even when it has no use for it.
                        generators[lane] = advance(np.int64(generators[lane]))
                # Copy the state to `best`, in the improved lanes alone.
                for i in range(plan.neurons if improved else 0):
                    memory.best[i] ^= (memory.best[i] ^ memory.on[i]) & improved
                if not live:
                    break

                noisy = settled < 0
                # `head` is the sweeps left at this temperature, and where their noise starts.
                if noisy and head == 0:
                    head = min(plan.hold, -settled)
                    for place in range(head + plan.neurons - 1, -1, -1):
                        vector = memory.stream[place * LANES :]
                        _draw_noise(vector, generators, temperature, plan.ceiling)
                    temperature = cooled(temperature, plan.cooling)
                head -= noisy
                moved, sweep = _sweep(memory, head, noisy, live, False), sweep + 1
                swept[0] += going
            if not short_of_target or stop[0]:
                break

        for lane in range(lanes):
            counts[FLIPS, first + lane] = memory.flips[lane]
            for i in range(plan.neurons):
                runs.states[first + lane, i] = ((memory.best[i] >> lane) & 1) * 2 - 1
