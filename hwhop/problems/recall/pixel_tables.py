"""Tables of pixels with unknown cells, from text and from DataFrames."""

import contextlib
import logging
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import find_separator
from hwhop.formats.tables import Table, parse_table
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_STAND_IN = "-987654321"
"""Takes the place of an unknown cell, lest a row or column of them pass for a heading or a gap."""
_MARKED = re.compile(r'(?<![^\s,;|])("?)(\?|nan|na)\1(?![^\s,;|])', re.IGNORECASE)
_NUMBERED_COLUMNS = re.compile(r"[,;|\t](0[,;|\t]1[,;|\t]2\b|\W*[^\W\d])")


def cue_tables(text: str, path: PathArgument) -> Iterator[Table]:
    """The readings of a cue's table, with NaN for ?, NaN and NA.

    In the first, empty cells are unknown too, as pandas writes them. In the last, they are a
    spreadsheet's padding.
    """
    separator, marked = find_separator(text), _MARKED.sub(_STAND_IN, text)
    if separator != " ":
        edge = re.escape(separator)
        empty = re.compile(rf"(?<={edge}) *(?={edge}|$)|^ *(?={edge})", re.MULTILINE)
        # The corner above an index is empty, and no pixel.
        start = marked.find("\n") + 1 if _NUMBERED_COLUMNS.match(marked) else 0
        if (filled := marked[:start] + empty.sub(_STAND_IN, marked[start:])) != marked:
            with contextlib.suppress(InputError):
                yield _with_nan(parse_table(filled, path))
    yield _with_nan(parse_table(marked, path))


def _with_nan(table: Table) -> Table:
    return replace(table, values=np.where(table.values == int(_STAND_IN), np.nan, table.values))


def frame_pixel_table(frame: Any, what: str) -> Table:
    """A DataFrame's columns of numbers. Its first column of text, or else its index, names rows."""
    columns, header, texts = [], [], []
    for title, column in frame.items():
        try:
            known = column.mask(column.isin(["?"])) if column.dtype.kind == "O" else column
            columns.append(known.to_numpy(np.float64, na_value=np.nan))
            header.append(str(title))
        except (TypeError, ValueError):
            log.info(f"{what}: the column {title!r} holds text, so it was not taken for pixels")
            texts.append(column)
    if not columns or not len(frame):
        raise InputError("this DataFrame has no rows of numbers", what)
    names = texts[0] if texts else frame.index if frame.index.dtype.kind == "O" else ()
    return Table(what, np.column_stack(columns), tuple(header), tuple(map(str, names)))
