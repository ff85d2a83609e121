"""From rows of text to entries."""

import io
import logging
import math
import re
import unicodedata
import warnings
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, dropwhile, islice
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import (
    INFINITIES,
    Row,
    cell_value,
    decimal_mark,
    find_separator,
    is_number,
    split_rows,
)
from hwhop.formats.hashed import HASHED
from hwhop.formats.lists.entries import MAX_TERMS, Entries
from hwhop.formats.text import Line, quoted
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

Nodes = Literal["ids", "alike", "any"]
"""What nodes may be: "ids" are whole numbers only, and "any" may be names too.

"alike" takes names, unless most nodes are numbers: a name among those is likely a typing error.
"""


def words(row: Row) -> list[str]:
    """The cells of a header, which is often typed with spaces above a table that has none."""
    return [word for cell in row.cells for word in cell.split()]


@dataclass(frozen=True)
class Body:
    """The rows of `text` from line number `start` on, which have `width` cells."""

    path: PathArgument
    text: str
    start: int
    width: int

    def rows(self) -> Iterator[Row]:
        rows = split_rows(self.text, self.path)
        return dropwhile(lambda row: row.line.number < self.start, rows)

    def line(self, entry: int) -> Line:
        return next(islice(self.rows(), entry, None)).line


def read_entries(body: Body, picked: Sequence[int] = (), nodes: Nodes = "ids") -> Entries:
    """`picked` are the places of the two nodes and the value, unless these are all the cells.

    Without a value, every value is 1.
    """
    picked = list(picked or range(body.width))
    columns = (
        _plain_columns(body, picked, np.int64)
        or _plain_columns(body, picked, object)
        or _any_columns(body, picked)
    )
    firsts, seconds = columns[:2]
    if len(firsts) > MAX_TERMS:
        raise InputError(
            f"this has more than {MAX_TERMS:,} entries; use a smaller problem", body.path
        )
    weighted = len(picked) > 2
    values = columns[2] if weighted else np.ones(len(firsts))
    entries = Entries(body.path, firsts, seconds, values, lambda at: body.line(at).number, weighted)
    return entries if firsts.dtype == np.int64 else with_nodes(entries, body.line, nodes)


def _plain_columns(body: Body, picked: list[int], node: type) -> list[NDArray[Any]] | None:
    """NumPy reads a faultless file ten times as fast. Anything else is left to `_any_columns`."""
    separator = find_separator(body.text)
    if separator not in " ,\t":
        return None
    text = HASHED.sub("", body.text) if "#" in body.text else body.text
    # Columns that are not picked are read as one character each, and dropped.
    kinds = dict(zip(picked, (node, node, np.float64), strict=False))
    try:
        with warnings.catch_warnings(action="error"):
            table = np.loadtxt(
                io.BytesIO(text.encode()),
                [(str(at), kinds.get(at, "U1")) for at in range(body.width)],
                comments=None,
                delimiter=None if separator == " " else separator,
                skiprows=body.start - 1,
                ndmin=1,
                encoding="utf-8",
                quotechar='"',
            )
    except (ValueError, Warning):
        return None
    columns = [table[str(at)].copy() for at in picked]
    if node is object and not all(map(_is_plain, {*columns[0], *columns[1]})):
        return None
    return columns if not picked[2:] or np.isfinite(columns[2]).all() else None


def _is_plain(cell: str) -> bool:
    return cell == cell.strip() != "" and '"' not in cell and "\n" not in cell


def _any_columns(body: Body, picked: list[int]) -> list[NDArray[Any]]:
    """Row by row, which reads any spelling of a number and names the line of a fault."""
    first, second, last = picked[0], picked[1], picked[-1]
    weighted = len(picked) > 2
    mark = _decimal_mark_of(body, last)
    firsts, seconds, values = [], [], array("d")
    for row in body.rows():
        cells = words(row) if len(row.cells) == 1 else row.cells
        if not (max(picked) < len(cells) <= body.width and cells[first] and cells[second]):
            shape = "two indices and a value" if weighted else "two indices, as in the first"
            raise row.line.error(
                f"a row needs {shape}, and this has {sum(map(bool, cells))} cells; "
                "correct it, and put names with spaces in quotes"
            )
        firsts.append(cells[first])
        seconds.append(cells[second])
        if weighted and cells[last].lower() in INFINITIES:
            values.append(math.inf)  # A closed road.
        elif weighted:
            values.append(cell_value(row.line, cells[last], mark, "the value"))
    return [np.array(firsts, object), np.array(seconds, object), np.array(values)]


def _decimal_mark_of(body: Body, column: int) -> str | None:
    text, separator = body.text, find_separator(body.text)
    commas_in_cells = "," in text and (separator != "," or '"' in text)
    if separator != ";" and not commas_in_cells:
        return "."
    cells = (row.cells[column] for row in body.rows() if column < len(row.cells))
    return decimal_mark(cells) or ("," if separator == ";" else None)


def with_nodes(entries: Entries, line: Callable[[int], Line], nodes: Nodes) -> Entries:
    """From nodes as text to ids, or else to names in the order in which they first occur."""
    cells = list(
        chain.from_iterable(zip(entries.firsts.tolist(), entries.seconds.tolist(), strict=True))
    )
    distinct = list(dict.fromkeys(cells))
    numbers = [cell for cell in distinct if is_number(cell)]
    # 1.000 is a thousand beside 999, and one beside 2.000.
    formatted = all("." in cell for cell in numbers)
    ids = {cell: _whole(cell, formatted) for cell in numbers}
    names = [cell for cell in distinct if ids.get(cell) is None]
    if nodes == "ids":
        strays, cure = names, "correct it"
    else:
        mostly_numbers = nodes == "alike" and 2 * len(numbers) > len(distinct)
        # An id that is too long for 64 bits is a name, and no typing error.
        strays = [name for name in names if not name.isdecimal()] if mostly_numbers else []
        cure = "for nodes with such names give --format list, and for other columns --columns"
    if strays:
        entry = cells.index(strays[0]) // 2
        raise line(entry).error(f"an index must be a whole number, not {quoted(strays[0])}; {cure}")
    if names:
        _warn_of_like_names(distinct, entries.path)
        entries = replace(entries, size=len(distinct), names=tuple(distinct))
        ids = {cell: place for place, cell in enumerate(distinct)}
    ends = np.fromiter(map(ids.__getitem__, cells), np.int64, len(cells))
    return replace(entries, firsts=ends[::2], seconds=ends[1::2])


def _warn_of_like_names(names: list[str], path: PathArgument) -> None:
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(". "), name)
        if other != name:
            log.warning(f"{path}: {quoted(other)} and {quoted(name)} were taken as two nodes")
            return


def _whole(cell: str, formatted: bool) -> int | None:
    """3, 3.0, R's 1e+05 or NumPy's 3.000e+00, if it is exact in 64 bits."""
    if len(cell) < 19 and cell.isdecimal():
        return int(cell)
    if digits := re.fullmatch(r"([-+]?[0-9]{1,19})([.,]0*)?", cell):
        unambiguous = formatted or digits[2] not in (".000", ",000")
        return int(digits[1]) if unambiguous and abs(int(digits[1])) < 2**63 else None
    if re.fullmatch(r"[-+]?[0-9](\.[0-9]+)?e[-+][0-9]{1,3}", cell, re.I):
        value = float(cell)
        return int(value) if value.is_integer() and abs(value) < 2**53 else None
    return None
