"""TSPLIB's distance functions, with their own rounding, and its matrix layouts."""

import logging
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.problems.tsp.cities import gaps

log = logging.getLogger("hwhop")

Floats = NDArray[np.float64]

LAYOUTS = (
    "FULL_MATRIX",
    *(
        f"{half}{diagonal}_{order}"
        for order in ("ROW", "COL")
        for diagonal in ("", "_DIAG")
        for half in ("UPPER", "LOWER")
    ),
)


def layout_places(layout: str, count: int) -> tuple[NDArray[np.intp], ...]:
    """The row and the column of each number in turn; of a triangle, in either half."""
    if layout == "FULL_MATRIX":
        return np.divmod(np.arange(count**2), count)
    skip = 0 if "DIAG" in layout else 1
    # One triangle by columns is the other by rows.
    if layout.startswith("UPPER") == layout.endswith("ROW"):
        return np.triu_indices(count, skip)
    return np.tril_indices(count, -skip)


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _euclidean(points: Floats, divisor: int = 1) -> Floats:
    return np.sqrt(np.sum([gap**2 for gap in gaps(points)], axis=0) / divisor)


def geographic_degrees(points: Floats) -> Floats:
    """From DDD.MM, degrees and minutes."""
    whole = np.trunc(points)
    return whole + 5 * (points - whole) / 3


def arcs(radians: Floats) -> Floats:
    """The angle at the centre of a sphere between every two rows of latitude and longitude."""
    latitude, longitude = radians.T
    q1 = np.cos(longitude[:, None] - longitude)
    q2 = np.cos(latitude[:, None] - latitude)
    q3 = np.cos(latitude[:, None] + latitude)
    return np.asarray(np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)))


def _geographic(points: Floats) -> Floats:
    # The published optima depend on this short value of π.
    return np.floor(6378.388 * arcs(3.141592 * geographic_degrees(points) / 180) + 1)


def _crystallography(points: Floats, speeds: tuple[float, float, float]) -> Floats:
    """The time that a diffractometer's slowest motor takes. The first turns all the way round."""
    phi, chi, two_theta = gaps(points)
    angles = (np.minimum(phi, np.abs(phi - 360)), chi, two_theta)
    times = [angle / speed for angle, speed in zip(angles, speeds, strict=True)]
    return _nearest(100 * np.max(times, axis=0))


DISTANCES: dict[str, Callable[[Floats], Floats]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda points: _nearest(_euclidean(points))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda points: _nearest(np.sum(gaps(points), axis=0))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda points: _nearest(np.max(gaps(points), axis=0))),
    **dict.fromkeys(("EXACT_2D", "EXACT_3D"), _euclidean),
    "CEIL_2D": lambda points: np.ceil(_euclidean(points)),
    "ATT": lambda points: np.ceil(_euclidean(points, 10)),
    "GEO": _geographic,
    "GEOM": lambda points: np.floor(6378388 * arcs(np.radians(points)) + 1),
    "XRAY1": partial(_crystallography, speeds=(1, 1, 1)),
    "XRAY2": partial(_crystallography, speeds=(1.25, 1.5, 1.15)),
}


def warn_of_rounding(kind: str, points: Floats, distances: Floats, path: PathArgument) -> None:
    """Rounding to whole numbers erases most distances on a small map, such as the unit square."""
    if kind.startswith(("EXACT", "GEO", "XRAY")) or not np.ptp(points, axis=0).any():
        return
    elsewhere = sum(gaps(points)) > 0
    nearest = np.min(distances, axis=1, where=elsewhere, initial=np.inf)
    if np.median(nearest) <= 1 and (points != points.round()).any():
        log.warning(
            f"{path}: {kind} rounds each distance to a whole number, and that rounding has "
            f"erased most of those between neighbours; write EXACT_{points.shape[1]}D, "
            "or scale the coordinates up"
        )
