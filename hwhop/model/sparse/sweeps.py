"""The kernel: sweeps of all the runs of a batch at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.noise import advance
from hwhop.model.sparse.circuits import BLOCK, SHORT, add_block, visit_short_rows
from hwhop.model.sparse.layout import CHUNK, Program
from hwhop.model.sparse.noise import AWAKE, Noise, bit_plane, draw_noise, noise_bits, over_plane
from hwhop.model.sparse.tally import Tally, add_to
from hwhop.model.sparse.words import UNIT, Bytes, Word, blank, fetch, full_add, put, width_of
from hwhop.spec.sparse.noise import next_temperature

_next_temperature = inlined(next_temperature)


class Schedule(NamedTuple):
    """`sweeps` to make. Without `noisy` they are a descent, for which the planes must be calm."""

    sweeps: int
    noisy: bool
    counting: bool
    hold: int
    cooling: int
    laziness: int
    runs: int


class Moment(NamedTuple):
    """The noisy sweeps made so far, and the key and the temperature code of the last."""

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
    like, spans = blank(shape), program.spans
    made, key, temperature = moment
    for _ in range(schedule.sweeps):
        if stop[0]:
            break
        if schedule.noisy:
            # The depth is that before the step, so that a plane which falls out of use is cleared.
            depth = noise_bits(temperature)
            if made and made % schedule.hold == 0:
                temperature = _next_temperature(temperature, schedule.cooling)
            made, key = made + 1, advance(key)
            draw_noise(noise, like, key, temperature, schedule.laziness, depth)

        waiting = 0
        for span in range(len(spans) - 1):
            first, term, units = spans[span, 0], spans[span, 1], spans[span, 2]
            rows, flipped = spans[span + 1, 0] - first, program.flips + width_of(like) * waiting
            if units <= SHORT:
                units |= not schedule.noisy
                numbers = units, first, rows, term, program.mirror, flipped, noise.stride
                visit_short_rows(
                    like, memory, program.terms, program.places, noise.windows, numbers
                )
            else:
                for row in range(first, first + rows):
                    term = _visit_long_row(
                        like, program, memory, noise, schedule.noisy, row, term, flipped
                    )
                    flipped += width_of(like)
            waiting += rows
            if waiting == CHUNK or span == len(spans) - 2:
                if schedule.counting:
                    _count_flips(like, program, memory, waiting, flips, moved)
                waiting = 0

        swept[0] += schedule.runs
    return made, key, temperature


@inlined
def _visit_long_row(
    like: Word,
    program: Program,
    memory: Bytes,
    noise: Noise,
    noisy: bool,
    row: int,
    term: int,
    flipped: int,
) -> int:
    """Visit the row whose terms start at `term`, and return where the next row's do.

    Its terms add up to V = 2^(L − 1) − 1 − ⌊h ÷ 2⌋, a bit at each of L levels. With V inverted
    where the state is −1, s·h ≤ z where V + ⌊z ÷ 2⌋ + c reaches 2^(L − 1). The carry c is the
    low bit of z if h is odd, and else the state's bit. A descent has z = c = 0.
    """
    width, terms, stride = width_of(like), program.terms, noise.stride
    own, place = fetch(memory, width * row, like), np.int64(program.places[row])
    levels, odd = terms[np.uint64(term)], terms[np.uint64(term + 1)]
    off, stored, term = own ^ -1, program.carries, term + 2
    low_bit = fetch(noise.windows, place + stride * bit_plane(0), like)
    carry = low_bit if odd or not noisy else own
    bit = like
    for level in range(levels):
        if level:
            noise_bit = fetch(noise.windows, place + stride * bit_plane(level), like)
            carry = full_add(bit, noise_bit, carry)[1]
        blocks, pairs = terms[np.uint64(term)], terms[np.uint64(term + 1)]
        bit, term = _term(like, program, memory, term + 2), term + 3
        for _ in range(blocks):
            bit, twos, fours, eights = add_block(bit, memory, terms, term)
            put(memory, stored, twos)
            put(memory, stored + width, fours)
            put(memory, stored + 2 * width, eights)
            term, stored = term + BLOCK, stored + 3 * width
        for _ in range(pairs):
            one, other = _term(like, program, memory, term), _term(like, program, memory, term + 1)
            bit, twos = full_add(one, other, bit)
            put(memory, stored, twos)
            term, stored = term + 2, stored + width
        bit = bit ^ off
    over = fetch(noise.windows, place + stride * over_plane(levels), like)
    flip = (bit | carry | over) & fetch(noise.windows, place + stride * AWAKE, like)
    put(memory, flipped, flip)
    put(memory, width * row + program.mirror, off ^ flip)
    put(memory, width * row, own ^ flip)
    return term


@inlined
def _term(like: Word, program: Program, memory: Bytes, term: int) -> Word:
    return fetch(memory, UNIT * np.int64(program.terms[np.uint64(term)]), like)


@inlined
def _count_flips(
    like: Word, program: Program, memory: Bytes, rows: int, flips: Tally, moved: Bytes
) -> None:
    width, any_flip = width_of(like), fetch(moved, 0, like)
    for row in range(rows, rows + -rows % (BLOCK + 1)):
        put(memory, program.flips + width * row, like)
    for row in range(0, rows, BLOCK + 1):
        first = fetch(memory, program.flips + width * row, like)
        for level, bit in enumerate(add_block(first, memory, program.counted, row + 1)):
            add_to(flips, bit, level)
            any_flip = any_flip | bit
    put(moved, 0, any_flip)


def draw_once(shape: tuple[int, ...], noise: Noise, key: int, laziness: int) -> None:
    """Fill the plane `AWAKE` alone."""
    draw_noise(noise, blank(shape), key, 0, laziness, 0)
