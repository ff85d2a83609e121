"""Patterns of ±1 pixels: checking them, adding noise and making random ones."""

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.objects import real_array
from hwhop.spec.errors import InputError, require_range

Signs = NDArray[np.int8]

_TAKEN = "files, Pillow images, DataFrames or arrays, with patterns all of one size"


def as_signs(patterns: object, what: str = "patterns") -> Signs:
    """An array of ±1, of 0 and 1 or of booleans, as ±1."""
    if not (signs := as_cues(patterns, what)).all():
        raise unknown_in_pattern(what)
    return signs


def as_cues(cues: object, what: str = "cues") -> Signs:
    """As `as_signs`, but a pixel that is NaN or masked is unknown, and becomes 0."""
    values = real_array(cues, what, _TAKEN, unknowns=True)
    if not values.size or not values.ndim:
        raise InputError(f"{what} must be an array of numbers, with at least one")
    on, zero, minus = values == 1, values == 0, values == -1
    if not (valid := on | zero | minus | np.isnan(values)).all():
        raise InputError(
            f"{what} may hold only ±1, or 0 and 1, not {values[~valid][0]}; apply a threshold"
        )
    if zero.any() and minus.any():
        raise InputError(
            f"{what} hold both 0 and −1; use one of them for a pixel that is off, "
            "and NaN for an unknown pixel of a cue"
        )
    return np.subtract(on, zero | minus, dtype=np.int8, order="C")


def unknown_in_pattern(path: PathArgument, line: int | None = None) -> InputError:
    message = "only a cue may have unknown pixels (?, NaN or masked); fill them in"
    return InputError(message, path, line)


def in_turn(patterns: Signs, count: int) -> Signs:
    """`count` patterns in turn. Fewer than there are get spread over them all."""
    stride = max(len(patterns) // count, 1)
    return patterns[(np.arange(count) * stride) % len(patterns)]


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
