"""Which columns of a table are coordinates, and whether they lie on a plane or on the Earth."""

import logging
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.formats import titles
from hwhop.formats.sheet import Sheet
from hwhop.formats.tables import Table, are_ids, are_whole, counts_up
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.tsplib_distances import arcs
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

EARTH_RADIUS_KM = 6371.0088


class Axes(NamedTuple):
    """The columns of x, y and perhaps z or, if `geographic`, of latitude and longitude."""

    places: list[int]
    geographic: bool


def titled_axes(sheet: Sheet, among: list[int], chosen_format: str | None) -> Axes | None:
    """Those that the header names, of the columns `among`."""
    header = [title if at in among else "" for at, title in enumerate(sheet.header)]
    earth = list(titles.geographic(header))
    plane = [titles.meaning(header, axis) for axis in (titles.X, titles.Y, titles.Z)]
    if all(earth) and not (chosen_format == "points" and all(plane[:2])):
        candidates, geographic = earth, chosen_format != "points"
    elif all(plane[:2]):
        geographic = chosen_format == "geographic"
        candidates = [plane[1], plane[0]] if geographic else plane  # Latitude is y.
    else:
        return None
    # Drop columns of words, such as `lat_hemisphere` or `long_name`. If x or y has no other, it
    # keeps them, so that reading them reports the fault.
    numeric = [[at for at in each if not sheet.holds_words(at)] for each in candidates]
    candidates = [numeric[0] or candidates[0], numeric[1] or candidates[1], *numeric[2:]]
    if rivals := next((each for each in candidates if len(each) > 1), None):
        raise InputError(
            f"any of the {sheet.named(rivals)} may be the same coordinate; give --columns",
            sheet.path,
        )
    return Axes([at for each in candidates for at in each], geographic)


def refuse_hint_of_degrees(sheet: Sheet) -> None:
    """Degrees taken for lengths give a wrong tour, so a mention of them is not passed over."""
    above = [word for line in sheet.above for word in line.text[:1000].split()]
    if any(titles.geographic(sheet.header)) or all(titles.geographic(above)):
        raise InputError(
            "this mentions latitude or longitude, but no header names a column of each; give "
            "--format geographic, with --columns unless latitude comes first, or --format points",
            sheet.path,
        )


def untitled_points(table: Table, *, told: bool) -> Table:
    """The table without a first column of ids. Unless `told` by --format, refuse it if in doubt."""
    values, (rows, columns) = table.values, table.values.shape
    if columns < 5:
        _require_filled(table)
    first = values[:, 0]
    headed_as_ids = titles.meaning(table.header, titles.IDENTIFIER) == [0]
    ids = are_ids(first)
    if columns in (3, 4) and (headed_as_ids or (ids and np.ptp(first) == rows - 1)):
        indexed = table.with_index()
        # Ids that only count the rows are not worth keeping as names.
        table = replace(indexed, names=table.names) if counts_up(first) else indexed
    elif columns == 3 and not told:
        _refuse_possible_ids(table, ids)
    values = table.values
    if values.shape[1] not in (2, 3):
        raise table.error(
            f"{rows} rows of {columns} numbers are neither a square matrix of distances nor "
            "coordinates; head the columns x and y, or latitude and longitude, or give --columns"
        )
    if told:
        return table
    if values.shape[1] == 2:
        log.info(
            f"{table.path}: took two columns for x and y; for degrees, give --format geographic"
        )
        return table
    _refuse_possible_roads(table)
    if not titles.are_generic(table.header) or (
        are_whole(values[:, 2]) and not are_whole(values[:, :2])
    ):
        raise table.error(
            "the third column of numbers may be a height, or no coordinate; give --columns"
        )
    log.warning(f"{table.path}: took three columns for x, y and z; give --columns to choose")
    return table


def _refuse_possible_ids(table: Table, ids: bool) -> None:
    values = table.values
    ascending = len(values) > 3 and (np.diff(values[:, 0]) > 0).all()
    if ids and (ascending or not are_whole(values[:, 1:])):
        raise table.error(
            "the first column may be ids or a coordinate; give --columns 2,3 or --columns 1,2,3"
        )


def _refuse_possible_roads(table: Table) -> None:
    values, ends = table.values, table.values[:, :2]
    nodes, degrees = np.unique(ends, return_counts=True)
    simple = (ends[:, 0] != ends[:, 1]).all() and len(np.unique(ends, axis=0)) == len(ends)
    complete = len(values) in (len(nodes) * (len(nodes) - 1) // 2, len(nodes) * (len(nodes) - 1))
    # A whole distance matrix, with a row for each of its entries.
    melted = len(values) == len(nodes) ** 2 and not values[ends[:, 0] == ends[:, 1], 2].any()
    if are_whole(ends) and (
        melted or (simple and degrees.min() > 1 and (complete or counts_up(nodes)))
    ):
        raise table.error(
            "these rows may be points, or roads `from to distance`; "
            "give --format points or --format list"
        )


def _require_filled(table: Table) -> None:
    if (holes := np.argwhere(~np.isfinite(table.values))).size:
        raise table.error("a coordinate is missing; fill it in", int(holes[0, 0]))


def cities_at(table: Table, *, geographic: bool) -> Cities:
    """From a table of nothing but coordinates."""
    _require_filled(table)
    if not geographic:
        return Cities.from_points(table.values, table.names)
    degrees = _degrees(table)
    log.info(f"{table.path}: distances are along great circles, in kilometres")
    return Cities(EARTH_RADIUS_KM * arcs(np.radians(degrees)), degrees[:, ::-1], table.names)


def _degrees(table: Table) -> NDArray[np.float64]:
    if table.values.shape[1] != 2:
        raise table.error("--format geographic needs two columns, latitude first; give --columns")
    in_radians = len(titles.meaning(table.header, "rad(ians)?")) == 2
    degrees = np.degrees(table.values) if in_radians else table.values
    for name, column, limit in zip(("latitude", "longitude"), degrees.T, (90, 360), strict=True):
        if (beyond := np.flatnonzero(np.abs(column) > limit)).size:
            raise table.error(f"a {name} must be from −{limit} to {limit} degrees", int(beyond[0]))
    return degrees
