"""Patterns drawn in text, with marks such as # and . or with rows of 1 and 0. A ? is unknown."""

import logging
import re
from typing import NamedTuple

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import MAX_CELLS
from hwhop.formats.text import Line, quoted
from hwhop.problems.recall.patterns import Signs
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_UNKNOWN = "?"
_INK, _PAPER, _RINGS = "#*@Xx+█■●", ".-_·□░", "Oo○"
_SPACES = " \t"
_COMMENT = re.compile(r"^#.*[A-NP-WYZa-np-wyz].*", re.MULTILINE)
"""As # is also ink, a comment needs a letter other than the marks O and X."""


class Drawing(NamedTuple):
    """All the rows of a file's pictures, the line of each, and the words above the pictures."""

    signs: Signs
    """0 where a pixel is unknown."""
    lines: list[int]
    titles: tuple[str, ...]
    in_digits: bool


def parse_drawing(text: str, path: PathArgument) -> Drawing | None:
    """None if the text is not a drawing."""
    if (marks := _marks(text)) is None:
        return None
    if len(text) > 2 * MAX_CELLS:
        raise InputError(f"this has more than {MAX_CELLS:,} pixels; use fewer patterns", path)
    ink, paper = marks
    pixel = ink + paper + _UNKNOWN
    originals = text.split("\n")
    if paper == " ":
        lines = [line.rstrip() for line in originals]
        width = max(len(line) for line in lines if not line.strip(pixel))
        lines = [line.ljust(width) if line else "" for line in lines]
    else:
        lines = ["".join(line.split()) for line in originals]
        width = next(len(line) for line in lines[::-1] if line and not line.strip(pixel))

    rows: list[Line] = []
    titles = []
    without_pixels = str.maketrans("", "", pixel)
    for line in (Line(path, number, line) for number, line in enumerate(lines, 1) if line):
        foreign = line.text.translate(without_pixels)
        # A line of full width that is mostly pixels is a row with a typing error, not a title.
        spoilt_row = len(line.text) == width and 2 * len(foreign) < width
        if (foreign and not spoilt_row) or (len(line.text) == 1 and width > 3):
            titles.append(originals[line.number - 1].strip("#:" + _SPACES))
            if len(line.text) == width > 3 and len(set(foreign)) == 1:
                log.warning(f"{path}, line {line.number}: took this for a title, not a row")
        elif foreign:
            raise line.error(
                f"{quoted(foreign[0])} is not a pixel; use {ink[0]!r} and {paper[0]!r}, "
                f"or {_UNKNOWN!r} for an unknown one"
            )
        elif len(line.text) != width:
            raise line.error(
                f"this row has {len(line.text)} pixels and the last {width}; make them equal"
            )
        else:
            rows.append(line)
    characters = np.frombuffer("".join(row.text for row in rows).encode("utf-32-le"), "<U1")
    signs = np.where(np.isin(characters, list(ink)), np.int8(1), np.int8(-1))
    signs[characters == _UNKNOWN] = 0
    return Drawing(
        signs.reshape(-1, width), [row.number for row in rows], tuple(titles), ink == "1"
    )


def _marks(text: str) -> tuple[str, str] | None:
    """The marks of ink and of paper, if at least half of the first lines hold nothing else."""
    lines = [line.strip() for line in _COMMENT.sub("", text[:100_000]).split("\n")]
    # A row with no known pixel could belong to any kind of drawing, or to a table.
    lines = [line for line in lines if len(line) > 1 and line.strip(_UNKNOWN + _SPACES)]
    digits = [line for line in lines if not line.strip("01" + _UNKNOWN)]
    if digits and 2 * len(digits) >= len(lines) and not any(map(_is_numbers, lines)):
        return "1", "0"
    drawn = [line for line in lines if not line.strip(_INK + _PAPER + _RINGS + _SPACES + _UNKNOWN)]
    if not drawn or 2 * len(drawn) < len(lines):
        return None
    used = set("".join(drawn))
    # Rings are ink among dots, and paper among crosses.
    ink, paper = (_INK, _PAPER + _RINGS) if used & set(_INK) else (_INK + _RINGS, _PAPER)
    return ink, paper if used & set(paper) else " "


def _is_numbers(line: str) -> bool:
    return re.fullmatch(r"[\d?]+([,;\t]\s*[\d?]+)+", line) is not None
