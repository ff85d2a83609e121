"""Tables of pixels with unknown cells, from text and from DataFrames."""

import logging
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import find_separator
from hwhop.formats.tables import Table, parse_table
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_STAND_IN = "-987654321"
"""Replaces an unknown cell, so that a row or column of them is not read as a header or a gap."""
_MARKED = re.compile(r'(?<![^\s,;|])("?)(\?|nan|na)\1(?![^\s,;|])', re.IGNORECASE)
_HEADER_OVER_INDEX = re.compile(r'("")?[,;|\t]("?0"?\W"?1"?\W"?2\b|\W*[^\W\d])')


def cue_table(text: str, path: PathArgument, suits: Callable[[Table], bool]) -> Table:
    """A cue's table, with NaN for ?, NaN and NA, in the first reading that `suits`.

    In the first, every empty cell is unknown too, as pandas writes them. In the next, empty rows
    and last columns are a spreadsheet's padding. In the last, no empty cell is a pixel.
    """
    separator = find_separator(text)
    marked = _MARKED.sub(rf"\1{_STAND_IN}\1", text)
    if separator == " ":  # Spaces cannot mark an empty cell.
        return _parse(marked, path)
    for kept in (marked, _without_padding(marked, separator)):
        if (filled := _filled(kept, separator)) != kept:
            with _on_trial():
                if suits(_parse(filled, path)):
                    marked = filled
                    break
    return _parse(marked, path)


@contextmanager
def _on_trial() -> Iterator[None]:
    """Hide this thread's notes and input errors, while it tries a reading that may be dropped."""
    thread = threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    log.addFilter(from_elsewhere)
    try:
        with suppress(InputError):
            yield
    finally:
        log.removeFilter(from_elsewhere)


def _without_padding(text: str, separator: str) -> str:
    lines = [line if line.strip(separator + ' "') else "" for line in text.split("\n")]
    spare = min((len(line) - len(line.rstrip(separator)) for line in lines if line), default=0)
    return "\n".join(line[: len(line) - spare] for line in lines)


def _filled(text: str, separator: str) -> str:
    """With the stand-in in every empty cell, except the corner of a header over an index."""
    edge = re.escape(separator)
    empty = re.compile(rf'(?<={edge})(""| *)(?={edge}|$)|^(""| *)(?={edge})', re.MULTILINE)
    start = text.find("\n") + 1 if _HEADER_OVER_INDEX.match(text) else 0
    stand_in = f'"{_STAND_IN}"' if '""' in text[start:] else _STAND_IN
    return text[:start] + empty.sub(stand_in, text[start:])


def _parse(text: str, path: PathArgument) -> Table:
    table = parse_table(text, path)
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
    index_names = frame.index if frame.index.dtype.kind == "O" else ()
    names = texts[0] if texts else index_names
    return Table(what, np.column_stack(columns), tuple(header), tuple(map(str, names)))
