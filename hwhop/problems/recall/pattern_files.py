"""The pixels in one file of patterns: an image, a drawing in text, a table or a .npy array."""

import logging
import math
from collections.abc import Callable, Sequence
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
from hwhop.problems.recall.patterns import Signs, as_signs, unknown_in_pattern
from hwhop.problems.recall.pixel_tables import cue_table
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_PIXELS = 1 << 22
_LEAST_CONTRAST = 0.1
_LABEL_HEADERS = {"label", "class", "target", "digit", "name", "id", "index"}


@dataclass(frozen=True, eq=False)
class Pixels:
    """`signs` in the file's order, and the shapes that a pattern may have, likeliest first."""

    path: PathArgument
    signs: Signs
    """0 where a pixel is unknown."""
    shapes: tuple[tuple[int, ...], ...]
    names: tuple[str, ...] = ()
    lines: Sequence[int] = ()

    def require_known(self) -> None:
        if not self.signs.all():
            row = int(np.argwhere(self.signs == 0)[0, 0])
            raise unknown_in_pattern(self.path, self.lines[row] if self.lines else None)


def read_pixels(
    path: PathArgument,
    one_of_many: bool = False,
    suits_as_cue: Callable[[Pixels], bool] | None = None,
) -> Pixels:
    """A table among other files is more likely to be one picture than a pattern on each row.

    A cue's table may be read in several ways, among which `suits_as_cue` decides.
    """
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return array_pixels(parse_npy(content, path, nan=True), path, one_of_many)
    if is_image(content, path):
        return image_pixels(parse_ink(content, path, MAX_PIXELS), path)
    text = decode(content, path)
    if drawing := parse_drawing(text, path):
        picture_first = one_of_many or not drawing.in_digits
        shapes = _shapes(drawing.signs, drawing.lines, picture_first)
        return Pixels(path, drawing.signs, shapes, drawing.titles, drawing.lines)
    if suits_as_cue is None:
        return table_pixels(parse_table(text, path), one_of_many)
    return table_pixels(cue_table(text, path, lambda table: suits_as_cue(table_pixels(table))))


def image_pixels(levels: NDArray[np.float32], path: PathArgument) -> Pixels:
    ink = levels >= 0.5
    if ink.all() or not ink.any():  # Faint ink or dark paper: split what contrast there is.
        contrast = np.ptp(levels)
        if contrast > _LEAST_CONTRAST:
            ink = levels > levels.min() + contrast / 2
    return Pixels(path, as_signs(ink), (ink.shape,))


def array_pixels(values: NDArray[Any], path: PathArgument, one_of_many: bool = False) -> Pixels:
    if values.ndim == 2:
        return table_pixels(Table(path, values), one_of_many)
    if values.ndim not in (1, 3):
        raise InputError(f"patterns need one, two or three axes, not shape {values.shape}", path)
    signs = _threshold(Table(path, values.reshape(-1, values.shape[-1])))
    return Pixels(path, signs, (values.shape[-2:],))


def _shapes(signs: Signs, lines: Sequence[int], picture_first: bool) -> tuple[tuple[int, ...], ...]:
    """Equal blocks of lines are pictures. One block is a picture, or a pattern on each row."""
    rows, columns = signs.shape
    if rows == 1 or columns == 1:
        return ((rows * columns,),)
    # A line's number less its row's is constant until a line is skipped.
    offsets = (line - row for row, line in enumerate(lines))
    heights = {len(list(block)) for _, block in groupby(offsets)}
    blocks = [(height, columns) for height in heights if len(heights) == 1 and 1 < height < rows]
    whole = [(rows, columns), (columns,)]
    return (*blocks, *(whole if picture_first or rows == columns else whole[::-1]))


def table_pixels(table: Table, one_of_many: bool = False) -> Pixels:
    values, names, lines = table.values, table.names, table.lines
    if values.shape[1] > 2 and len(values) > 1 and counts_up(values[0]):  # Numbered columns.
        values, names, lines = values[1:], names[1:], lines[1:]
    if (label := _label_column(values, table.header)) is not None:
        log.info(f"{table.path}: column {label + 1} was taken for labels, not pixels")
        names = names or tuple(f"{value:g}" for value in values[:, label])
        values = np.delete(values, label, axis=1)
    signs = _threshold(Table(table.path, values, lines=lines))
    shapes = _shapes(signs, lines, one_of_many and not names)
    return Pixels(table.path, signs, shapes, names, lines)


def _label_column(values: NDArray[Any], header: tuple[str, ...]) -> int | None:
    """A first or last column that is headed as labels, or is one more than a square of pixels."""
    columns = values.shape[1]
    ends = (0, columns - 1) if columns > 2 else ()
    for end in ends:
        if header and header[end].lower() in _LABEL_HEADERS:
            return end
        if len(values) > 2 and counts_up(values[:, end]) and end == 0:
            return end
    if columns > 16 and math.isqrt(columns - 1) ** 2 == columns - 1 and (values > 1).any():
        return max(ends, key=lambda end: (len(np.unique(values[:, end])), float(values[0, end])))
    return None


def _threshold(table: Table) -> Signs:
    """±1, and 0 for NaN."""
    values, known = table.values, ~np.isnan(table.values)
    off = -1 if (values == -1).sum() > (values == 0).sum() else 0
    stray = known & (values != 1) & (values != off)
    if not stray.any():
        return as_signs(values > 0) * known
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    infinite = np.isinf(values)
    # A few other values among many ones are mistakes. Many are grey levels.
    if stray.sum() < (values == 1).sum() or values.shape[1] == 1 or infinite.any():
        row, column = np.argwhere(infinite if infinite.any() else stray)[0]
        raise table.error(
            f"row {row + 1}, column {column + 1} holds {values[row, column]:g}, "
            f"among pixels of {off} and 1; correct it",
            row,
        )
    middle = 0 if low < 0 < high else min(low, 0) / 2 + high / 2
    log.info(f"{table.path}: values run from {low:g} to {high:g}; those above {middle:g} are ink")
    return as_signs(values > middle) * known
