"""Which title of a header belongs to which column, and which columns are only an index."""

import re
from itertools import zip_longest

from hwhop.formats import titles
from hwhop.formats.cells import Row, is_number
from hwhop.formats.header_signs import holds_words
from hwhop.formats.heading import Heading

_UNTITLED = " "
"""For a column beyond the header. An empty title would mark an index."""


def fitted_header(heading: Heading, body: list[Row], width: int, separator: str) -> tuple[str, ...]:
    """A title for each column, or none if the header does not fit them."""
    if heading.header is None:
        return ()
    cells = heading.header.cells
    if heading.units:
        pairs = zip_longest(cells, heading.units.cells, fillvalue="")
        cells = [title and f"{title} {unit}".strip(" -") for title, unit in pairs]
    if len(cells) >= width:
        return tuple(cells)
    # The header is short. It may lack the title of the index, of the names, or of the last columns.
    padded = separator != " " and heading.header.line.text.endswith(separator)
    if len(cells) == width - 1 and not padded and _lacks_corner(heading.header, body):
        return ("", *cells)
    numeric = [at for at in range(width) if not holds_words(body, at)]
    if len(cells) == len(numeric):
        return tuple(
            cells[numeric.index(at)] if at in numeric else _UNTITLED for at in range(width)
        )
    if titles.are_known(cells) and separator != " ":
        return (*cells, *[_UNTITLED] * (width - len(cells)))
    return ()


def _lacks_corner(header: Row, body: list[Row]) -> bool:
    """R's `write.table` and pandas' `to_string` put no title over the row labels."""
    cells, labels = header.cells, [row.cells[0] for row in body]
    if len(set(labels)) < len(labels):
        return False
    if body[0].line.text.startswith('"') or set(labels) <= set(cells):
        return True
    return (
        (titles.are_generic(cells) or titles.are_known(cells))
        and (holds_words(body, 0) or all(map(str.isdecimal, labels)))
        and (is_number(body[-1].cells[-1]) or counts_rows(labels))
    )


def counts_rows(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2 ... or 1, 2, 3 ..., in any spelling of the numbers."""
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))


def index_columns(header: tuple[str, ...], body: list[Row]) -> int:
    """How many columns at the left are an index. pandas and R add one each time they save."""
    if header[:2] in (("", ""), ("level_0", "level_1")):
        return 0  # The two nodes of a stacked matrix.
    for at, title in enumerate(header[:-1]):
        rest = header[at + 1 :]
        # R reads a column without a title as X, or as X.1 beside a true X.
        named_by_r = re.fullmatch(r"X(\.\d)?", title) and (
            titles.meaning(rest, "x") or not titles.meaning(rest, titles.Y)
        )
        cells = [row.cells[at] for row in body if at < len(row.cells)]
        index_of_r = named_by_r and (counts_rows(cells) or titles.has_coordinates(rest))
        if not (titles.is_index(title) or index_of_r):
            return at
    return max(len(header) - 1, 0)
