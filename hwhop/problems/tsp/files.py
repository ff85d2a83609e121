"""Cities from a TSPLIB file, or from a table of coordinates or of distances."""

import logging
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.npy import NPY_MAGIC
from hwhop.formats.tables import Table, counts_up, npy_table, parse_table
from hwhop.formats.text import decode, read_bytes
from hwhop.problems.tsp.cities import Cities, holds_distances, require_readable
from hwhop.problems.tsp.tsplib import is_tsplib, parse_tsplib
from hwhop.problems.tsp.tsplib_distances import arcs
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_BYTES = 48 << 20
EARTH_RADIUS_KM = 6371.0088
_AXES = {
    "lat": r"lat(itude)?",
    "lon": r"lon(g|gitude)?|lng",
    **{axis: axis for axis in "xyz"},
}


def read_cities(
    path: PathArgument, check_count: Callable[[int], None] = require_readable
) -> Cities:
    """`check_count` may refuse the number of cities before their distances are worked out."""
    content = read_bytes(path, MAX_BYTES)
    if content.startswith(NPY_MAGIC):
        table = npy_table(content, path)
    elif is_tsplib(text := decode(content, path)):
        return parse_tsplib(text, path, check_count)
    else:
        if text.count("\n") > 1 << 16:
            raise InputError("this has far too many rows for a tour; use part of them", path)
        table = parse_table(text, path, blanks=True)
    if table.names and table.names[-1].lower().rstrip(": ") in ("total", "sum", "grand total"):
        raise table.error("this row looks like a total, not a city; delete or rename it", -1)
    build = _interpret(table)
    try:
        check_count(len(table.values))
        return build()
    except InputError as error:
        raise InputError(str(error), path) from None


def _interpret(table: Table) -> Callable[[], Cities]:
    values, (rows, columns) = table.values, table.values.shape
    zero_diagonal = rows == columns > 3 and not np.nan_to_num(values.diagonal()).any()
    named = {} if zero_diagonal else _named_axes(table.header)
    if {"lat", "lon"} <= named.keys():
        places = _complete(table, [named["lon"], named["lat"]])
        if (beyond := np.flatnonzero(np.abs(places[:, 1]) > 90)).size:
            raise table.error("a latitude must be from −90 to 90 degrees", int(beyond[0]))
        log.info(f"{table.path}: distances are along great circles, in kilometres")
        radians = np.radians(places[:, ::-1])
        return lambda: Cities(EARTH_RADIUS_KM * arcs(radians), places, table.names)
    if {"x", "y"} <= named.keys():
        axes = [named[axis] for axis in "xyz" if axis in named]
    elif holds_distances(values) or _is_numbered_matrix(values):
        matrix = _matrix(table.square())
        return lambda: matrix
    elif columns in (2, 3, 4):
        numbered = columns > 2 and counts_up(values[:, 0])
        axes = list(range(numbered, columns))
        if len(axes) == 3:
            log.info(f"{table.path}: took the three columns for x, y and z; head them to choose")
    else:
        axes = []
    if len(axes) not in (2, 3):
        raise table.error(
            f"{rows} rows of {columns} numbers are neither a square matrix of distances nor "
            "coordinates; head the columns to use x and y, or latitude and longitude"
        )
    points = _complete(table, axes)
    return lambda: Cities.from_points(points, table.names)


def _is_numbered_matrix(values: NDArray[np.float64]) -> bool:
    rows, columns = values.shape
    if rows == columns + 1 > 4:
        return counts_up(values[0])
    return columns == rows + 1 > 4 and counts_up(values[:, 0])


def _named_axes(header: tuple[str, ...]) -> dict[str, int]:
    titles = [re.sub(r"[\W_]+", " ", title.lower()).strip() for title in header]
    return {
        axis: column
        for axis, pattern in _AXES.items()
        for column, title in enumerate(titles)
        if re.search(rf"\b({pattern})(\b|coord)", title)
    }


def _complete(table: Table, columns: list[int]) -> NDArray[np.float64]:
    points = table.values[:, columns]
    if (holes := np.argwhere(np.isnan(points))).size:
        raise table.error("a coordinate is missing; fill it in", int(holes[0, 0]))
    return points


def _matrix(table: Table) -> Cities:
    """One triangle, with the other blank or all zero, stands for both directions."""
    values, names = table.values.copy(), table.names or table.header
    if sorted(table.header) == sorted(set(names)) != []:
        values = values[:, [table.header.index(name) for name in names]]
    np.fill_diagonal(values, 0)
    for half in (values, values.T):
        upper = np.triu_indices(len(values), 1)
        if not np.nan_to_num(half[upper]).any() and np.nan_to_num(half.T[upper]).any():
            log.info(f"{table.path}: only one triangle is filled; took it for both directions")
            half[upper] = half.T[upper]
    if (holes := np.argwhere(np.isnan(values))).size:
        row, column = holes[0]
        raise table.error(f"the distance to city {column + 1} is missing; fill it in", int(row))
    try:
        return Cities(
            values, None, names if any(name.strip("0123456789") for name in names) else ()
        )
    except InputError as error:
        raise table.error(str(error)) from None
