"""The pixels in one file of patterns: an image, a drawing in text, a table or a .npy array."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.images import is_image, parse_ink
from hwhop.formats.npy import NPY_MAGIC, parse_npy
from hwhop.formats.tables import Table, counts_up, parse_table
from hwhop.formats.text import decode, read_bytes
from hwhop.problems.recall.drawings import parse_drawing
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_PIXELS = 1 << 22
_LABEL_HEADERS = {"label", "class", "target", "digit", "name", "id", "index"}


@dataclass(frozen=True, eq=False)
class Pixels:
    """`ink` in the file's order, and the shapes that a pattern may have, likeliest first."""

    path: PathArgument
    ink: NDArray[np.bool_]
    shapes: tuple[tuple[int, ...], ...]
    names: tuple[str, ...] = ()


def read_pixels(path: PathArgument, one_of_many: bool = False) -> Pixels:
    """A table among other files is more likely to be one picture than a pattern on each row."""
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return array_pixels(parse_npy(content, path), path, one_of_many)
    if is_image(content, path):
        levels = parse_ink(content, path, MAX_PIXELS)
        ink = levels >= 0.5
        if ink.all() or not ink.any():  # Faint ink or dark paper: split what contrast there is.
            ink = levels > levels.min() + np.ptp(levels) / 2 if np.ptp(levels) > 0.1 else ink
        return Pixels(path, ink, (ink.shape,))
    text = decode(content, path)
    if drawing := parse_drawing(text, path):
        picture_first = one_of_many or not drawing.in_digits
        shapes = _shapes(drawing.ink, drawing.lines, picture_first)
        return Pixels(path, drawing.ink, shapes, drawing.titles)
    return _table_pixels(parse_table(text, path), one_of_many)


def array_pixels(values: NDArray[Any], path: PathArgument, one_of_many: bool = False) -> Pixels:
    if values.ndim == 2:
        return _table_pixels(Table(path, values), one_of_many)
    if values.ndim not in (1, 3):
        raise InputError(f"patterns need one, two or three axes, not shape {values.shape}", path)
    ink = _threshold(Table(path, values.reshape(-1, values.shape[-1])))
    return Pixels(path, ink, (values.shape[-2:],))


def _shapes(
    ink: NDArray[np.bool_], lines: Sequence[int], picture_first: bool
) -> tuple[tuple[int, ...], ...]:
    """Equal blocks of lines are pictures. One block is a picture, or a pattern on each row."""
    rows, columns = ink.shape
    if rows == 1 or columns == 1:
        return ((rows * columns,),)
    heights = {len(list(block)) for _, block in groupby(n - row for row, n in enumerate(lines))}
    blocks = [(height, columns) for height in heights if len(heights) == 1 and 1 < height < rows]
    whole = [(rows, columns), (columns,)]
    return (*blocks, *(whole if picture_first or rows == columns else whole[::-1]))


def _table_pixels(table: Table, one_of_many: bool) -> Pixels:
    values, names, lines = table.values, table.names, table.lines
    if values.shape[1] > 2 and len(values) > 1 and counts_up(values[0]):  # Numbered columns.
        values, names, lines = values[1:], names[1:], lines[1:]
    if (label := _label_column(values, table.header)) is not None:
        log.info(f"{table.path}: column {label + 1} was taken for labels, not pixels")
        names = names or tuple(f"{value:g}" for value in values[:, label])
        values = np.delete(values, label, axis=1)
    ink = _threshold(Table(table.path, values, lines=lines))
    return Pixels(table.path, ink, _shapes(ink, lines, one_of_many and not names), names)


def _label_column(values: NDArray[Any], header: tuple[str, ...]) -> int | None:
    """A first or last column that is headed as labels, or is one more than a square of pixels."""
    columns = values.shape[1]
    ends = (0, columns - 1) if columns > 2 else ()
    for end in ends:
        if header and header[end].lower() in _LABEL_HEADERS:
            return end
        if len(values) > 2 and counts_up(values[:, end]) and end == 0:
            return end
    if columns > 16 and math.isqrt(columns - 1) ** 2 == columns - 1 and values.max() > 1:
        return max(ends, key=lambda end: (len(np.unique(values[:, end])), float(values[0, end])))
    return None


def _threshold(table: Table) -> NDArray[np.bool_]:
    values = table.values
    low, high = float(values.min()), float(values.max())
    off = -1 if (values == -1).sum() > (values == 0).sum() else 0
    stray = (values != 1) & (values != off)
    if not stray.any():
        return values > 0
    if (stray.sum() < (values == 1).sum() and high >= 1) or values.shape[1] == 1:
        row, column = np.argwhere(stray)[0]
        raise table.error(
            f"row {row + 1}, column {column + 1} holds {values[row, column]:g}, "
            f"among pixels of {off} and 1; correct it",
            row,
        )
    middle = 0 if low < 0 < high else min(low, 0) / 2 + high / 2
    log.info(f"{table.path}: values run from {low:g} to {high:g}; those above {middle:g} are ink")
    return values > middle
