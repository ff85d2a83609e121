"""Cities from TSPLIB, or from coordinates, distances or roads in a file or a Python object."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hwhop.formats import titles
from hwhop.formats.cells import BLANKS
from hwhop.formats.list_or_matrix import table_matrix
from hwhop.formats.lists.columns import sheet_entries
from hwhop.formats.lists.entries import Entries
from hwhop.formats.objects import is_masked
from hwhop.formats.reading import Reading, Source, chosen_columns, require_format
from hwhop.formats.sheet import Sheet, find_sheet
from hwhop.formats.sheet_numbers import numeric_columns
from hwhop.formats.sources import TAKEN, Array, Text, open_source
from hwhop.formats.tables import Table, counts_up, sheet_table
from hwhop.problems.tsp.cities import Cities, holds_distances, require_readable
from hwhop.problems.tsp.coordinates import (
    Axes,
    cities_at,
    refuse_hint_of_degrees,
    titled_axes,
    untitled_points,
)
from hwhop.problems.tsp.roads import cities_of_matrix, cities_of_roads, sparse_roads
from hwhop.problems.tsp.tsplib import is_tsplib, parse_tsplib
from hwhop.spec.errors import InputError
from hwhop.spec.network import is_sparse

log = logging.getLogger("hwhop")

CountCheck = Callable[[int], None]

_MOST_ROWS = 1 << 16


def read_cities(
    source: Source | Cities,
    check_count: CountCheck = require_readable,
    reading: Reading | None = None,
) -> Cities:
    """`check_count` may refuse the number of cities before their distances are worked out."""
    if isinstance(source, Cities):
        return source
    reading = reading or {}
    require_format(reading, ("matrix", "list", "points", "geographic"))
    source = _closed_where_masked(source)
    taken = f"rows of coordinates, {TAKEN}"
    content = open_source(source, reading, "the cities", needs_values=True, taken=taken)
    if isinstance(content, Array):
        if not is_sparse(content.values):
            matrix = reading.get("format") == "matrix"
            return Cities(content.values) if matrix else Cities.from_array(content.values)
        content = sparse_roads(content.values)
    try:
        if isinstance(content, Text):
            return _of_text(content, check_count)
        if isinstance(content, Entries):
            return cities_of_roads(content, check_count)
        check_count(len(content.values))
        return _of_array(content, reading)
    except InputError as error:
        raise (error if error.path else InputError(str(error), content.path)) from None


def _closed_where_masked(source: Any) -> Any:
    square = is_masked(source) and source.ndim == 2 and holds_distances(source.filled(0))
    return source.astype(np.float64).filled(np.inf) if square else source


def _of_text(content: Text, check_count: CountCheck) -> Cities:
    path, text, reading = content
    if is_tsplib(text):
        return parse_tsplib(text, path, check_count)
    chosen_format = reading.get("format")
    only_roads_fit = text.count("\n") > _MOST_ROWS
    sheet = find_sheet(text, path, reading, ragged=not only_roads_fit)
    chosen = chosen_columns(reading, sheet.header, sheet.width, path)
    among = chosen or list(range(sheet.index, sheet.width))
    axes = None
    if chosen_format != "matrix" and (chosen_format or chosen or not _is_hollow(sheet)):
        axes = None if chosen_format == "list" else titled_axes(sheet, among, chosen_format)
        unsettled = chosen_format is None and axes is None
        if chosen_format == "list" or (unsettled and _lists_roads(sheet, among)):
            return cities_of_roads(sheet_entries(sheet, reading, needs_values=True), check_count)
    if only_roads_fit:
        raise InputError("this has far too many rows for a tour; use part of them", path)
    # Of three or more chosen columns, the first that holds words names the cities.
    names = next(filter(sheet.holds_words, chosen), None) if len(chosen) > 2 else None
    picked = [at for at in chosen if at != names]
    titled = axes is not None and set(axes.places) == set(picked)
    if len(picked) in (2, 3) and chosen_format != "matrix" and not titled:
        axes = Axes(picked, chosen_format == "geographic")
    table = sheet_table(sheet, axes.places if axes else picked, blanks=True, names=names)
    if table.names and table.names[-1].lower().rstrip(": ") in ("total", "sum", "grand total"):
        raise table.error("this row looks like a total, not a city; delete or rename it", -1)
    is_matrix = not axes and _is_matrix(table, reading)
    check_count(min(table.values.shape) if is_matrix else len(table.values))
    if is_matrix:
        return cities_of_matrix(table_matrix(table, reading)[0])
    sheet.settle_first_row()
    if axes:
        log.info(f"{path}: took {sheet.named(axes.places)} for the coordinates")
        return cities_at(table, geographic=axes.geographic)
    if chosen_format is None:
        refuse_hint_of_degrees(sheet)
    return _of_untitled(table, chosen_format)


def _of_array(table: Table, reading: Reading) -> Cities:
    chosen = chosen_columns(reading, (), table.values.shape[1], table.path)
    if len(chosen) in (2, 3) and reading.get("format") != "matrix":
        points = replace(table, values=table.values[:, chosen])
        return cities_at(points, geographic=reading.get("format") == "geographic")
    if _is_matrix(table, reading):
        return cities_of_matrix(table_matrix(table, reading)[0])
    return _of_untitled(table, reading.get("format"))


def _of_untitled(table: Table, chosen_format: str | None) -> Cities:
    points = untitled_points(table, told=chosen_format is not None)
    return cities_at(points, geographic=chosen_format == "geographic")


def _is_hollow(sheet: Sheet) -> bool:
    """Whether it is a distance matrix, by its labels or its empty diagonal.

    This is asked before the header is read, as cities may be called X and Y, or Start and End.
    """
    numeric = numeric_columns(sheet)
    diagonal = [
        row.cells[at : at + 1] or [""] for row, at in zip(sheet.sample, numeric, strict=False)
    ]
    empty = all(cell.lower() in BLANKS or not cell.strip("0.,e+") for [cell] in diagonal)
    return sheet.labels_both_ways() or (empty and 3 < len(sheet.sample) <= len(numeric))


def _lists_roads(sheet: Sheet, places: list[int]) -> bool:
    header = [sheet.header[at] for at in places if sheet.header]
    if titles.worded_ends(header) or header[:2] == ["", ""]:
        return True
    if titles.ends(header) and titles.meaning(header, titles.VALUE):
        return True
    # Two names and a number.
    return [sheet.holds_words(at) for at in places] == [True, True, False]


def _is_matrix(table: Table, reading: Reading) -> bool:
    if (chosen_format := reading.get("format")) is not None:
        return chosen_format == "matrix"
    square, whole = table.square_part(), table.values
    if square is None or not holds_distances(square) or (square is not whole and len(square) < 3):
        return False
    if reading.get("header") is False and len(whole) > len(square):
        return False
    if square is whole and len(square) == 4 and counts_up(square[:, 0]) and square.diagonal().any():
        raise table.error(
            "this may be distances or numbered points; give --format matrix or --format points"
        )
    return True
