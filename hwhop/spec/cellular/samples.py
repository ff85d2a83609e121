"""Random jobs that exercise a cellular design."""

import numpy as np

from hwhop.spec.cellular.network import (
    BOUNDARIES,
    MAX_STEP_SHIFT,
    MAX_WEIGHT_BITS,
    ONE,
    STATE_BITS,
    WEIGHT_FRACTION,
    CellularJob,
    CellularNetwork,
    CellularSettings,
)
from hwhop.spec.job import Job
from hwhop.spec.layout import signed_range

_STYLES = ("grey", "extreme", "binary", "tiny")


def sample_job(
    shape: tuple[int, int], radius: int, weight_bits: int, rng: np.random.Generator, case: int
) -> CellularJob:
    """Styles, boundaries and starts cycle at different rates, so their combinations come up."""
    style = _STYLES[case % len(_STYLES)]
    full_size = case % 8 < 2
    if not full_size:
        most = np.minimum(shape, 3 if case % 8 == 3 else 40)
        shape = tuple(rng.integers(1, most + 1))
    side = 2 * (radius if case % 5 < 4 else 1) + 1
    unit = 1 << (MAX_WEIGHT_BITS - weight_bits)
    extremes = signed_range(STATE_BITS)
    if style == "extreme":
        templates = rng.choice(signed_range(weight_bits), (2, side, side)) * unit
        bias, reach = rng.choice(extremes), extremes[1]
    else:
        top = max((1 << WEIGHT_FRACTION) // unit // 2, 1)
        templates = rng.integers(-top, top + 1, (2, side, side)) * unit
        bias, reach = rng.integers(-ONE, ONE), 2 * ONE
    if style == "binary":
        # Strong feedback to itself saturates each cell, so that the run converges.
        templates[0, side // 2, side // 2] = 15 << WEIGHT_FRACTION
    grey = style in ("grey", "tiny")
    network = CellularNetwork(
        feedback=templates[0],
        control=templates[1],
        bias=int(bias),
        image=rng.integers(-ONE, ONE + 1, shape) if grey else rng.choice([-ONE, ONE], shape),
        boundary=BOUNDARIES[case % len(BOUNDARIES)],
        outside=int(rng.integers(-ONE, ONE + 1) if grey else rng.choice([-ONE, ONE])),
        initial=None if case % 5 == 2 else int(rng.integers(-reach, reach)),
    )
    if case % 16 == 7:
        steps = 0
    elif style == "binary":
        steps = 12
    else:
        steps = int(rng.integers(2, 6))
    settings = CellularSettings(
        runs=1 if full_size else 2,
        steps=steps,
        step_shift=case % 3 if style == "binary" else int(rng.integers(MAX_STEP_SHIFT + 1)),
    )
    starts = rng.integers(-reach - 1, reach + 1, (settings.runs, *shape))
    return Job(network, settings, starts if case % 5 in (1, 3) else None)
