"""Which of a table's first rows are titles, which is its header, and where the data starts."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hwhop.formats import titles
from hwhop.formats.cells import BLANKS, Row, is_number

_UNIT = re.compile(
    r"[(\[]?(|[kcm]?m|mi(les)?|ft|px|(kilo)?met(er|re)s?|°[NE]?|deg(rees)?|rad(ians)?)[)\]]?", re.I
)
_RULE = re.compile(r"[-=:|+ ]{5,}")


class Heading(NamedTuple):
    """The data starts at row `body` of the sample. If `doubtful`, that row may be a header."""

    body: int
    header: Row | None = None
    units: Row | None = None
    doubtful: bool = False


def find_heading(sample: list[Row], separator: str) -> Heading:
    if not sample:
        return Heading(0)
    body = _first_of_data(sample, separator)
    if body == len(sample):
        return Heading(body)
    above, rows = sample[:body], sample[body:]
    if (at := _header_among(above, rows, separator)) is not None:
        return _below_header(sample, at, body, separator)
    while body and _is_faulty_data(sample[body - 1], rows):
        body -= 1
    first, below = sample[body].cells, sample[body + 1 :]
    wordy = not _numeric_columns(rows) and not any(_recurs(cell, below) for cell in first)
    return Heading(body, doubtful=bool(below) and (_is_numbering(first) or wordy))


def holds_words(rows: Sequence[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows if column < len(row.cells)]
    cells = [cell for cell in cells if cell.lower() not in BLANKS]
    return 2 * sum(map(is_number, cells)) < len(cells)


def is_count(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].isdecimal()


def is_rule(row: Row) -> bool:
    """The line under a header in Markdown."""
    return all("--" in cell for cell in row.cells) and _RULE.fullmatch(row.line.text) is not None


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    return [column for column in range(len(rows[-1].cells)) if not holds_words(rows, column)]


def _recurs(cell: str, rows: Sequence[Row]) -> bool:
    return any(cell in row.cells for row in rows)


def _first_of_data(sample: list[Row], separator: str) -> int:
    """The first row with a number that is no title or header. Without numbers, with the width."""
    wordy = not _numeric_columns(sample[len(sample) // 2 :])
    for at, row in enumerate(sample):
        below = sample[at + 1 :]
        filled = len(row.cells) == len(sample[-1].cells) if wordy else _has_number(row)
        if not below:
            return at if filled and not titles.worded_ends(row.cells) else len(sample)
        if filled and not (_is_title(row, below, separator) or _is_header(row, below)):
            return at
    return len(sample)


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _is_title(row: Row, below: list[Row], separator: str) -> bool:
    """A count of rows, or a title with a number in it."""
    cells, last = row.cells, below[-1].cells
    if is_count(row):
        return len(below[0].cells) == len(last) > 1
    if not 2 * sum(map(is_number, cells)) < len(cells) > 2:
        return False
    return len(cells) != len(last) or (separator == " " and all(map(is_number, last)))


def _is_header(row: Row, below: list[Row]) -> bool:
    """For a row that has numbers, or that stands above rows which have none."""
    cells, last = row.cells, below[-1]
    index = [at for at, cell in enumerate(cells[:2]) if cell and titles.is_index(cell)]
    if index and (cells[index[0]].startswith("Unnamed: ") or not holds_words(below, index[0])):
        return True
    if labels_rows_below(cells, below):
        return True
    pair = titles.ends(cells)
    if pair and not any(_recurs(cells[at], below) for at in pair):
        shapes = {_shape(cell) for other in below for cell in other.cells}
        unlike = _shape(cells[pair[0]]) not in shapes and not _has_number(row)
        if unlike or titles.worded_ends(cells):
            return True
    if titles.has_coordinates(cells) and not any(
        holds_words(below, at) for at in _words(cells)[1:]
    ):
        return len(_words(cells)) > 1 and len(_numeric_columns(below)) > 1
    # R quotes titles, and no numbers.
    if re.fullmatch(r'("[^"]*"[,;\s]*)+', row.line.text) and last.line.text[-1].isdigit():
        return True
    return _labels_columns(cells, below) or (_is_numbering(cells) and _is_unlike(cells, below))


def labels_rows_below(cells: list[str], below: list[Row]) -> bool:
    """The header of a matrix that has no cell in its corner."""
    if len(cells) < 2:
        return False
    labels = [row.cells[0] for row in below if len(row.cells) == len(cells) + 1]
    # Gset's `3 2` may stand over edges from nodes 3 and 2.
    enough = len(labels) > 2 or (len(labels) == 2 and (cells[1] != "2" or cells[0] == "1"))
    return enough and len(labels) == len(below) and labels == cells[: len(labels)]


def _words(cells: list[str]) -> list[int]:
    return [at for at, cell in enumerate(cells) if not _looks_like_data(cell)]


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]", "a", cell))


def _is_numbering(cells: list[str], first: int = 0) -> bool:
    """Whether the numbers here are 0, 1, 2 ..., as pandas heads columns that have no names."""
    numbers = [cell for cell in cells if is_number(cell)]
    return len(numbers) > 1 and numbers == [str(first + n) for n in range(len(numbers))]


def _labels_columns(cells: list[str], below: list[Row]) -> bool:
    """Numbers beside a corner that is no number, over rows that all begin with a label."""
    corner, labels = cells[0], [row.cells[0] for row in below]
    if is_number(corner) or not (all(labels) or not any(labels)):
        return False
    if not corner and [cell for cell in cells if is_number(cell)] == ["0"]:
        return len(_words(cells)) > 0 or not any(cells[:-1])
    if corner and not is_number(labels[0]):
        return _is_numbering(cells) and titles.meaning([corner], titles.NAME) == [0]
    # A symmetric matrix with a blank diagonal also repeats its first row in its first column.
    repeated = len(labels) > 1 and set(labels) <= set(cells[1:]) and all(below[0].cells[:2])
    return (
        _is_numbering(cells) or _is_numbering(cells, 1) or (repeated and corner not in ("-", "inf"))
    )


def _is_unlike(cells: list[str], below: list[Row]) -> bool:
    """Whether a numbering is written otherwise than the columns under it."""
    if all(len(row.cells) == len(cells) + 1 for row in below):
        return True  # It has no cell over the index.
    if any(len(row.cells) != len(cells) for row in below):
        return False
    decimals = []
    for at, cell in enumerate(cells):
        if is_number(cell):
            if holds_words(below, at):
                return True
            column = [row.cells[at] for row in below]
            decimals.append(len(below) > 2 and all("." in each or "," in each for each in column))
            if decimals[-1] and any(re.search(r"[.,](0|\d{7,})$", each) for each in column):
                return True
        elif not _looks_like_data(cell) and not holds_words(below, at):
            return True
    return all(decimals)


def _looks_like_data(cell: str) -> bool:
    """Such as 52.37N, or what stands for a missing number."""
    return (
        cell.lower() in BLANKS or re.match(r"[-+~≈$€£(]?\.?\d|[NSEW] ?\d+[.,°]|#", cell) is not None
    )


def _is_faulty_data(row: Row, rows: list[Row]) -> bool:
    """A row of full width that has attempts at numbers where the others have numbers."""
    cells = [row.cells[at] for at in _numeric_columns(rows) if at < len(row.cells)]
    full = len(row.cells) >= len(rows[-1].cells) and not is_rule(row)
    return full and bool(cells) and all(cell and _looks_like_data(cell) for cell in cells)


def _header_among(above: list[Row], rows: list[Row], separator: str) -> int | None:
    """The last row that is wide enough, but one with known titles before any other."""
    lengths = sorted(len(row.cells) for row in rows)
    usual, numeric = lengths[len(rows) // 2], len(_numeric_columns(rows))
    # A header may leave out the title of the names. Between spaces, a longer line is prose.
    fewest = max(min(usual - 1, numeric), min(lengths[-1], 2))
    most = lengths[-1] + (len(rows[0].cells) < lengths[-1]) if separator == " " else math.inf
    ranked = []
    for at, row in enumerate(above):
        cells, evident = row.cells, _is_header(row, rows)
        data = _has_number(row) or _is_faulty_data(row, rows)
        if is_rule(row) or len(cells) > most or (data and not evident):
            continue
        known = titles.has_coordinates(cells) or bool(titles.ends(cells))
        if known or evident or len(cells) >= fewest:
            ranked.append((known, evident, len(cells) >= usual, at))
    return max(ranked)[-1] if ranked else None


def _below_header(sample: list[Row], at: int, body: int, separator: str) -> Heading:
    """Only units, a rule or a count may stand between a header and the data."""
    header, units = sample[at], None
    strict = separator != " " or titles.has_coordinates(header.cells)  # Or it may be a title.
    for place in range(at + 1, body):
        row = sample[place]
        if units is None and _holds_units(row, sample[body:]):
            units = row
        elif strict and not (is_rule(row) or row.line.text.isdecimal()):
            return Heading(place, header, units)
    return Heading(body, header, units)


def _holds_units(row: Row, rows: list[Row]) -> bool:
    numeric = _numeric_columns(rows)
    cells = [cell for at, cell in enumerate(row.cells) if at in numeric]
    if any(cells) and all(map(_UNIT.fullmatch, cells)):
        return True
    nameless = not any(cell for at, cell in enumerate(row.cells) if at not in numeric)
    return nameless and len(row.cells) > 1 and not any(map(_looks_like_data, filter(None, cells)))
