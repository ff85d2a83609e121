"""Lists under a line of counts, as in Gset, Biq Mac, DIMACS, qbsolv and Matrix Market."""

import logging
import re
from dataclasses import dataclass
from itertools import islice

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, find_separator, is_number, split_rows
from hwhop.formats.header_signs import labels_rows_below
from hwhop.formats.lists.entries import MAX_TERMS, MAX_VARIABLES, Entries
from hwhop.formats.lists.rows import Body, read_entries, words
from hwhop.formats.text import Line

log = logging.getLogger("hwhop")

_PERCENT = re.compile(r'(?m)^[ \t]*"?%.*$')
_LONE_C = re.compile(r'(?mi)^[ \t]*"?c(?![^\s,;"]).*$')
_SAMPLE_ROWS = 40


def without_comments(text: str, path: PathArgument) -> str:
    """Lines that start with `%` or `c` become empty, so that the others keep their numbers.

    Where nodes or rows have names, `c` is one of them.
    """
    text = _PERCENT.sub("", text) if "%" in text else text
    if not ("c" in text or "C" in text) or not _LONE_C.search(text):
        return text
    stripped = _LONE_C.sub("", text)
    rows = list(islice(split_rows(stripped, path), _SAMPLE_ROWS))
    if any(map(is_problem_line, rows)):
        return stripped
    if not rows or not all(map(is_number, words(rows[-1])[:2])):
        return text
    separator, width = find_separator(stripped), len(rows[-1].cells)

    def unless_a_row(comment: re.Match[str]) -> str:
        """Keep a line that is a header or a row, whose first cell only happens to be `c`."""
        cells = comment[0].split(None if separator == " " else separator)
        header = separator != " " and all(len(cell.split()) == 1 for cell in cells)
        row = len(cells) == width > 1 and (header or all(map(is_number, cells[1:])))
        return comment[0] if row and len(words(rows[0])) == width else ""

    return _LONE_C.sub(unless_a_row, text)


def is_problem_line(row: Row) -> bool:
    """Such as `p edge 4 3` or `p qubo 0 3 2 2`."""
    mark, *rest = words(row) or [""]
    worded = len(rest) > 2 and rest[0].isalpha()
    return mark.lower() == "p" and worded and all(map(is_number, rest[-2:]))


@dataclass(frozen=True)
class Head:
    """A `p` line or two counts, with the `titles` above and the first rows `below`."""

    path: PathArgument
    text: str
    row: Row
    titles: list[Row]
    below: list[Row]

    @property
    def cells(self) -> list[str]:
        return words(self.row)

    @property
    def width(self) -> int:
        """Of the entries: 2 if they have no values."""
        return 2 if self.below and sum(map(is_number, words(self.below[0]))) == 2 else 3

    def entries(self, width: int) -> Entries:
        return read_entries(Body(self.path, self.text, self.row.line.number + 1, width))

    def tell_titles(self) -> None:
        for row in self.titles:
            if any(map(is_number, words(row))):
                log.warning(f"{row.line.cited()} was taken as a title")


def find_head(text: str, path: PathArgument) -> Head | None:
    """The `p` line or the two counts, if the first row below any titles is one of these."""
    sample = list(islice(split_rows(text, path), 4))
    if all(len(row.cells) < 100 for row in sample):  # More rows of a wide matrix would be slow.
        sample = list(islice(split_rows(text, path), _SAMPLE_ROWS))
    for at, row in enumerate(sample):
        cells, below = words(row), sample[at + 1 :]
        if is_problem_line(row):
            return Head(path, text, row, sample[:at], below)
        if titles.worded_ends(row.cells) or (len(row.cells) == 2 and titles.ends(row.cells)):
            return None
        if 2 * sum(map(is_number, cells)) > len(cells):
            return Head(path, text, row, sample[:at], below) if _may_count(row, below) else None
    return None


def _may_count(row: Row, below: list[Row]) -> bool:
    """Whether this row of numbers may be `nodes entries`, and not a header or an edge."""
    cells = words(row)
    if len(cells) != 2 or "" in row.cells or cells[0] == "0" or labels_rows_below(cells, below):
        return False
    if not below:
        return True
    entry, text = words(below[0]), below[0].line.text
    has_row_label = text.startswith('"') and not text.endswith('"')  # As R writes them.
    return len(entry) in (2, 3) and is_number(entry[0]) and not has_row_label


def read_counts(line: Line, size: str, entries: str) -> tuple[int, int]:
    """A header's counts, checked against the limits before anything is allocated."""
    return (
        line.integer(size, "the number of nodes or variables", 1, MAX_VARIABLES),
        line.integer(entries, "the number of entries", 0, MAX_TERMS),
    )


def require_count(header: Line, announced: int, found: int, cure: str = "") -> None:
    if announced != found:
        raise header.error(
            f"this announces {announced:,} entries, but {found:,} follow; "
            f"check that the file is whole, or correct the count{cure}"
        )


def counted_entries(head: Head, width: int) -> Entries:
    """`nodes entries`, and then a list whose nodes count from 1."""
    size, count = read_counts(head.row.line, *head.cells)
    entries = head.entries(width)
    require_count(head.row.line, count, len(entries))
    head.tell_titles()
    return entries.counted(size, 1)
