"""Templates of cellular networks in real numbers, and the eight that have names."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.cellular.network import (
    BOUNDARIES,
    MAX_RADIUS,
    MAX_STEP_SHIFT,
    ONE,
    STATE_BITS,
    WHOLE_BITS,
)
from hwhop.spec.errors import InputError

SIDES = tuple(range(1, 2 * MAX_RADIUS + 2, 2))
STATE_RANGE = (1 << (STATE_BITS - 1)) // ONE
ENTRY_RANGE = 1 << (WHOLE_BITS - 1)


@dataclass(frozen=True, eq=False)
class Template:
    """dx/dt = −x + `feedback` ∗ y + `control` ∗ u + `bias`, with black at +1.

    A single number is a template's centre. `initial` is a level or "image". `boundary` is a level,
    "zero-flux" or "periodic". `step` is the Euler step. A `binary` template sees the image in black
    and white. One that `settles` always converges, so by default it may take as long as it needs.
    """

    feedback: Any = 0
    control: Any = 0
    bias: float = 0
    initial: float | str = 0
    boundary: float | str = -1
    step: float = 0.125
    binary: bool = False
    settles: bool = False

    def __post_init__(self) -> None:
        squares = _square(self.feedback, "A"), _square(self.control, "B")
        side = max(3, *map(len, squares))
        for name, square in zip(("feedback", "control"), squares, strict=True):
            object.__setattr__(self, name, np.pad(square, (side - len(square)) // 2))
        _require_level("the bias z", self.bias, STATE_RANGE)
        _require_level("the initial state", self.initial, STATE_RANGE, ("image",))
        _require_level("the boundary", self.boundary, 1, BOUNDARIES)
        _require_level("the step", self.step, 1)
        if self.step < 2**-MAX_STEP_SHIFT:
            raise InputError(f"the step must be from 1/{2**MAX_STEP_SHIFT} to 1, not {self.step:g}")

    @property
    def step_shift(self) -> int:
        """The array steps by the nearest power of two."""
        return round(-math.log2(self.step))


def _square(entries: Any, name: str) -> NDArray[np.float64]:
    try:
        square = np.atleast_2d(np.array(entries, np.float64))
    except (TypeError, ValueError):
        raise InputError(f"template {name} must be rows of numbers, all of one length") from None
    if square.shape not in [(side, side) for side in SIDES]:
        raise InputError(f"template {name} must be 3 × 3 or 5 × 5, not of shape {square.shape}")
    if not (inside := (square >= -ENTRY_RANGE) & (square < ENTRY_RANGE)).all():
        raise InputError(
            f"template {name} has the entry {square[~inside][0]:g}; scale the template so that its "
            f"entries are from {-ENTRY_RANGE} to just under {ENTRY_RANGE}"
        )
    return square


def _require_level(what: str, value: Any, most: float, words: tuple[str, ...] = ()) -> None:
    if not (value in words if isinstance(value, str) else _within(value, most)):
        others = "".join(f", or {word}" for word in words)
        raise InputError(f"{what} must be a number from {-most} to {most}{others}, not {value!r}")


def _within(value: Any, most: float) -> bool:
    return isinstance(value, Real) and abs(float(value)) <= most


def _ring(centre: float) -> list[list[float]]:
    return [[-1, -1, -1], [-1, centre, -1], [-1, -1, -1]]


def _cross(centre: float) -> list[list[float]]:
    return [[0, 1, 0], [1, centre, 1], [0, 1, 0]]


def _middle_row(*entries: float) -> list[list[float]]:
    return [[0, 0, 0], list(entries), [0, 0, 0]]


def _named(
    a: Any, b: Any, z: float, *, initial: float | str = 0, boundary: float = -1, step: float = 1
) -> Template:
    """Unless cells race each other, a step of 1 gives the same final image as the smallest step."""
    return Template(a, b, z, initial, boundary, step, binary=True, settles=True)


TEMPLATES = {
    "edge": _named(a=1, b=_ring(8), z=-1),
    "corner": _named(a=1, b=_ring(4), z=-5),
    "hole-fill": _named(a=_cross(3), b=4, z=-1, initial=1),
    "components": _named(a=_middle_row(1, 2, -1), b=0, z=0, initial="image"),
    "shadow": _named(a=_middle_row(0, 2, 2), b=2, z=0, initial=1, boundary=0),
    "denoise": _named(a=_cross(2), b=0, z=0, initial="image", boundary=0, step=0.125),
    "dilate": _named(a=2, b=_cross(1), z=4.5),
    "erode": _named(a=2, b=_cross(1), z=-4.5),
}
