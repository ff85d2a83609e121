"""A sweep's noise, as planes from which one load gives a bit of z for every run of a batch.

Bit b of a plane's byte j comes from draw j + W·b. So the W bytes from byte p on are the word for
place p of the visiting order: the window slides by a byte's address, and nothing is shifted.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros as leading_zeros_of_number
from numpy.typing import NDArray

from hwhop.model.compiling import inlined
from hwhop.model.sparse.words import Bytes, Word, fetch, put, width_of
from hwhop.model.vectors import (
    LANES,
    aligned,
    cast,
    high_product,
    leading_zeros,
    load,
    select,
    store,
)
from hwhop.spec.layout import ceil_div
from hwhop.spec.sparse.noise import (
    EXPONENTIAL_FRACTION,
    HALF_BITS,
    LARGEST_EXPONENTIAL,
    PARABOLA,
    PRODUCT_SHIFT,
    REST_BITS,
    ROTATIONS,
    ROUNDS,
    TABLE_BITS,
)

AWAKE = 0
"""The plane of the draws that do not rest."""

_LOW_SEVEN = 0x7F7F7F7F7F7F7F7F


@inlined
def bit_plane(bit: int) -> int:
    """The plane of this bit of z."""
    return 1 + 2 * bit


@inlined
def over_plane(bit: int) -> int:
    """The plane of z ≥ 2^bit."""
    return 2 + 2 * bit


class Noise(NamedTuple):
    """Rows of `stride` bytes. In `draws`, the first decides resting and the others are z.

    Draws start at the number `first`, a multiple of 64. `windows` is `planes` from the byte at
    which the batch's first run has place 0.
    """

    draws: Bytes
    planes: Bytes
    windows: Bytes
    stride: int
    first: int
    length: int
    lanes: NDArray[np.uint16]


def noise_for(neurons: int, width: int, first_run: int, temperature: int, levels: int) -> Noise:
    """Room for any temperature up to this one, and for fields of `levels` bits."""
    skipped = first_run % LANES
    length = ceil_div(skipped + neurons + 8 * width, LANES) * LANES
    # An odd number of cache lines keeps the planes out of each other's sets.
    stride = length | LANES
    depth = ((temperature * LARGEST_EXPONENTIAL) >> PRODUCT_SHIFT).bit_length()
    planes = aligned(stride * (over_plane(max(depth, levels)) + 1), np.uint8)
    return Noise(
        aligned(stride * (depth // 8 + 3), np.uint8),
        planes,
        planes[skipped + 7 * width :],
        stride,
        first_run - skipped,
        length,
        np.arange(LANES, dtype=np.uint16),
    )


def calm(noise: Noise) -> None:
    """Make the planes those of a descent: z is zero, and nothing rests."""
    noise.planes[:] = 0
    noise.planes[AWAKE * noise.stride :][: noise.stride] = 0xFF


@inlined
def noise_bits(temperature: int) -> int:
    """The most bits that z has at this temperature code."""
    return 64 - int(leading_zeros_of_number((temperature * LARGEST_EXPONENTIAL) >> PRODUCT_SHIFT))


@inlined
def draw_noise(
    noise: Noise, like: Word, key: int, temperature: int, laziness: int, depth: int
) -> None:
    """Fill the plane `AWAKE`, and those of the low `depth` bits of z. The others must be zero."""
    draws, planes, stride = noise.draws, noise.planes, noise.stride
    for at in range(0, noise.length, LANES):
        x, y = _hashed(load(noise.lanes, 0), noise.first + at, key)
        # The bit above the rest bits is set where they reach the laziness.
        store(draws, at, (y & ((1 << REST_BITS) - 1)) + ((1 << REST_BITS) - laziness))
        _store_product(draws, at, stride, _exponential(x, y), temperature, depth)

    _fill_plane(noise, like, AWAKE, 0, REST_BITS)
    for bit in range(depth - 1, -1, -1):
        _fill_plane(noise, like, bit_plane(bit), 1 + bit // 8, bit % 8)
        for at in range(0, noise.length, width_of(like)):
            own = fetch(planes, stride * bit_plane(bit) + at, like)
            higher = fetch(planes, stride * over_plane(bit + 1) + at, like)
            put(planes, stride * over_plane(bit) + at, own | higher)


@inlined
def _fill_plane(noise: Noise, like: Word, plane: int, row: int, bit: int) -> None:
    """Word by word, shift one bit of each byte of a row of `draws` into the window's top."""
    window = like
    for at in range(0, noise.length, width_of(like)):
        newest = fetch(noise.draws, noise.stride * row + at, like) << (7 - bit)
        window = ((window >> 1) & _LOW_SEVEN) | (newest & ~_LOW_SEVEN)
        put(noise.planes, noise.stride * plane + at, window)


@inlined
def _hashed(lanes: Any, first: int, key: int) -> tuple[Any, Any]:
    """`spec.sparse.noise.draw` for the 64 draws from number `first` on."""
    x, y = lanes + first, cast(first >> HALF_BITS, lanes)
    right, left = ROTATIONS
    for turn in range(ROUNDS):
        x = (((x >> right) | (x << (HALF_BITS - right))) + y) ^ (key >> (HALF_BITS * (turn & 1)))
        y = ((y << left) | (y >> (HALF_BITS - left))) ^ x
    return x, y


@inlined
def _exponential(x: Any, y: Any) -> Any:
    factor, slope, shift, least = PARABOLA
    entry = (y >> REST_BITS) & ((1 << TABLE_BITS) - 1)
    fraction = high_product(entry * (entry + slope), factor << (HALF_BITS - shift)) + least
    return (leading_zeros(x) << EXPONENTIAL_FRACTION) | fraction


@inlined
def _store_product(
    draws: Bytes, at: int, stride: int, exponential: Any, temperature: int, depth: int
) -> None:
    """Long multiplication in digits of 16 bits. z starts at the high byte of the second digit."""
    carry = high_product(exponential, temperature)
    for byte in range(0, depth // 8 + 2, 2):
        temperature >>= HALF_BITS
        digit = exponential * temperature + carry
        if byte:
            store(draws, at + stride * byte, digit)
        store(draws, at + stride * (byte + 1), digit >> 8)
        if 8 * (byte + 1) >= depth:
            break
        high = high_product(exponential, temperature)
        carry = select(carry <= digit, high, high + 1)  # One more where the digit overflowed.
