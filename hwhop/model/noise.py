"""`spec.noise` for Numba kernels. Generator states, temperatures and noise are all int64.

Numba's own cache does not notice edits here. `compiling.compiled` does.
"""

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import leading_zeros

from hwhop.spec.noise import (
    EXPONENTIAL_FRACTION,
    FRACTION_TABLE,
    GENERATOR_BITS,
    GENERATOR_MASK,
    OCTAVE_BITS,
    PRODUCT_SHIFT,
    TABLE_BITS,
    XORSHIFT,
)

_FRACTION_MASK = (1 << EXPONENTIAL_FRACTION) - 1
_BELOW_OCTAVES = GENERATOR_BITS - OCTAVE_BITS
# The table is packed into two words: a shift vectorises, and a look-up does not.
_HALF_TABLE = len(FRACTION_TABLE) // 2
_LOW_WORD, _HIGH_WORD = (
    sum(fraction << (EXPONENTIAL_FRACTION * place) for place, fraction in enumerate(half))
    for half in (FRACTION_TABLE[:_HALF_TABLE], FRACTION_TABLE[_HALF_TABLE:])
)


@njit(nogil=True, cache=True)
def advance(x: int) -> int:
    """The generator's next state."""
    x ^= (x << XORSHIFT[0]) & GENERATOR_MASK
    x ^= x >> XORSHIFT[1]
    return x ^ ((x << XORSHIFT[2]) & GENERATOR_MASK)


@njit(nogil=True, cache=True)
def noise(x: int, temperature: int) -> int:
    """Exponential noise from the generator state `x`, at a `temperature_code`."""
    octaves = leading_zeros(x >> _BELOW_OCTAVES) - (64 - OCTAVE_BITS)
    entry = x >> (_BELOW_OCTAVES - TABLE_BITS)
    word = np.int64(_HIGH_WORD) if entry & _HALF_TABLE else np.int64(_LOW_WORD)
    fraction = (word >> (EXPONENTIAL_FRACTION * (entry % _HALF_TABLE))) & _FRACTION_MASK
    return (temperature * ((octaves << EXPONENTIAL_FRACTION) + fraction)) >> PRODUCT_SHIFT


@njit(nogil=True, cache=True)
def cooled(temperature: int, cooling: int) -> int:
    """The next step's temperature code."""
    return (temperature * cooling) >> PRODUCT_SHIFT
