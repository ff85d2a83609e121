"""Checks of arrays and sizes that networks and designs share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.layout import signed_range


def require_switch(name: str, value: Any) -> None:
    """Refuse anything but Python's or NumPy's True and False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")


def require_integers(
    name: str,
    values: ArrayLike,
    shape: tuple[int, ...],
    low: int,
    high: int,
    dtype: type = np.int64,
) -> NDArray[Any]:
    """`values` as a contiguous array of `dtype`, if they have this shape and lie in this range."""
    array = np.asarray(values)
    if array.shape != shape:
        raise InputError(f"{name} must have shape {tuple(map(int, shape))}, not {array.shape}")
    if array.size and (array.dtype.kind not in "biu" or array.min() < low or array.max() > high):
        raise InputError(f"{name} must be whole numbers from {low:,} to {high:,}")
    return np.require(array, dtype, ["C", "W"])


def require_signed(name: str, values: NDArray[Any], bits: int) -> None:
    """Refuse anything but integers that fit `bits` of two's complement."""
    low, high = signed_range(bits)
    if values.dtype.kind not in "iu" or (
        values.size and (values.min() < low or values.max() > high)
    ):
        raise InputError(f"{name} must be integers from {low} to {high}; quantise the network")


def check_bipolar_starts(starts: NDArray[Any], neurons: int) -> NDArray[np.int8]:
    """Rows of ±1 or of 0 and 1, as rows of ±1."""
    if starts.ndim != 2 or starts.shape[1] != neurons:
        raise InputError(f"starting states must be rows of {neurons}, not shape {starts.shape}")
    on = starts == 1
    if not ((on | (starts == -1)).all() or (on | (starts == 0)).all()):
        raise InputError(
            "starting states may hold only ±1, or else only 0 and 1; every neuron needs a state"
        )
    return on.view(np.int8) * np.int8(2) - np.int8(1)


def require_sizes(design: Design, needs: Mapping[str, int]) -> None:
    """Refuse a design in which any of these sizes is smaller."""
    if short := [f"{name} = {need}" for name, need in needs.items() if need > design.sizes[name]]:
        raise InputError(f"the job does not fit the {design}; build one with {', '.join(short)}")
