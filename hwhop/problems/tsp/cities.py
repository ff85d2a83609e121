"""Cities and the distances between them."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.errors import InputError
from hwhop.spec.network import differ_by_rounding

MAX_CITIES = 4096

LARGEST_DISTANCE = 1e15

# The instance known from Hopfield and Tank (1985).
CLASSIC_TEN = (
    (0.4000, 0.4439),
    (0.2439, 0.1463),
    (0.1707, 0.2293),
    (0.2293, 0.7610),
    (0.5171, 0.9414),
    (0.8732, 0.6536),
    (0.6878, 0.5219),
    (0.8488, 0.3609),
    (0.6683, 0.2536),
    (0.6195, 0.2634),
)


@dataclass(frozen=True, eq=False)
class Cities:
    """`distances[i, j]` is from i to j, and infinite where that road is closed.

    The diagonal is ignored. `coordinates` are for drawing.
    """

    distances: NDArray[np.float64]
    coordinates: NDArray[np.float64] | None = None
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        distances = _numbers(self.distances, "distances")
        count = len(distances)
        if distances.shape[1] != count:
            raise InputError(f"distances must be a square matrix, not of shape {distances.shape}")
        np.fill_diagonal(distances, 0)
        _require_moderate(np.where(distances == np.inf, 0, distances), "distances")
        if (distances != distances.T).any() and not one_way_roads(distances).any():
            distances = distances / 2 + distances.T / 2
        object.__setattr__(self, "distances", distances)
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _points(self.coordinates))
            if len(self.coordinates) != count:
                raise InputError(f"{len(self.coordinates)} points for {count} cities")
        if len(self.names) not in (0, count):
            raise InputError(f"{len(self.names)} names for {count} cities; give one a city")

    @classmethod
    def from_points(cls, points: ArrayLike, names: tuple[str, ...] = ()) -> Self:
        """With straight-line distances, not rounded."""
        places = _points(points)
        return cls(reduce(np.hypot, gaps(places)), places, names)

    @classmethod
    def from_array(cls, values: ArrayLike, names: tuple[str, ...] = ()) -> Self:
        """A square matrix holds distances, and anything else points. See `holds_distances`."""
        numbers = _numbers(values, "cities")
        return (
            cls(numbers, None, names)
            if holds_distances(numbers)
            else cls.from_points(numbers, names)
        )

    def __len__(self) -> int:
        return len(self.distances)

    @property
    def symmetric(self) -> bool:
        return bool((self.distances == self.distances.T).all())

    def lengths(self, tours: NDArray[np.intp]) -> NDArray[np.float64]:
        """The length of each tour on the last axis, with cities numbered from 0."""
        return np.asarray(self.distances[tours, np.roll(tours, -1, axis=-1)].sum(axis=-1))

    def label(self, city: int) -> str:
        return str(self.names[city]) if self.names else str(city + 1)


def one_way_roads(distances: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Where the way back differs by more than rounding."""
    back = distances.T
    if (unequal := np.asarray(distances != back)).any():
        unequal &= ~differ_by_rounding(distances, back, np.minimum(abs(distances), abs(back)))
    return unequal


def holds_distances(values: NDArray[np.float64]) -> bool:
    """Two or three rows of as many numbers are points, unless their diagonal is zero or blank."""
    rows, columns = values.shape
    return rows == columns and (rows > 3 or not np.nan_to_num(values.diagonal(), posinf=0).any())


def gaps(points: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """For each axis, how far apart every two points are along it."""
    return [np.abs(axis[:, None] - axis) for axis in points.T]


def require_readable(count: int) -> None:
    if count > MAX_CITIES:
        raise InputError(f"{count:,} cities are past the limit of {MAX_CITIES:,}; use part of them")


def _numbers(values: Any, what: str) -> NDArray[np.float64]:
    try:
        numbers = np.array(values, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be rows of numbers, all of one length") from None
    if numbers.ndim != 2 or not numbers.size:
        raise InputError(f"{what} must be rows of numbers, not of shape {numbers.shape}")
    require_readable(len(numbers))
    return numbers


def _points(values: ArrayLike) -> NDArray[np.float64]:
    points = _numbers(values, "coordinates")
    if points.shape[1] not in (2, 3):
        raise InputError(
            f"{len(points)} rows of {points.shape[1]} numbers are neither points (2 or 3 numbers "
            "a row) nor a square matrix of distances"
        )
    _require_moderate(points, "coordinates")
    return points


def _require_moderate(values: NDArray[np.float64], what: str) -> None:
    if (wild := np.argwhere(~(np.abs(values) <= LARGEST_DISTANCE))).size:
        row, column = wild[0]
        raise InputError(
            f"{what} must be numbers no larger than {LARGEST_DISTANCE:g}, but row {row + 1} has "
            f"{values[row, column]} in column {column + 1}"
        )
