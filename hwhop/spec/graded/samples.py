"""Random jobs that exercise a graded design."""

import numpy as np

from hwhop.spec.graded.network import ONE, POTENTIAL_BITS, GradedNetwork, field_bits
from hwhop.spec.graded.settings import (
    MAX_STAGES,
    STAGE_BITS,
    GradedJob,
    GradedSettings,
    gain_code,
)
from hwhop.spec.job import Job
from hwhop.spec.layout import signed_range

_STYLES = ("uniform", "extreme", "settling", "smaller")


def sample_job(neurons: int, weight_bits: int, rng: np.random.Generator, case: int) -> GradedJob:
    """Styles, responses and starts cycle at different rates, so their combinations come up."""
    style = _STYLES[case % len(_STYLES)]
    if style == "smaller":
        neurons = int(rng.integers(1, max(neurons, 2)))
        weight_bits = int(rng.integers(2, weight_bits + 1))
    network = _sample_network(neurons, weight_bits, style, case % 3 == 1, rng)
    stages = MAX_STAGES if case % 8 == 7 else int(rng.integers(1, 4))
    if case % 8 == 5:
        factors, shifts, steps = (rng.integers(0, 2**bits, stages) for bits in STAGE_BITS.values())
    else:
        # From nearly linear neurons up to saturated ones.
        gains = 2.0 ** (rng.uniform(-1, 7, stages) - POTENTIAL_BITS + 2)
        factors, shifts = np.array([gain_code(gain, 1) for gain in gains]).T
        steps = rng.integers(0, 2 if style == "settling" else 6, stages)
    low, high = signed_range(POTENTIAL_BITS)
    hold = 1 if stages == MAX_STAGES else int(rng.integers(1, 4))
    settings = GradedSettings(
        seed=int(rng.integers(2**32)),
        runs=2,
        gain_factors=tuple(factors.tolist()),
        gain_shifts=tuple(shifts.tolist()),
        step_shifts=tuple(steps.tolist()),
        hold=hold,
        steps=0 if case % 16 == 11 else stages * hold + (24 if style == "settling" else 2),
        tolerance=high >> int(rng.integers(2, 10)) if style == "settling" else 0,
        centre=int(rng.integers(low, high)) >> 4,
        spread=high >> 3,
    )
    if style == "extreme":
        starts = rng.choice([low, high], (settings.runs, neurons))
        starts[0] = high
        return Job(network, settings, starts)
    starts = rng.integers(low, high + 1, (settings.runs, neurons)) >> 3
    return Job(network, settings, starts if case % 5 < 2 else None)


def _sample_network(
    neurons: int, weight_bits: int, style: str, binary: bool, rng: np.random.Generator
) -> GradedNetwork:
    field_top = signed_range(field_bits(neurons, weight_bits))[1]
    heaviest = field_top // ONE // neurons  # A whole row of such weights still fits a field.
    low, high = np.clip(signed_range(weight_bits), -heaviest, heaviest)
    shape = (neurons, neurons)
    if style == "extreme":
        upper = np.triu(np.where(rng.random(shape) < rng.choice([0, 0.5, 1]), high, low))
    else:
        upper = np.triu(rng.integers(low, high + 1, shape))
    weights = upper + np.triu(upper, 1).T
    room = field_top - ONE * np.abs(weights).sum(axis=1)
    if style in ("extreme", "settling"):
        biases = room * rng.choice([-1, 1], neurons)
    else:
        biases = rng.integers(low * ONE, high * ONE + 1, neurons).clip(-room, room)
    return GradedNetwork(weights, biases, weight_bits, "binary" if binary else "bipolar")
