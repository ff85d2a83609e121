"""A table as cells of text, with its header found and its index columns known."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, dropwhile, islice, takewhile

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, find_separator, is_number, split_rows
from hwhop.formats.hashed import commented_header, hashed_lines, keep_hashed_rows
from hwhop.formats.header import fitted_header, index_columns
from hwhop.formats.header_signs import holds_words
from hwhop.formats.heading import Heading, find_heading, is_count, is_rule
from hwhop.formats.reading import Reading
from hwhop.formats.text import Line, quoted
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_FIRST_ROWS = 6
_MORE_ROWS = 40
_SAMPLE_CELLS = 10_000
"""The sample is the first rows and, unless they hold this many cells already, some more."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """`sample` holds the first rows of data, and `header` a title for each column, or none.

    The first `index` columns only label the rows. `above` are the titles and comments over the
    table. If `doubtful`, the first row of data may be a header.
    """

    path: PathArgument
    text: str
    separator: str
    sample: list[Row]
    width: int
    header: tuple[str, ...]
    index: int
    above: list[Line]
    count: Row | None
    doubtful: bool

    def rows(self) -> Iterator[Row]:
        start = self.sample[0].line.number
        rows = _rows(self.text, self.path, self.separator)
        return dropwhile(lambda row: row.line.number < start, rows)

    def column(self, place: int) -> list[str]:
        """Its cells in the sample."""
        return [row.cells[place] for row in self.sample if place < len(row.cells)]

    def holds_words(self, place: int) -> bool:
        return holds_words(self.sample, place)

    def labels_both_ways(self) -> bool:
        """Whether each row begins with the name of a column, as in a matrix."""
        labels = self.column(0)
        named = len(set(labels)) == len(labels) > 1 and self.holds_words(0)
        return named and set(labels) <= set(self.header[1:])

    def named(self, places: list[int]) -> str:
        """These columns, for a note."""
        shown = [
            quoted(self.header[at]) if self.header and _is_worded(self.header[at]) else str(at + 1)
            for at in places
        ]
        return ("columns " if places[1:] else "column ") + ", ".join(shown)

    def require_count(self, rows: int) -> None:
        if self.count is None:
            return
        line, announced = self.count.line, self.count.cells[0]
        if line.integer(announced) != rows:
            raise line.error(
                f"this announces {announced} rows, but {rows} follow; "
                "check that the file is whole, or correct the count"
            )

    def settle_first_row(self, *, likely_data: bool = False) -> None:
        """Refuse a first row that may be a header, or only warn if it is likely to be data.

        It is likely under a title or between spaces, as pandas rarely writes a table so.
        """
        if not self.doubtful:
            return
        line = self.sample[0].line
        if likely_data or self.separator == " " or self.above:
            log.warning(f"{line.cited()} was taken as data; if it is a header, give --header")
            return
        whose = ", as pandas writes for columns without names," if line.text[0] == "0" else ""
        raise line.error(
            f"{quoted(line.text)} may be a header{whose} or data; give --header or --no-header"
        )


def find_sheet(text: str, path: PathArgument, reading: Reading, *, ragged: bool = False) -> Sheet:
    """If `ragged`, rows may lack their last cells, as in a triangle of distances."""
    text = keep_hashed_rows(_without_frame(text), path, reading.get("comments"))
    separator = find_separator(text)
    may_have_header = reading.get("header") is not False
    rows = _rows(text, path, separator)
    sample = list(islice(rows, _FIRST_ROWS))
    if sum(len(row.cells) for row in sample) < _SAMPLE_CELLS:
        sample += islice(rows, _MORE_ROWS)
    heading = find_heading(sample, separator) if may_have_header else Heading(0)
    if not sample[heading.body :]:
        if sample and titles.worded_ends(sample[-1].cells):
            raise sample[-1].line.error("no edges follow this header; check that the file is whole")
        raise InputError("there are no rows of numbers here; check the file", path)
    width = Counter(len(row.cells) for row in sample[heading.body :]).most_common(1)[0][0]
    start = sample[heading.body].line.number
    comments = list(takewhile(lambda line: line.number < start, hashed_lines(text, path)))
    if may_have_header:
        heading = _with_other_header(heading, sample, comments, width, reading)
    body = sample[heading.body :]
    if ragged and not (heading.header and len(heading.header.cells) >= width):
        width = max(len(row.cells) for row in chain(body, rows))
    header = fitted_header(heading, body, width, separator)
    used = [heading.header, heading.units] if header else []
    unused = [row for row in sample[: heading.body] if row not in used and not is_rule(row)]
    count = next(filter(is_count, unused), None)
    skipped = [row for row in unused if row is not count]
    _tell(heading, header, skipped, width)
    if index := index_columns(header, body):
        columns = "the first column" if index == 1 else f"the first {index} columns"
        log.info(f"{path}: took {columns} for an index")
    above = [row.line for row in skipped] + comments
    width = len(header) or width
    return Sheet(path, text, separator, body, width, header, index, above, count, heading.doubtful)


def _with_other_header(
    heading: Heading, sample: list[Row], comments: list[Line], width: int, reading: Reading
) -> Heading:
    """The header may be a comment or, with --header, a row that looks like data."""
    wanted = bool(reading.get("header"))
    if heading.header is None and not (wanted and heading.doubtful):
        expected = wanted or _is_worded(str(reading.get("columns") or ""))
        if commented := commented_header(comments, width, any_titles=expected):
            return Heading(heading.body, commented)
    if not wanted or heading.header is sample[0] or len(sample) < 2:
        return heading
    if len(sample[0].cells) == width:
        return Heading(1, sample[0])
    if heading.header is None and sample[heading.body + 1 :]:
        return Heading(heading.body + 1, sample[heading.body])
    return heading


def _is_worded(title: str) -> bool:
    return re.search(r"[^\W\d]", title) is not None


def _without_frame(text: str) -> str:
    """Without the bars at both ends of each row, if this is a Markdown table."""
    if not re.search(r"\| ?:?--", text[:10_000]):
        return text
    return re.sub(r"(?m)^ *\|(.*)\| *$", r"\1", text)


def _rows(text: str, path: PathArgument, separator: str) -> Iterator[Row]:
    rows = split_rows(text, path)
    return map(_with_whole_name, rows) if separator == " " else rows


def _with_whole_name(row: Row) -> Row:
    """Between spaces, `Rio de Janeiro 1 2` still has three cells."""
    words = row.cells
    length = next((place for place, word in enumerate(words) if is_number(word)), 0)
    if 1 < length < len(words) - 1 and all(map(is_number, words[length:])):
        words[:length] = [" ".join(words[:length])]
    return row


def _tell(heading: Heading, header: tuple[str, ...], skipped: list[Row], width: int) -> None:
    """Log what each row above the data was taken for, as a warning if it may have been data."""

    def tell(row: Row, role: str, doubt: bool) -> None:
        level = logging.WARNING if doubt else logging.INFO
        log.log(level, f"{row.line.cited()} was taken as {role}")

    for row in skipped:
        could_be_data = not header or len(row.cells) >= width or any(map(is_number, row.cells))
        tell(row, "a title, and left out", could_be_data)
    if header and heading.header:
        commented = heading.header.line.text.startswith("#")
        if commented or not titles.are_known(header):
            tell(heading.header, "the header", doubt=False)
    if header and heading.units:
        tell(heading.units, "units", doubt=True)
