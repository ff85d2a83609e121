"""How the graded array is run: its schedule of gains and step sizes, its start and its results."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.errors import InputError, require_range
from hwhop.spec.graded.network import POTENTIAL_BITS, TABLE_FRACTION, GradedNetwork
from hwhop.spec.job import Job, Settings
from hwhop.spec.layout import signed_range
from hwhop.spec.noise import run_seeds

MAX_STAGES = 64
STEP_BITS = 24
RISING_SHARE = 0.75
"""Of a run's steps, this share goes to the stages, and the rest is left for coming to rest."""

# The table's index is saturate(saturate(u >> gain shift) × gain factor >> INDEX_SHIFT).
SCALED_BITS = 16
INDEX_SHIFT = 19
STAGE_BITS = {"gain_factors": 14, "gain_shifts": 5, "step_shifts": 4}
"""The parts of a stage, from the lowest bits of its word up."""


@dataclass(frozen=True, kw_only=True)
class GradedSettings(Settings):
    """Stages of `hold` Euler steps, each with its own gain and a step of 2^−shift.

    The last stage lasts until no potential is more than `tolerance` from its field, or until
    `steps` in all. Without starts, potentials begin within `spread` of `centre`.
    """

    gain_factors: tuple[int, ...]
    gain_shifts: tuple[int, ...]
    step_shifts: tuple[int, ...]
    hold: int = 1
    steps: int = 1000
    tolerance: int = 0
    centre: int = 0
    spread: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("the number of stages", self.stages, 1, MAX_STAGES)
        for name, bits in STAGE_BITS.items():
            if len(getattr(self, name)) != self.stages:
                raise InputError(f"{name} must have a value for each of {self.stages} stages")
            for value in getattr(self, name):
                require_range(f"each of {name}", value, 0, 2**bits - 1)
        require_range("the number of steps", self.steps, 0, 2**STEP_BITS - 1)
        require_range("steps in a stage", self.hold, 1, 2**STEP_BITS - 1)
        low, high = signed_range(POTENTIAL_BITS - 1)
        require_range("the tolerance", self.tolerance, 0, high)
        require_range("the centre of the starts", self.centre, low, high)
        require_range("the spread of the starts", self.spread, 0, high)

    @property
    def stages(self) -> int:
        return len(self.gain_factors)

    def lasting(self, sweeps: int) -> Self:
        """The same stages, stretched over `sweeps` steps."""
        require_range("the number of steps", sweeps, 0, 2**STEP_BITS - 1)
        hold = max(int(sweeps * RISING_SHARE) // self.stages, 1)
        return replace(self, steps=sweeps, hold=hold)

    def brief(self) -> Self:
        return self.lasting(MAX_STAGES) if self.steps > MAX_STAGES else self

    def gains(self, unit: float) -> NDArray[np.float64]:
        """Each stage's gain as the array really uses it, for a network's `unit`."""
        shifts = np.array(self.gain_shifts) + INDEX_SHIFT + TABLE_FRACTION
        return np.array(self.gain_factors) / 2.0**shifts / unit


GradedJob = Job[GradedNetwork, GradedSettings]


def gain_code(gain: float, unit: float) -> tuple[int, int]:
    """The factor and the shift nearest to `gain`."""
    bits = STAGE_BITS["gain_factors"]
    wanted = min(max(gain * unit * 2.0 ** (INDEX_SHIFT + TABLE_FRACTION), 1e-30), 2.0**bits - 1)
    # As in floating point, the shift makes the factor fill its bits.
    _, exponent = math.frexp(wanted)
    shift = min(bits - exponent, 2 ** STAGE_BITS["gain_shifts"] - 1)
    return min(round(wanted * 2**shift), 2**bits - 1), shift


def starting_potentials(job: GradedJob, run: int, seed: int) -> NDArray[np.int32]:
    if job.starts is not None:
        return np.asarray(job.starts[run])
    # Fractions from −1 up to 1, with 31 bits after the point.
    draws = run_seeds(seed, 0, job.network.neurons).astype(np.int64) - 2**31
    return (job.settings.centre + ((draws * job.settings.spread) >> 31)).astype(np.int32)


def result_columns(potentials: NDArray[Any]) -> dict[str, Any]:
    """A neuron is on, in `state`, where its potential is zero or more."""
    return {"state": np.where(potentials >= 0, np.int8(1), np.int8(-1)), "potentials": potentials}
