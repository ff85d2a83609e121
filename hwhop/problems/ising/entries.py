"""Lists of `i j value` lines, on which graph files and sparse QUBO files are built."""

import io
import re
import warnings
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, cell_value, decimal_mark, find_separator, split_rows
from hwhop.formats.text import Line
from hwhop.problems.ising.problem import MAX_COEFFICIENT, MAX_TERMS, MAX_VARIABLES
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix

_COMMENT = re.compile(r'(?mi)^[ \t]*"?(?:%|c(?![^\s,;"])).*$')
_COLUMNS = [("first", np.int64), ("second", np.int64), ("value", np.float64)]


def without_comments(text: str) -> str:
    """Lines that start with `c` or `%` become empty, so that the others keep their numbers."""
    return _COMMENT.sub("", text) if any(mark in text for mark in "cC%") else text


def words(row: Row) -> list[str]:
    """The cells of a header, which is often typed with spaces above a table that has none."""
    return [word for cell in row.cells for word in cell.split()]


def read_counts(line: Line, size: str, entries: str) -> tuple[int, int]:
    """A header's counts, which are refused before anything is allocated for them."""
    return (
        line.integer(size, "the number of nodes or variables", 1, MAX_VARIABLES),
        line.integer(entries, "the number of entries", 0, MAX_TERMS),
    )


@dataclass(frozen=True, eq=False)
class Entries:
    """The rows of `text` from line number `start` on, with nodes as the file numbers them."""

    path: PathArgument
    text: str
    start: int
    firsts: NDArray[np.int64]
    seconds: NDArray[np.int64]
    values: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.values)

    def line(self, entry: int) -> Line:
        return next(islice(_rows(self.text, self.path, self.start), int(entry), None)).line

    def require_count(self, announced: int, header: Line, cure: str = "") -> None:
        if announced != len(self):
            raise header.error(
                f"this announces {announced:,} entries, but {len(self):,} follow; "
                f"check that the file is whole, or correct the count{cure}"
            )

    def matrix(self, size: int, base: int, *, mirrored: bool) -> Matrix:
        """Each entry in its place and, if `mirrored`, on the other side of the diagonal too."""
        from scipy.sparse import csr_array

        low, high = np.minimum(self.firsts, self.seconds), np.maximum(self.firsts, self.seconds)
        if (outside := np.flatnonzero((low < base) | (high >= base + size))).size:
            at = outside[0]
            raise self.line(at).error(
                f"index {low[at] if low[at] < base else high[at]} is out of range; "
                f"in this file they run from {base} to {base + size - 1:,}"
            )
        if (huge := np.flatnonzero(np.abs(self.values) > MAX_COEFFICIENT)).size:
            raise self.line(huge[0]).error(
                f"values must lie within ±{MAX_COEFFICIENT:g}; scale them"
            )
        keys = low * (size + 1) + high
        order = np.argsort(keys, kind="stable")
        if (repeats := np.flatnonzero(np.diff(keys[order]) == 0)).size:
            at = repeats[order[repeats + 1].argmin()]
            raise self.line(order[at + 1]).error(
                f"the pair {low[order[at]]}, {high[order[at]]} is a duplicate of line "
                f"{self.line(order[at]).number}; list it once, with its whole weight"
            )
        rows, columns, values = low - base, high - base, self.values
        if mirrored:
            off = rows != columns
            rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
            values = np.append(values, values[off])
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = csr_array((values, places), shape=(size, size))
        matrix.eliminate_zeros()
        return matrix


def read_entries(
    text: str, path: PathArgument, start: int, width: int, picked: Sequence[int] = ()
) -> Entries:
    """Rows of `width` cells from line number `start` on.

    `picked` are the places of the two indices and the value, if these are not simply all the
    cells. Without a value, every value is 1.
    """
    picked = list(picked or range(width))
    plain = _plain_columns(text, start, width) if picked == list(range(width)) else None
    columns = plain or _any_columns(text, path, start, width, picked)
    if len(columns[0]) > MAX_TERMS:
        raise InputError(f"this has more than {MAX_TERMS:,} entries; use a smaller problem", path)
    values = columns[2] if picked[2:] else np.ones(len(columns[0]))
    return Entries(path, text, start, columns[0], columns[1], values)


def _rows(text: str, path: PathArgument, start: int) -> Iterator[Row]:
    return (row for row in split_rows(text, path) if row.line.number >= start)


def _plain_columns(text: str, start: int, width: int) -> list[NDArray[Any]] | None:
    """NumPy reads a faultless file ten times as fast. Anything else is left to `_any_columns`."""
    separator = find_separator(text)
    try:
        with warnings.catch_warnings(action="error"):
            table = np.loadtxt(
                io.BytesIO(text.encode()),
                _COLUMNS[:width],
                comments=None,
                delimiter="," if separator == "," else None,
                skiprows=start - 1,
                ndmin=1,
                encoding="utf-8",
            )
    except (ValueError, Warning):
        return None
    columns = [table[name].copy() for name, _ in _COLUMNS[:width]]
    return columns if np.isfinite(columns[-1]).all() else None


def _any_columns(
    text: str, path: PathArgument, start: int, width: int, picked: list[int]
) -> list[NDArray[Any]]:
    separator, mark, last = find_separator(text), ".", picked[-1]
    if separator == ";" or ("," in text and (separator != "," or '"' in text)):
        cells_of_values = (
            c for row in _rows(text, path, start) for c in row.cells[last : last + 1]
        )
        mark = decimal_mark(cells_of_values) or ("," if separator == ";" else "")
    firsts, seconds, values = array("q"), array("q"), array("d")
    for row in _rows(text, path, start):
        line, cells = row.line, words(row) if len(row.cells) == 1 else row.cells
        if not max(picked) < len(cells) <= width:
            shape = "two indices and a value" if picked[2:] else "two indices, as in the first"
            raise line.error(f"a row needs {shape}, and this has {len(cells)} cells; correct it")
        firsts.append(line.integer(cells[picked[0]], "an index"))
        seconds.append(line.integer(cells[picked[1]], "an index"))
        if picked[2:]:
            values.append(cell_value(line, cells[last], mark or None, "the value"))
    return [np.array(column) for column in (firsts, seconds, values)]
