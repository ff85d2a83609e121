"""Tables of numbers from CSV-like text and .npy files, and CSV for spreadsheets."""

import csv
import io
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument, write_file
from hwhop.formats.cells import (
    BLANKS,
    MAX_CELLS,
    Row,
    cell_value,
    decimal_mark,
    find_separator,
    is_number,
    split_rows,
)
from hwhop.formats.npy import NPY_MAGIC, parse_npy
from hwhop.formats.table_layout import find_layout
from hwhop.formats.text import decode, read_bytes
from hwhop.spec.errors import InputError


@dataclass(frozen=True, eq=False)
class Table:
    """The columns of numbers, their `header` if any, and the first column of text as `names`.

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

    def square(self) -> "Table":
        """As a square matrix, less a first row or column that only counts the others."""
        table, (rows, columns) = self, self.values.shape
        if rows == columns + 1 and counts_up(self.values[0]):
            table = replace(
                self, values=self.values[1:], names=self.names[1:], lines=self.lines[1:]
            )
        elif columns == rows + 1 and counts_up(self.values[:, 0]):
            table = replace(self, values=self.values[:, 1:], header=self.header[1:])
        elif rows != columns:
            raise self.error(f"a square matrix is needed, not {rows} rows of {columns} numbers")
        return table


def counts_up(values: NDArray[Any]) -> bool:
    """Whether these are 0, 1, 2 ... or 1, 2, 3 ..."""
    return values.size > 0 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def read_table(path: PathArgument) -> Table:
    """CSV-like text, or a .npy matrix."""
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return npy_table(content, path)
    return parse_table(decode(content, path), path)


def npy_table(content: bytes, path: PathArgument) -> Table:
    values = parse_npy(content, path)
    if values.ndim != 2:
        raise InputError(f"a table needs two axes, not shape {values.shape}", path)
    return Table(path, values.astype(np.float64))


def frame_table(frame: Any, *, blanks: bool = False) -> Table:
    """What the CSV file of this DataFrame gives."""
    truths = {title: int for title, dtype in frame.dtypes.items() if dtype.kind == "b"}
    text = frame.astype(truths).to_csv(quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return parse_table(text, "the DataFrame as CSV", blanks=blanks)


def parse_table(text: str, path: PathArgument, *, blanks: bool = False) -> Table:
    """With `blanks`, a missing cell is NaN and not an error."""
    separator = find_separator(text)
    too_large = InputError(f"this has more than {MAX_CELLS:,} cells; use a smaller table", path)
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_large

    def rows() -> Iterator[Row]:
        split = split_rows(text, path)
        return map(_with_whole_name, split) if separator == " " else split

    above, width, numeric, header, named = find_layout(rows(), rows() if blanks else None)
    if not numeric:
        raise InputError("there are no rows of numbers here; check the file", path)
    mark: str | None = "."
    if "," in text and (separator != "," or '"' in text):
        mark = decimal_mark(cell for row in rows() for cell in row.cells)
        mark = mark or ("," if separator == ";" else None)

    values, names, lines = array("d"), [], array("q")
    for row in islice(rows(), len(above), None):
        if len(row.cells) > width or (len(row.cells) <= numeric[-1] and not blanks):
            raise row.line.error(
                f"this row has {len(row.cells)} cells and the others {width}; make them agree"
            )
        if len(values) + width > MAX_CELLS:
            raise too_large
        row.cells.extend([""] * (width - len(row.cells)))
        values.extend(_numbers(row, numeric, mark, blanks))
        lines.append(row.line.number)
        if named is not None:
            names.append(row.cells[named])
    for line, (count, *rest) in above:
        if not rest and count.isdecimal() and line.integer(count) != len(lines):
            raise line.error(f"this announces {count} rows, but {len(lines)} follow")
    matrix = np.frombuffer(values).reshape(len(lines), len(numeric))
    return Table(path, matrix, header, tuple(names), lines)


def _with_whole_name(row: Row) -> Row:
    """Between spaces, `Rio de Janeiro 1 2` still has three cells."""
    words = row.cells
    length = next((place for place, word in enumerate(words) if is_number(word)), 0)
    if 1 < length < len(words) - 1 and all(map(is_number, words[length:])):
        words[:length] = [" ".join(words[:length])]
    return row


def _numbers(row: Row, columns: list[int], mark: str | None, blanks: bool) -> list[float]:
    cells = row.cells if len(columns) == len(row.cells) else [row.cells[c] for c in columns]
    if mark != ",":
        try:
            if math.isfinite(sum(values := list(map(float, cells)))):
                return values
        except ValueError:
            pass  # Cell by cell, below, either reads it or names the fault.
    return [
        math.nan
        if blanks and cell.lower() in BLANKS
        else cell_value(row.line, cell, mark, f"cell {column + 1}")
        for column, cell in zip(columns, cells, strict=True)
    ]


def write_csv(path: PathArgument, rows: Iterable[Iterable[Any]]) -> None:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    write_file(path, text.getvalue())


def _inert(cell: Any) -> Any:
    formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if formula else cell
