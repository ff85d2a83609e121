"""From gains in real units to the graded array's settings."""

import math
from typing import Any

import numpy as np

from hwhop.spec.errors import InputError, require_range
from hwhop.spec.graded.network import POTENTIAL_BITS, GradedNetwork
from hwhop.spec.graded.settings import (
    MAX_STAGES,
    RISING_SHARE,
    STAGE_BITS,
    STEP_BITS,
    GradedSettings,
    gain_code,
)
from hwhop.spec.layout import signed_range

_TOLERANCE = 1 << (POTENTIAL_BITS - 14)
_DENSE_SPECTRUM = 400


def steepest_slope(network: GradedNetwork) -> float:
    """The response's greatest slope at a gain of 1."""
    return 1.0 if network.states == "bipolar" else 0.5


def spectrum(network: GradedNetwork) -> tuple[float, float]:
    """The least and the greatest eigenvalue of the weights, in real units."""
    weights = network.weights * network.scale
    if not weights.any():
        return 0.0, 0.0
    if network.neurons <= _DENSE_SPECTRUM:
        values = np.linalg.eigvalsh(weights)
    else:
        from scipy.sparse.linalg import eigsh

        start = np.random.default_rng(0).random(network.neurons)
        values = eigsh(weights, 2, which="BE", v0=start, tol=1e-6, return_eigenvectors=False)
    return float(values.min()), float(values.max())


def safe_shift(slope: float, least_eigenvalue: float) -> int:
    """At an Euler step of 1 / (1 + slope × |λ| / 2) or less, the Lyapunov function cannot rise."""
    shift = math.log2(1 + slope * max(-least_eigenvalue, 0) / 2)
    return math.ceil(min(shift, 2 ** STAGE_BITS["step_shifts"] - 1))


def gain_range(gain: Any) -> tuple[float, float]:
    """The first and the last gain, from one number or from two."""
    try:
        first, last = np.broadcast_to(np.asarray(gain, np.float64), 2).tolist()
    except (TypeError, ValueError):
        raise InputError(f"the gain must be a number or a pair of them, not {gain!r}") from None
    if not 0 < first <= last < math.inf:
        raise InputError(f"the gain must be above zero and must not fall, not {first} to {last}")
    return first, last


def scheduled(
    network: GradedNetwork,
    gains: tuple[float, float],
    steps: int,
    *,
    centre: float = 0,
    spread: float = 0.1,
    seed: int = 0,
    runs: int = 1,
) -> GradedSettings:
    """Settings in which the gain rises geometrically, and each stage takes its largest safe step.

    Random starts have gain × potential within `spread` of `centre`.
    """
    require_range("the number of steps", steps, 0, 2**STEP_BITS - 1)
    first, last = gains
    stages = 1 if first == last else min(max(int(steps * RISING_SHARE), 1), MAX_STAGES)
    levels = np.geomspace(last, first, stages)[::-1]  # Backwards, so a lone stage has `last`.
    factors, shifts = zip(*(gain_code(gain, network.unit) for gain in levels), strict=True)
    least, slope = spectrum(network)[0], steepest_slope(network)

    def potential(argument: float) -> int:
        return round(np.clip(argument / first / network.unit, *signed_range(POTENTIAL_BITS - 1)))

    return GradedSettings(
        seed=seed,
        runs=runs,
        gain_factors=factors,
        gain_shifts=shifts,
        step_shifts=tuple(safe_shift(gain * slope, least) for gain in levels),
        tolerance=_TOLERANCE,
        centre=potential(centre),
        spread=potential(spread),
    ).lasting(steps)
