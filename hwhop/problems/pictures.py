"""Pictures of neurons, in the terminal and on a figure."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_TERMINAL_COLUMNS = 78
_MOST_ROWS = 40


def picture(pattern: NDArray[Any]) -> NDArray[Any]:
    """A pattern with two axes. A long row whose length is a square is folded into one."""
    if pattern.ndim > 1:
        return pattern.reshape(-1, pattern.shape[-1])
    side = math.isqrt(pattern.size)
    return pattern.reshape(side if side > 3 and side**2 == pattern.size else 1, -1)


def side_by_side(titled: Sequence[tuple[str, NDArray[Any]]]) -> str:
    """Patterns in plain characters, shrunk if the terminal would be too small for them.

    A pixel that is NaN, for unknown, is drawn as ?.
    """
    blocks = []
    for title, pattern in titled:
        ink = picture(pattern)
        room = _TERMINAL_COLUMNS // len(titled)
        column_step = math.ceil(ink.shape[1] / room)
        row_step = max(math.ceil(len(ink) / _MOST_ROWS), column_step)
        wide = 2 if 2 * ink.shape[1] <= room else 1  # Two characters make a square pixel.
        shown = ink[::row_step, ::column_step]
        marks = np.select([shown > 0, np.isnan(shown)], ["#" * wide, "?" * wide], "." * wide)
        rows = ["".join(row) for row in marks]
        blocks.append([title if row_step == 1 else f"{title} (shrunk)", *rows])
    widths = [max(map(len, block)) + 2 for block in blocks]
    lines = zip(*blocks, strict=True)
    return "\n".join("".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def plot_patterns(figure: Any, rows: Sequence[Sequence[tuple[str, NDArray[Any]]]]) -> None:
    """A grid of titled patterns. A pixel that is NaN, for unknown, is grey."""
    columns = max(map(len, rows))
    figure.set_size_inches(max(1.3 * columns, 2.6), 1.5 * len(rows))
    grid = figure.add_gridspec(len(rows), columns)
    for r, row in enumerate(rows):
        for c, (title, pattern) in enumerate(row):
            axes = figure.add_subplot(grid[r, c], xticks=[], yticks=[])
            ink = np.where(np.isnan(pattern), 0.5, pattern > 0)
            axes.imshow(picture(ink), cmap="binary", vmin=0, vmax=1)
            axes.set_title(title[:24], fontsize=9)
