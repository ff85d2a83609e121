"""Lines that start with #: comments, a header, or rows whose name starts so."""

import logging
import re
from collections.abc import Iterator
from itertools import islice

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import (
    COMMENT_MARK,
    Row,
    find_separator,
    is_number,
    split_cells,
    split_rows,
)
from hwhop.formats.text import Line, quoted

log = logging.getLogger("hwhop")

HASHED = re.compile(rf"(?m)^[ \t]*{COMMENT_MARK}.*$")
_SAMPLE_ROWS = 8


def hashed_lines(text: str, path: PathArgument) -> Iterator[Line]:
    if "#" not in text:  # Far quicker than the search below.
        return
    number, counted_to = 1, 0
    for match in HASHED.finditer(text):
        number += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        yield Line(path, number, match[0].strip())


def keep_hashed_rows(text: str, path: PathArgument, comments: bool | None) -> str:
    """`text`, with the first cell in quotes on each line that starts with # and is data."""
    if comments or not (hashed := list(hashed_lines(text, path))):
        return text
    plain = list(islice(split_rows(text, path), _SAMPLE_ROWS))
    if len(plain) > 1 or any(is_number(cell) for row in plain for cell in row.cells):
        separator = find_separator(text)
        kept = _rows_among(hashed, plain, separator, comments)
    else:  # No other line is data, so every row's name starts with #.
        separator = find_separator(re.sub(r"(?m)^[ \t]*#(?=\w)", "", text))
        kept = [line for line in hashed if re.match(r"#\w", line.text)]
    if not kept:
        return text
    if comments is None:
        log.warning(f"{_these(kept)}: read as data; if # marks a comment, give --comments")
    lines = text.split("\n")
    for line in kept:
        name, mark, rest = line.text.partition(separator)
        lines[line.number - 1] = '"' + name.replace('"', '""') + '"' + mark + rest
    return "\n".join(lines)


def _rows_among(
    hashed: list[Line], plain: list[Row], separator: str, comments: bool | None
) -> list[Line]:
    """Those of the `hashed` lines that are data, judged by the `plain` rows around them."""
    typical = plain[-1].cells
    split = (Row(line, _cells(line, separator)) for line in hashed)
    rows = [row for row in split if _fits(row.cells, typical)]
    named = not is_number(typical[0])
    if comments is False and named:
        return [row.line for row in rows]
    # `#1 Main St` is a name. So is `#bonn`, if other columns hold such hashtags too.
    tagged = any(re.match(r"#\w+$", cell) for row in plain + rows for cell in row.cells[1:])
    name = r"#\w" if tagged else r"#\w*\d"
    kept = [row.line for row in rows if named and re.match(name, row.line.text)]
    skipped = sorted({row.line for row in rows}.difference(kept))
    # CSV has no comments of its own, so only other comments show that this file has them.
    if named and separator != " " and len(rows) == len(hashed):
        for line in skipped:
            if not line.text.startswith(("# ", "##")):
                raise line.error(
                    f"{quoted(line.text)} may be a comment or a row; "
                    "give --comments or --no-comments"
                )
    if skipped:
        cure = "give --no-comments" if named else "remove the #"
        log.warning(f"{_these(skipped)}: skipped as a comment; if it is data, {cure}")
    return kept


def _cells(line: Line, separator: str) -> list[str]:
    bare = line._replace(text=line.text.lstrip("# ").replace('"', ""))
    return split_cells(bare, separator) if bare.text else []


def _fits(cells: list[str], typical: list[str]) -> bool:
    """Whether a line has the numbers of a row, or as many cells where rows have no numbers."""
    if len(cells) < 2 or not any(map(is_number, typical)):
        return len(cells) == len(typical) > 1 and not titles.worded_ends(cells)
    numbers = sum(map(is_number, cells[1:]))
    wanted = sum(map(is_number, typical[1:]))
    if is_number(typical[0]):
        return is_number(cells[0]) and len(cells) == len(typical) and numbers == wanted
    return numbers >= wanted and is_number(cells[-1]) == is_number(typical[-1])


def _these(lines: list[Line]) -> str:
    more = f" and {len(lines) - 1:,} more like it" if lines[1:] else ""
    return f"{lines[0].path}, line {lines[0].number}, {quoted(lines[0].text)}{more}"


def commented_header(comments: list[Line], width: int, *, any_titles: bool) -> Row | None:
    """The last comment with a title for each column, as `numpy.savetxt` writes its header.

    Prose may have as many words, so unless `any_titles` they must be known ones.
    """
    for line in reversed(comments):
        # Without units in brackets, quotation marks, or a lead-in such as `Columns: `.
        text = re.sub(r"\([^()]*\)|\[[^][]*\]|\"", "", line.text[:10_000].lstrip("#"))
        text = text.rpartition(": ")[2].strip(" ")
        for cells in (re.split(r"[,;|\t]", text), text.split()):
            cells = [cell.strip() for cell in cells]
            known = titles.has_coordinates(cells) or (titles.ends(cells) and _is_terse(cells))
            if len(cells) == width and (known or any_titles):
                return Row(line, cells)
    return None


def _is_terse(cells: list[str]) -> bool:
    """`from to weight`, and not `from Alice to Bob`."""
    return len(cells) <= 3 or bool(titles.meaning(cells, titles.VALUE))
