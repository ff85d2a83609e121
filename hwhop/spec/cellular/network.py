"""The cellular array's fixed-point network, and how it is run."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.checks import require_signed
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import FixedNetwork, Job, Settings
from hwhop.spec.layout import signed_range

STATE_BITS = 16
LEVEL_FRACTION = 10
ONE = 1 << LEVEL_FRACTION
"""Black. States, outputs, inputs and the bias all count in 1 / ONE."""
LEVEL_BITS = LEVEL_FRACTION + 2

WHOLE_BITS = 5
"""Template entries run from −16 up to 16. Their bits beyond these are fraction."""
MAX_WEIGHT_BITS = 16
WEIGHT_FRACTION = MAX_WEIGHT_BITS - WHOLE_BITS

MAX_CELLS = 1 << 25
_NARROWEST_ROW = 64
MAX_RADIUS = 2
MAX_STEP_SHIFT = 7
STEP_BITS = 24
CHECKSUM_SHIFT = 5
BOUNDARIES = ("fixed", "zero-flux", "periodic")


def require_size(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        raise InputError(f"an image must have rows and columns only, not shape {shape}")
    if shape[0] * max(shape[1], _NARROWEST_ROW) > MAX_CELLS:
        raise InputError(
            f"an image of {shape[0]:,} × {shape[1]:,} is past the limit of {MAX_CELLS:,} pixels, "
            f"in which a row counts as at least {_NARROWEST_ROW}; scale it down or split it"
        )


@dataclass(frozen=True, eq=False)
class CellularNetwork(FixedNetwork):
    """dx/dt = −x + `feedback` ∗ y + `control` ∗ `image` + `bias`, with y = x clipped to ±ONE.

    Templates count in 2^−11. Cells start at `initial`, or as the image if that is None.
    `outside` is the input and output of cells beyond a fixed boundary.
    """

    kind: ClassVar[str] = "cellular"

    feedback: NDArray[np.int16]
    control: NDArray[np.int16]
    bias: int
    image: NDArray[Any]
    boundary: str = "fixed"
    outside: int = -ONE
    initial: int | None = 0

    def __post_init__(self) -> None:
        shapes = [(2 * radius + 1,) * 2 for radius in range(1, MAX_RADIUS + 1)]
        if self.feedback.shape not in shapes or self.control.shape != self.feedback.shape:
            raise InputError(
                "the templates must both be 3 × 3 or both 5 × 5, "
                f"not {self.feedback.shape} and {self.control.shape}"
            )
        require_size(self.image.shape)
        for name in ("feedback", "control", "image"):
            require_signed(f"the {name}'s entries", getattr(self, name), STATE_BITS)
            object.__setattr__(self, name, np.ascontiguousarray(getattr(self, name), np.int16))
        if self.image.min() < -ONE or self.image.max() > ONE:
            raise InputError(f"the image's levels must be from {-ONE} to {ONE}")
        require_range("the bias", self.bias, *signed_range(STATE_BITS))
        require_choice("the boundary", self.boundary, BOUNDARIES)
        require_range("the level outside the image", self.outside, -ONE, ONE)
        if self.initial is not None:
            require_range("the initial state", self.initial, *signed_range(STATE_BITS))

    @property
    def radius(self) -> int:
        return len(self.feedback) // 2

    @property
    def weight_bits(self) -> int:
        """The fewest bits that hold every template entry exactly."""
        used = int(np.bitwise_or.reduce([self.feedback, self.control], axis=None))
        used |= 1 << WEIGHT_FRACTION  # The whole bits are always kept.
        trailing_zeros = (used & -used).bit_length() - 1
        return MAX_WEIGHT_BITS - trailing_zeros

    def sources(self, axis: int, radius: int) -> NDArray[np.int64]:
        """The row or column that each place from −`radius` to `radius` past the end copies."""
        count = self.image.shape[axis]
        places = np.arange(-radius, count + radius)
        return places % count if self.boundary == "periodic" else places.clip(0, count - 1)

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int16]:
        if starts.shape[1:] != self.image.shape:
            raise InputError(
                f"starting states must have the image's shape {self.image.shape}, "
                f"not {starts.shape[1:]}"
            )
        require_signed("starting states", starts, STATE_BITS)
        return np.ascontiguousarray(starts, np.int16)


@dataclass(frozen=True, kw_only=True)
class CellularSettings(Settings):
    """Euler steps of 2^−`step_shift`, until no output can change again, but `steps` at most."""

    steps: int = 1000
    step_shift: int = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("the number of steps", self.steps, 0, 2**STEP_BITS - 1)
        require_range("the step's shift", self.step_shift, 0, MAX_STEP_SHIFT)

    def lasting(self, sweeps: int) -> Self:
        return replace(self, steps=sweeps)

    def brief(self) -> Self:
        return replace(self, steps=min(self.steps, 2))


CellularJob = Job[CellularNetwork, CellularSettings]
