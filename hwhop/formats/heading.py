"""Which of a table's first rows are titles, which is its header, and where the data starts."""

import math
import re
from typing import NamedTuple

from hwhop.formats import titles
from hwhop.formats.cells import Row, is_number
from hwhop.formats.header_signs import (
    columns_of_numbers,
    has_number,
    is_evident_header,
    is_numbering,
    looks_like_data,
    recurs,
)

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
    # In a table of names alone, a first row whose names never occur again may be titles.
    lone_names = not columns_of_numbers(rows) and not any(recurs(cell, below) for cell in first)
    return Heading(body, doubtful=bool(below) and (is_numbering(first) or lone_names))


def is_count(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].isdecimal()


def is_rule(row: Row) -> bool:
    """The line under a header in Markdown."""
    return all("--" in cell for cell in row.cells) and _RULE.fullmatch(row.line.text) is not None


def _first_of_data(sample: list[Row], separator: str) -> int:
    """The place of the first row that has a number and is no title or header.

    In a table of names alone, the row must have the full width instead of a number.
    """
    wordy = not columns_of_numbers(sample[len(sample) // 2 :])
    for at, row in enumerate(sample):
        below = sample[at + 1 :]
        filled = len(row.cells) == len(sample[-1].cells) if wordy else has_number(row)
        if not below:
            return at if filled and not titles.worded_ends(row.cells) else len(sample)
        if filled and not (_is_title(row, below, separator) or is_evident_header(row, below)):
            return at
    return len(sample)


def _is_title(row: Row, below: list[Row], separator: str) -> bool:
    """A count of rows, or a title with a number in it."""
    cells, last = row.cells, below[-1].cells
    if is_count(row):
        return len(below[0].cells) == len(last) > 1
    mostly_words = 2 * sum(map(is_number, cells)) < len(cells)
    if len(cells) <= 2 or not mostly_words:
        return False
    return len(cells) != len(last) or (separator == " " and all(map(is_number, last)))


def _is_faulty_data(row: Row, rows: list[Row]) -> bool:
    """A row of full width that has attempts at numbers where the others have numbers."""
    cells = [row.cells[at] for at in columns_of_numbers(rows) if at < len(row.cells)]
    full = len(row.cells) >= len(rows[-1].cells) and not is_rule(row)
    return full and bool(cells) and all(cell and looks_like_data(cell) for cell in cells)


def _header_among(above: list[Row], rows: list[Row], separator: str) -> int | None:
    """The place of the likeliest header in `above`.

    Known titles count most, then other signs of a header, then full width, then being the last.
    """
    lengths = sorted(len(row.cells) for row in rows)
    usual, longest = lengths[len(rows) // 2], lengths[-1]
    # A header may leave out the title of the names. Between spaces, a longer line is prose.
    fewest = max(min(usual - 1, len(columns_of_numbers(rows))), min(longest, 2))
    most = math.inf
    if separator == " ":
        # The rows of a triangle grow, and may all be shorter than its header.
        most = longest + 1 if len(rows[0].cells) < longest else longest
    ranked = []
    for at, row in enumerate(above):
        cells, evident = row.cells, is_evident_header(row, rows)
        data = has_number(row) or _is_faulty_data(row, rows)
        if is_rule(row) or len(cells) > most or (data and not evident):
            continue
        known = titles.are_known(cells)
        if known or evident or len(cells) >= fewest:
            ranked.append((known, evident, len(cells) >= usual, at))
    return max(ranked)[-1] if ranked else None


def _below_header(sample: list[Row], at: int, body: int, separator: str) -> Heading:
    """Only units, a rule or a count may stand between a header and the data."""
    header, units = sample[at], None
    # Between spaces, a header of unknown words may itself be one of several lines of title.
    strict = separator != " " or titles.has_coordinates(header.cells)
    for place in range(at + 1, body):
        row = sample[place]
        if units is None and _holds_units(row, sample[body:]):
            units = row
        elif strict and not (is_rule(row) or row.line.text.isdecimal()):
            return Heading(place, header, units)
    return Heading(body, header, units)


def _holds_units(row: Row, rows: list[Row]) -> bool:
    """Known units, or any words if the row has no name. A dash stands for no unit."""
    numeric = columns_of_numbers(rows)
    cells = [cell for at, cell in enumerate(row.cells) if at in numeric]
    if any(cells) and all(map(_UNIT.fullmatch, cells)):
        return True
    filled = [(at, cell) for at, cell in enumerate(row.cells) if cell not in ("", "-")]
    return len(row.cells) > 1 and all(
        at in numeric and not looks_like_data(cell) for at, cell in filled
    )
