"""Patterns of ±1 pixels: checking, spoiling and drawing them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.errors import InputError, require_range

Signs = NDArray[np.int8]

_TERMINAL_COLUMNS = 78
_MOST_ROWS = 40


def as_signs(patterns: ArrayLike, what: str = "patterns") -> Signs:
    """An array of ±1, of 0 and 1 or of booleans, as ±1."""
    try:
        values = np.asarray(patterns)
    except ValueError:
        raise InputError(f"{what} must all have one size") from None
    if values.dtype.kind not in "biuf" or not values.size or not values.ndim:
        raise InputError(f"{what} must be an array of numbers, with at least one")
    on, zero, minus = values == 1, values == 0, values == -1
    if not (known := on | zero | minus).all():
        raise InputError(
            f"{what} may hold only ±1, or 0 and 1, not {values[~known][0]}; apply a threshold"
        )
    if zero.any() and minus.any():
        raise InputError(f"{what} hold both 0 and −1; use one of them for a pixel that is off")
    return on.astype(np.int8) * np.int8(2) - np.int8(1)


def with_noise(patterns: Signs, noise: float, seed: int = 0) -> Signs:
    """Each pattern with exactly the share `noise` of its pixels flipped, to the nearest pixel."""
    if not 0 <= noise <= 1:
        raise InputError(f"the noise is a share of the pixels, from 0 to 1, not {noise!r}")
    require_range("the seed", seed, 0, 2**64 - 1)
    rows = patterns.reshape(len(patterns), -1)
    signs = np.ones_like(rows)
    signs[:, : round(noise * rows.shape[1])] = -1
    return (rows * np.random.default_rng(seed).permuted(signs, axis=1)).reshape(patterns.shape)


def random_patterns(count: int, neurons: int, rng: np.random.Generator) -> Signs:
    return rng.choice(np.array([-1, 1], np.int8), (count, neurons))


def picture(pattern: NDArray[Any]) -> NDArray[Any]:
    """A pattern with two axes. A long row whose length is a square is folded into one."""
    if pattern.ndim > 1:
        return pattern.reshape(-1, pattern.shape[-1])
    side = math.isqrt(pattern.size)
    return pattern.reshape(side if side > 3 and side**2 == pattern.size else 1, -1)


def side_by_side(titled: Sequence[tuple[str, NDArray[Any]]]) -> str:
    """Patterns in plain characters, shrunk if the terminal would be too small for them."""
    blocks = []
    for title, pattern in titled:
        ink = picture(pattern) > 0
        room = _TERMINAL_COLUMNS // len(titled)
        across = math.ceil(ink.shape[1] / room)
        down = max(math.ceil(len(ink) / _MOST_ROWS), across)
        wide = 2 if 2 * ink.shape[1] <= room else 1
        rows = ["".join(np.where(row, "#" * wide, "." * wide)) for row in ink[::down, ::across]]
        blocks.append([title if down == 1 else f"{title} (shrunk)", *rows])
    widths = [max(map(len, block)) + 2 for block in blocks]
    lines = zip(*blocks, strict=True)
    return "\n".join("".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def plot_patterns(figure: Any, rows: Sequence[Sequence[tuple[str, NDArray[Any]]]]) -> None:
    """A grid of titled patterns."""
    columns = max(map(len, rows))
    figure.set_size_inches(max(1.3 * columns, 2.6), 1.5 * len(rows))
    grid = figure.add_gridspec(len(rows), columns)
    for r, row in enumerate(rows):
        for c, (title, pattern) in enumerate(row):
            axes = figure.add_subplot(grid[r, c], xticks=[], yticks=[])
            axes.imshow(picture(pattern) > 0, cmap="binary", vmin=0, vmax=1)
            axes.set_title(title[:24], fontsize=9)
