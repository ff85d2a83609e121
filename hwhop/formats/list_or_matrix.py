"""Whether a table is a list of `i j value`, or a square matrix."""

import re
from collections.abc import Callable
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from hwhop.formats import titles
from hwhop.formats.cells import is_number
from hwhop.formats.lists.columns import sheet_entries
from hwhop.formats.lists.entries import Entries, Names
from hwhop.formats.reading import Reading, chosen_columns
from hwhop.formats.sheet import Sheet, find_sheet
from hwhop.formats.sheet_numbers import numeric_columns
from hwhop.formats.sources import Text
from hwhop.formats.tables import (
    Table,
    are_whole,
    counts_up,
    sheet_table,
)

_WIDEST_LIST = 4
"""Columns of numbers: an index, two nodes and a value."""


def list_or_matrix(
    content: Text, is_matrix: Callable[[Sheet, NDArray[np.float64]], bool], *, needs_values: bool
) -> Entries | Table:
    """`is_matrix` judges a square of numbers that is small enough to be a list as well."""
    reading = content.reading
    sheet = find_sheet(content.text, content.path, reading)
    if (chosen := reading.get("format")) is None:
        too_narrow = needs_values and sheet.width - sheet.index < 3
        listed = reading.get("columns") or (not too_narrow and _is_list(sheet, is_matrix))
        chosen = "list" if listed else "matrix"
    if chosen == "list":
        return sheet_entries(sheet, reading, needs_values=needs_values)
    return sheet_table(sheet, chosen_columns(reading, sheet.header, sheet.width, sheet.path))


def _is_list(sheet: Sheet, is_matrix: Callable[[Sheet, NDArray[np.float64]], bool]) -> bool:
    numeric = numeric_columns(sheet)
    if sheet.labels_both_ways():
        return False
    if _is_titled_as_list(sheet, len(numeric)):
        return True
    if len(numeric) > _WIDEST_LIST:
        return False
    if abs(len(sheet.sample) - len(numeric)) > 1 or not numeric:
        return True  # It is no square, even with a row or column of labels.
    if sheet.width - sheet.index - len(numeric) > 1:
        return True  # Two columns of names.
    if any(len(row.cells) != sheet.width for row in sheet.sample):
        return len(numeric) < _WIDEST_LIST
    if not all(is_number(cell) for at in numeric for cell in sheet.column(at)):
        return len(sheet.sample) != len(numeric)
    square = sheet_table(sheet).square_part()
    return square is None or not is_matrix(sheet, square)


def _is_titled_as_list(sheet: Sheet, numbers: int) -> bool:
    """Over a square, `u, v, w` or `start, a, b, end` could also be the labels of a matrix."""
    header = sheet.header[sheet.index :]
    if not (ends := titles.ends(header)):
        return False
    if numbers < len(header) or sum(1 for _ in islice(sheet.rows(), numbers + 1)) != numbers:
        return True  # It is no square of numbers.
    others = [title for at, title in enumerate(header) if at not in ends]
    valued = any(len(title) > 1 and re.fullmatch(titles.VALUE, title, re.I) for title in others)
    if titles.worded_ends(header):
        return valued or numbers <= 3
    lettered = header[ends[0]].lower() == "i" and "k" not in others  # R lists `i, j, x`.
    return numbers <= _WIDEST_LIST and (valued or lettered)


def is_adjacency(sheet: Sheet, square: NDArray[np.float64]) -> bool:
    """Whether a small square of numbers is a graph's matrix, and not a list of its edges.

    It is if it is symmetric with a diagonal of zeros, since as a list it would repeat an edge.
    Any other square is a list if it could be one, and else a matrix whose fault is reported later.
    """
    if not square.diagonal().any() and np.allclose(square, square.T, rtol=1e-3):
        return True
    if len(square) < 2 or (len(square) > 3 and not counts_up(square[:, 0])):
        return True
    ends = square[:, -3:][:, :2]
    loops = (ends[:, 0] == ends[:, 1]).any() and not counts_up(square[:, 0])
    return not are_whole(ends) or ends.min() < 0 or bool(loops)


def table_matrix(table: Table, reading: Reading) -> tuple[Table, Names]:
    """A square table, and the labels of its rows; as numbers, if they are all whole."""
    if not table.lines and (
        chosen := chosen_columns(reading, table.header, table.values.shape[1], table.path)
    ):
        table = Table(table.path, table.values[:, chosen])
    if reading.get("header") is False and len(table.values) > table.values.shape[1]:
        raise table.error("without a header there are more rows than columns; make it square")
    table = table.square()
    if table.names and all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in table.names):
        return table, np.array(list(map(int, table.names)), np.int64)
    return table, table.names
