"""Patterns drawn in text, with marks such as # and . or with rows of 1 and 0."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import MAX_CELLS
from hwhop.formats.text import Line, quoted
from hwhop.spec.errors import InputError

_INK, _PAPER, _RINGS = "#*@Xx+█■●", ".-_·□░", "Oo○"
_SPACES = " \t"
_COMMENT = re.compile(r"^#.*[A-NP-WYZa-np-wyz].*", re.MULTILINE)


class Drawing(NamedTuple):
    """All the rows of a file's pictures, the line of each, and the words above the pictures."""

    ink: NDArray[np.bool_]
    lines: list[int]
    titles: tuple[str, ...]
    in_digits: bool


def parse_drawing(text: str, path: PathArgument) -> Drawing | None:
    """None if the text is no drawing."""
    if (marks := _marks(text)) is None:
        return None
    if len(text) > 2 * MAX_CELLS:
        raise InputError(f"this has more than {MAX_CELLS:,} pixels; use fewer patterns", path)
    ink, paper = marks
    originals = text.split("\n")
    if paper == " ":
        lines = [line.rstrip() for line in originals]
        width = max(len(line) for line in lines if not line.strip(ink + paper))
        lines = [line and line.ljust(width) for line in lines]
    else:
        lines = ["".join(line.split()) for line in originals]
        width = next(len(line) for line in lines[::-1] if line and not line.strip(ink + paper))

    rows: list[Line] = []
    titles = []
    for line in (Line(path, number, line) for number, line in enumerate(lines, 1) if line):
        unknown = line.text.translate(dict.fromkeys(map(ord, ink + paper)))
        spoilt_row = len(line.text) == width and 2 * len(unknown) < width
        if (unknown and not spoilt_row) or (len(line.text) == 1 and width > 3):
            titles.append(originals[line.number - 1].strip("#:" + _SPACES))
        elif unknown:
            raise line.error(f"{quoted(unknown[0])} is no pixel; use {ink[0]!r} and {paper[0]!r}")
        elif len(line.text) != width:
            raise line.error(
                f"this row has {len(line.text)} pixels and the last {width}; even them"
            )
        else:
            rows.append(line)
    characters = np.frombuffer("".join(row.text for row in rows).encode("utf-32-le"), "<U1")
    pixels = np.isin(characters, list(ink)).reshape(-1, width)
    return Drawing(pixels, [row.number for row in rows], tuple(titles), ink == "1")


def _marks(text: str) -> tuple[str, str] | None:
    """The marks of ink and of paper, if at least half of the first lines hold nothing else."""
    lines = [line.strip() for line in _COMMENT.sub("", text[:100_000]).split("\n")]
    lines = [line for line in lines if len(line) > 1]
    digits = [line for line in lines if not line.strip("01")]
    if digits and 2 * len(digits) >= len(lines) and not any(map(_is_numbers, lines)):
        return "1", "0"
    drawn = [line for line in lines if not line.strip(_INK + _PAPER + _RINGS + _SPACES)]
    if not drawn or 2 * len(drawn) < len(lines):
        return None
    used = set("".join(drawn))
    # Rings are ink among dots, and paper among crosses.
    ink, paper = (_INK, _PAPER + _RINGS) if used & set(_INK) else (_INK + _RINGS, _PAPER)
    return ink, paper if used & set(paper) else " "


def _is_numbers(line: str) -> bool:
    return re.fullmatch(r"\d+([,;\t]\s*\d+)+", line) is not None
