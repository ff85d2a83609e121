"""The random numbers of every array: a generator, and exponential noise, both cheap in logic."""

import math

import numpy as np
from numpy.typing import NDArray

GENERATOR_BITS = 32
GENERATOR_MASK = (1 << GENERATOR_BITS) - 1
XORSHIFT = (13, 17, 5)
"""x ^= x << 13; x ^= x >> 17; x ^= x << 5 (Marsaglia, "Xorshift RNGs", 2003)."""

# −log2(u) is a geometric whole part (the leading zeros of x's top bits) plus an independent
# fraction (from a table, addressed by the bits below those). Its tail reaches e^−11.
OCTAVE_BITS = 16
TABLE_BITS = 5
EXPONENTIAL_FRACTION = 4
FRACTION_TABLE = tuple(
    min(
        (1 << EXPONENTIAL_FRACTION) - 1,
        round(-math.log2(1 - (entry + 0.5) / (2 << TABLE_BITS)) * (1 << EXPONENTIAL_FRACTION)),
    )
    for entry in range(1 << TABLE_BITS)
)

TEMPERATURE_FRACTION = 8
PRODUCT_SHIFT = TEMPERATURE_FRACTION + EXPONENTIAL_FRACTION
"""Noise is temperature × exponential >> this, and cooling is temperature × factor >> this."""


def advance(x: int) -> int:
    """The generator's next state."""
    x ^= (x << XORSHIFT[0]) & GENERATOR_MASK
    x ^= x >> XORSHIFT[1]
    return x ^ ((x << XORSHIFT[2]) & GENERATOR_MASK)


def temperature_code(temperature: float) -> int:
    """The register value at which noise is `temperature` × −ln u, in units of the field."""
    return round(temperature * math.log(2) * (1 << TEMPERATURE_FRACTION))


def temperature_value(code: int) -> float:
    return code / (math.log(2) * (1 << TEMPERATURE_FRACTION))


def run_seeds(seed: int, first_run: int, runs: int) -> NDArray[np.uint32]:
    """Unrelated, non-zero generator states for consecutive runs (SplitMix64)."""
    numbers = np.arange(first_run + 1, first_run + runs + 1, dtype=np.uint64)
    mixed = _mix(_mix(np.array([seed], np.uint64)) + numbers * np.uint64(0x9E3779B97F4A7C15))
    return np.maximum(mixed >> np.uint64(32), 1).astype(np.uint32)


def _mix(x: NDArray[np.uint64]) -> NDArray[np.uint64]:
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))
