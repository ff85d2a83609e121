"""The kernel: sweeps of all the runs of a batch at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.noise import advance
from hwhop.model.sparse.circuits import SHORT, visit_rows
from hwhop.model.sparse.layout import CHUNK, Program
from hwhop.model.sparse.noise import Noise, draw_noise, noise_bits
from hwhop.model.sparse.tally import Tally, count_words
from hwhop.model.sparse.words import Bytes, blank, fetch, put, width_of
from hwhop.spec.sparse.noise import next_temperature

_next_temperature = inlined(next_temperature)


class Schedule(NamedTuple):
    """`sweeps` to make. Without `noisy` they are a descent, for which the planes must be calm."""

    sweeps: int = 1
    noisy: bool = True
    counting: bool = False
    hold: int = 1
    cooling: int = 0
    laziness: int = 0
    runs: int = 0


class Moment(NamedTuple):
    """The noisy sweeps made so far, the key of the next, and the temperature code of the last."""

    made: int
    key: int
    temperature: int


def sweep(
    shape: tuple[int, ...],
    program: Program,
    memory: Bytes,
    noise: Noise,
    schedule: Schedule,
    moment: Moment,
    flips: Tally,
    moved: Bytes,
    stop: Bytes,
    swept: NDArray[np.int64],
) -> tuple[int, int, int]:
    """Make the sweeps, or fewer if `stop[0]` is set, and return the `Moment` after them.

    Each adds the number of runs to `swept[0]`. If the schedule is `counting`, flips are added to
    `flips`, and the runs that make any are set in the word `moved`.
    """
    like, spans, noisy = blank(shape), program.spans, int(schedule.noisy)
    made, key, temperature = moment
    for _ in range(schedule.sweeps):
        if stop[0]:
            break
        if noisy:
            # The depth is that before the step, so that a plane which falls out of use is cleared.
            depth = noise_bits(temperature)
            if made and made % schedule.hold == 0:
                temperature = _next_temperature(temperature, schedule.cooling)
            draw_noise(noise, like, key, temperature, schedule.laziness, depth)
            made, key = made + 1, advance(key)

        waiting = 0
        for span in range(len(spans) - 1):
            first, term, kind = spans[span, 0], spans[span, 1], spans[span, 2]
            rows, flipped = spans[span + 1, 0] - first, program.flips + width_of(like) * waiting
            # In a descent a short row takes in its padding, which leaves no field at zero.
            kind |= kind <= SHORT and not noisy
            visit_rows(
                like, memory, program.terms, program.places, noise.windows,
                (kind, first, rows, term, program.mirror, flipped, noise.stride, noisy),
            )  # fmt: skip
            waiting += rows
            if waiting == CHUNK or span == len(spans) - 2:
                if schedule.counting:
                    flipping = count_words(flips, memory, program.flips, waiting, like)
                    put(moved, 0, fetch(moved, 0, like) | flipping)
                waiting = 0

        swept[0] += schedule.runs
    return made, key, temperature
