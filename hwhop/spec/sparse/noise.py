"""The sparse array's noise. A draw is a hash of its number, so a batch can start at any run."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

HALF_BITS = 16
ROUNDS = 8
ROTATIONS = (7, 2)
"""The round of Speck32 (Beaulieu et al., 2013), which takes one adder and no multiplier."""

# A draw is two halves, x and y. −log2(u) is a geometric whole part (the leading zeros of x) plus
# an independent fraction (from a table, addressed by y above the bits that decide resting).
REST_BITS = 4
TABLE_BITS = 7
EXPONENTIAL_FRACTION = 8
PARABOLA = (11, 242, 11, 2)
"""Entry m is (a·m·(m + b) >> c) + d, close to −256 log2(1 − m / 256): vectors need no look-up."""
FRACTION_TABLE = tuple(
    ((PARABOLA[0] * entry * (entry + PARABOLA[1])) >> PARABOLA[2]) + PARABOLA[3]
    for entry in range(1 << TABLE_BITS)
)
LARGEST_EXPONENTIAL = (HALF_BITS << EXPONENTIAL_FRACTION) + FRACTION_TABLE[-1]

START_LAZINESS = 1 << (REST_BITS - 1)
"""A random start has +1 wherever its draw would not rest at this laziness."""

TEMPERATURE_FRACTION = 16
TEMPERATURE_BITS = 48
PRODUCT_SHIFT = TEMPERATURE_FRACTION + EXPONENTIAL_FRACTION
"""Noise is temperature code × exponential >> this."""
COOLING_BITS = 16

_HALF = (1 << HALF_BITS) - 1


def draw(key: int, counter: int) -> tuple[int, int]:
    """The halves x and y of draw number `counter` in the sweep that has this key."""
    x, y = counter & _HALF, (counter >> HALF_BITS) & _HALF
    right, left = ROTATIONS
    for turn in range(ROUNDS):
        round_key = key >> (HALF_BITS * (turn % 2))
        rotated_x = (x >> right) | (x << (HALF_BITS - right))
        rotated_y = (y << left) | (y >> (HALF_BITS - left))
        x = ((rotated_x + y) ^ round_key) & _HALF
        y = (rotated_y ^ x) & _HALF
    return x, y


def temperature_code(temperature: float) -> int:
    """The register value at which noise is `temperature` × −ln u, in units of the field."""
    return round(temperature * math.log(2) * (1 << TEMPERATURE_FRACTION))


def temperature_value(code: int) -> float:
    return code / (math.log(2) * (1 << TEMPERATURE_FRACTION))


def next_temperature(code: int, cooling: int) -> int:
    """The code after one step of cooling. It rounds to nearest, so that steps do not drift."""
    # In two parts, so that a kernel's 64 bits do not overflow.
    high, low = divmod(code, 1 << COOLING_BITS)
    return high * cooling + ((low * cooling + (1 << (COOLING_BITS - 1))) >> COOLING_BITS)


def flip_probability(support: ArrayLike, code: int, laziness: int = 0) -> NDArray[np.float64]:
    """The exact share of draws that flip a neuron whose s·h is `support`, at a temperature code."""
    octaves = np.arange(HALF_BITS + 1)
    exponentials = ((octaves[:, None] << EXPONENTIAL_FRACTION) + FRACTION_TABLE).ravel()
    shares = np.repeat(0.5 ** np.minimum(octaves + 1, HALF_BITS), len(FRACTION_TABLE))
    # The share of draws that give each exponential or a larger one.
    tails = np.append(shares[::-1].cumsum()[::-1], 0) / len(FRACTION_TABLE)
    least = np.searchsorted((code * exponentials) >> PRODUCT_SHIFT, support)
    return np.asarray(tails[least] * (1 - laziness / (1 << REST_BITS)))
