"""Rounding and saturation of `vectors`, for the kernels of the graded and cellular arrays."""

from typing import Any

from numba.extending import intrinsic

from hwhop.model.compiling import inlined
from hwhop.model.vectors import cast, select


@intrinsic
def _shifted_lanes(_: Any, vector: Any, places: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ashr(*arguments)

    return vector(vector, places), emit


@inlined
def shifted(vector: Any, places: int) -> Any:
    """`vector` ÷ 2^`places`, rounded down."""
    return _shifted_lanes(vector, cast(places, vector))


@inlined
def rounded_shift(vector: Any, places: int) -> Any:
    """`vector` ÷ 2^`places`, to the nearest, with halves away from zero."""
    half, below_half = cast((1 << places) >> 1, vector), cast(((1 << places) - 1) >> 1, vector)
    return shifted(vector + select(cast(0, vector) <= vector, half, below_half), places)


@inlined
def clipped(vector: Any, low: int, high: int) -> Any:
    floor, ceiling = cast(low, vector), cast(high, vector)
    raised = select(vector <= floor, floor, vector)
    return select(raised <= ceiling, raised, ceiling)
