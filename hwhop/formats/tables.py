"""Tables of numbers from CSV-like text, .npy files and DataFrames, and CSV for spreadsheets."""

import csv
import io
import logging
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument, write_file
from hwhop.formats.cells import MAX_CELLS, decimal_mark, is_number
from hwhop.formats.header import counts_rows
from hwhop.formats.npy import NPY_MAGIC, parse_npy
from hwhop.formats.objects import FRAME, frame_text
from hwhop.formats.reading import Reading
from hwhop.formats.sheet import Sheet, find_sheet
from hwhop.formats.sheet_numbers import names_column, numeric_columns, row_numbers
from hwhop.formats.text import decode, quoted, read_bytes
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")


@dataclass(frozen=True, eq=False)
class Table:
    """The columns of numbers, their `header` if any, and the `names` of the rows if any.

    `lines` holds each row's line in the file; it is empty for a .npy file.
    """

    path: PathArgument
    values: NDArray[np.float64]
    header: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    lines: Sequence[int] = ()

    def error(self, message: str, row: int | None = None) -> InputError:
        line = self.lines[row] if row is not None and self.lines else None
        return InputError(message, self.path, line)

    def with_header(self) -> "Table":
        """With its first row as the header."""
        log.info(f"{self.path}: took the first row for a header")
        header = tuple(f"{value:.15g}" for value in self.values[0])
        return Table(self.path, self.values[1:], header, self.names[1:], self.lines[1:])

    def with_index(self) -> "Table":
        """With its first column as the names of the rows, unless they have some."""
        log.info(f"{self.path}: took the first column of numbers for an index")
        names = self.names or tuple(f"{value:.15g}" for value in self.values[:, 0])
        return replace(self, values=self.values[:, 1:], header=self.header[1:], names=names)

    def unnumbered(self) -> "Table":
        """For values from −1 to 1: without a first row or column that is 0, 1, 2 ..."""
        table, (rows, columns) = self, self.values.shape
        if not self.header and rows > 1 and columns > 1 and _counts_past_one(self.values[0]):
            table = table.with_header()
        if columns > 1 and _counts_past_one(table.values[:, 0]):
            table = table.with_index()
        return table

    def square_part(self) -> NDArray[np.float64] | None:
        """All its numbers, or all but a first row or column of labels, if these are a square."""
        values, (rows, columns) = self.values, self.values.shape
        if rows == columns + 1 and not self.header and _labels(values[0], values[1:]):
            return values[1:]
        if columns == rows + 1 and _labels(values[:, 0], values[:, 1:]):
            return values[:, 1:]
        return values if rows == columns else None

    def square(self) -> "Table":
        """As a square matrix, whose columns are in the order of its rows.

        Its `names` are the labels of either, unless these only count them.
        """
        rows, columns = self.values.shape
        if self.square_part() is None:
            cure = "if a row or column only holds labels, give --header or --columns"
            raise self.error(
                f"a square matrix is needed, not {rows} rows of {columns} numbers; {cure}"
            )
        table = self
        if rows > columns:
            table = self.with_header()
        elif rows < columns:
            table = self.with_index()
        table = table._aligned()
        names, header = table.names, table.header
        if not names or (counts_rows(list(names)) and not titles.are_generic(header)):
            names = header
        # Rows may share a name, but a header that repeats a title names nothing.
        usable = len(set(names)) == len(names) or (names is table.names and all(names))
        return replace(table, names=names if usable and not counts_rows(list(names)) else ())

    def _aligned(self) -> "Table":
        """With its columns in the order of its rows, if their labels show another."""
        place = {title: at for at, title in enumerate(self.header)}
        in_order = all(place.get(name, at) == at for at, name in enumerate(self.names))
        if in_order or len(place) < len(self.values):
            return self
        if place.keys() == set(self.names):
            log.info(f"{self.path}: put the columns in the order of the rows, by their labels")
            order = [place[name] for name in self.names]
            return replace(self, values=self.values[:, order], header=self.names)
        if counts_rows(list(self.names)) and not np.nan_to_num(self.values.diagonal()).any():
            return self  # The rows are only numbered.
        odd = next((at for at, name in enumerate(self.names) if name not in place), 0)
        raise self.error(
            f"rows and columns have different labels, such as {quoted(self.names[odd])}; "
            "give each label a row and a column",
            odd,
        )


def _labels(edge: NDArray[Any], rest: NDArray[Any]) -> bool:
    """Whether this edge of a table numbers the square beside it, or holds ids of its nodes."""
    zero_diagonal = len(rest) > 2 and not np.nan_to_num(rest.diagonal(), posinf=0).any()
    return counts_up(edge) or (zero_diagonal and are_ids(edge))


def counts_up(values: NDArray[Any]) -> bool:
    """Whether these are 0, 1, 2 ... or 1, 2, 3 ..."""
    return (
        values.size > 0
        and values[0] in (0, 1)
        and bool((values == values[0] + np.arange(values.size)).all())
    )


def _counts_past_one(values: NDArray[Any]) -> bool:
    return counts_up(values) and values[-1] > 1


def are_whole(values: NDArray[Any]) -> bool:
    return bool(((values == np.floor(values)) & (np.abs(values) < 2**53)).all())


def are_ids(values: NDArray[Any]) -> bool:
    """Whether these are distinct whole numbers, none of them negative."""
    return are_whole(values) and values.min() >= 0 and len(np.unique(values)) == len(values)


def read_table(path: PathArgument) -> Table:
    """CSV-like text, or a .npy matrix."""
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return array_table(parse_npy(content, path), path)
    return parse_table(decode(content, path), path)


def array_table(values: NDArray[Any], path: PathArgument) -> Table:
    if values.ndim != 2:
        raise InputError(f"a table needs two axes, not shape {values.shape}", path)
    return Table(path, values.astype(np.float64))


def frame_table(frame: Any, *, blanks: bool = False) -> Table:
    """What the CSV file of this DataFrame gives."""
    sheet = find_sheet(frame_text(frame), FRAME, Reading(header=True), ragged=blanks)
    return sheet_table(sheet, blanks=blanks)


def parse_table(text: str, path: PathArgument, *, blanks: bool = False) -> Table:
    """With `blanks`, a missing cell is NaN and not an error, and a cell may be infinite."""
    return sheet_table(find_sheet(text, path, Reading(), ragged=blanks), blanks=blanks)


def sheet_table(
    sheet: Sheet, numeric: Sequence[int] = (), *, blanks: bool = False, names: int | None = None
) -> Table:
    """The columns `numeric`, or all that hold numbers. Column `names`, or the best, names rows."""
    path, text, separator, width = sheet.path, sheet.text, sheet.separator, sheet.width
    too_large = InputError(f"this has more than {MAX_CELLS:,} cells; use a smaller table", path)
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_large
    numeric = list(numeric) or numeric_columns(sheet)
    if not numeric:
        raise InputError("there are no rows of numbers here; check the file", path)
    mark: str | None = "."
    if "," in text and (separator != "," or '"' in text):
        mark = decimal_mark(cell for row in sheet.rows() for cell in row.cells)
        mark = mark or ("," if separator == ";" else None)

    named = names_column(sheet, numeric) if names is None else names
    last = max(numeric)
    all_numeric = numeric == list(range(width))
    values, labels, lines = array("d"), [], array("q")
    for row in sheet.rows():
        # Words beyond the last title are a remark on the row.
        remark = sheet.header and not any(map(is_number, row.cells[width:]))
        if (len(row.cells) > width and not remark) or (len(row.cells) <= last and not blanks):
            raise row.line.error(
                f"this row has {len(row.cells)} cells and the others {width}; make them agree"
            )
        if len(values) + width > MAX_CELLS:
            raise too_large
        row.cells.extend([""] * (width - len(row.cells)))
        cells = row.cells[:width] if all_numeric else [row.cells[at] for at in numeric]
        values.extend(row_numbers(row, cells, numeric, mark, blanks))
        lines.append(row.line.number)
        if named is not None:
            labels.append(row.cells[named])
    sheet.require_count(len(lines))
    matrix = np.frombuffer(values).reshape(len(lines), len(numeric))
    header = tuple(sheet.header[at].strip() for at in numeric) if sheet.header else ()
    return Table(path, matrix, header, tuple(labels), lines)


def write_csv(path: PathArgument, rows: Iterable[Iterable[Any]]) -> None:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    write_file(path, text.getvalue())


def _inert(cell: Any) -> Any:
    formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if formula else cell
