"""Patterns and cues from any mix of files, folders and arrays, brought to one shape."""

import logging
import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.images import IMAGE_ENDINGS, image_ink
from hwhop.formats.objects import is_frame, is_pillow_image
from hwhop.problems.recall.pattern_files import (
    MAX_PIXELS,
    Pixels,
    array_pixels,
    image_pixels,
    read_pixels,
    table_pixels,
)
from hwhop.problems.recall.patterns import Signs, as_cues
from hwhop.problems.recall.pixel_tables import frame_pixel_table
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError, require_range

log = logging.getLogger("hwhop")

Shape = tuple[int, ...]
_ENDINGS = (*IMAGE_ENDINGS, ".txt", ".csv", ".tsv", ".npy")
_PATTERNS, _CUES = "patterns", "cues"
"""In messages, these stand for the path of an input that is not a file."""


@dataclass(frozen=True, eq=False)
class PatternSet:
    patterns: Signs
    names: tuple[str, ...]
    cues: NDArray[np.float32] | None
    """±1, and NaN where a pixel is unknown."""
    memory: Task | None
    """The first saved memory among the sources."""

    @property
    def choices(self) -> dict[str, Any]:
        return {} if self.memory is None else saved_choices(self.memory)


def is_saved(source: Any) -> bool:
    return _is_path(source) and Path(source).suffix.lower() == ".hwhop"


def read_patterns(patterns: Any, cues: Any = None, shape: Shape | None = None) -> PatternSet:
    """`shape` decides whether a table is one picture, or has a pattern on each row."""
    sources = list(_sources(patterns))
    memories: list[Task] = []
    stored: list[Pixels] = []
    for source in sources:
        if is_saved(source):
            memories.append(_load_memory(source))
            problem = memories[-1].problem
            assert isinstance(problem, RecallProblem)
            stored.append(Pixels(source, problem.patterns, (problem.shape,), problem.names))
        else:
            stored.append(_pixels(source, _PATTERNS, one_of_many=len(sources) > 1))
            stored[-1].require_known()
    suits = partial(_suits_as_cue, shapes=stored[0].shapes if shape is None else (shape,))
    given = [
        read_pixels(source, suits_as_cue=suits) if _is_path(source) else _pixels(source, _CUES)
        for source in ([] if cues is None else _sources(cues))
    ]
    if given:
        _note_stored_cues(stored, given)
    shape = _common_shape(stored + given, shape)
    names = tuple(name for pixels in stored for name in _names(pixels, shape))
    return PatternSet(
        _stack(stored, shape),
        names if any(names) else (),
        _with_nan(_stack(given, shape)) if given else None,
        memories[0] if memories else None,
    )


def _note_stored_cues(stored: list[Pixels], cues: list[Pixels]) -> None:
    """A damaged picture that is kept in the patterns' folder is learnt, and recalls itself."""
    files = {os.path.realpath(pixels.path) for pixels in stored if pixels.path != _PATTERNS}
    if learnt := [cue.path for cue in cues if os.path.realpath(cue.path) in files]:
        log.info(f"{learnt[0]}: this cue is also one of the stored patterns")


def is_array(given: Any) -> bool:
    """Whether this is bare numbers: no file, image or DataFrame, and no list that holds one."""
    parts = given if isinstance(given, list | tuple) else [given]
    return not any(_is_path(part) or is_pillow_image(part) or is_frame(part) for part in parts)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _sources(given: Any) -> Iterator[Any]:
    """Paths of files, images, DataFrames and arrays."""
    if _is_path(given) and os.path.isdir(given):  # noqa: PTH112 (Path.is_dir raises on long names)
        files = [path for path in Path(given).iterdir() if not path.name.startswith(".")]
        known = [path for path in files if path.suffix.lower() in _ENDINGS]
        if not known:
            raise InputError(f"no file in this folder ends in {', '.join(_ENDINGS)}", given)
        if others := sorted(path.name for path in set(files) - set(known)):
            log.warning(f"{given}: left out {len(others)} other entries, such as {others[0]!r}")
        yield from sorted(known, key=_natural_order)
    elif isinstance(given, list | tuple) and not is_array(given):
        for source in given:
            yield from _sources(source)
    else:
        yield given


def _pixels(source: Any, what: str, one_of_many: bool = False) -> Pixels:
    if _is_path(source):
        return read_pixels(source, one_of_many)
    if is_pillow_image(source):
        path = os.fsdecode(getattr(source, "filename", "")) or what
        return image_pixels(image_ink(source, MAX_PIXELS), path)
    if is_frame(source):
        return table_pixels(frame_pixel_table(source, what), one_of_many)
    signs = as_cues(source, what)
    if what == _PATTERNS and signs.ndim == 2 and not one_of_many:
        return Pixels(what, signs, (signs.shape[1:],))
    return array_pixels(_with_nan(signs), what, one_of_many=what == _PATTERNS)


def _with_nan(signs: Signs) -> NDArray[np.float32]:
    return np.where(signs, signs, np.float32("nan"))


def _natural_order(path: Path) -> tuple[str, str]:
    """digit2 comes before digit10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), path.name.casefold()), path.name


def _load_memory(path: Any) -> Task:
    from hwhop.problems.saved import load_task

    task = load_task(path)
    if not isinstance(task.problem, RecallProblem):
        raise InputError(f"this holds {task.problem.name}, not patterns; use `hwhop run`", path)
    return task


def saved_choices(memory: Task) -> dict[str, Any]:
    """The keywords of `recall` that a saved task was made with."""
    fields = vars(memory.problem) | vars(memory.job.settings) | vars(memory.job.network)
    fields["radius"] = getattr(memory.job.network, "radius", None)
    fields["weight_bits"] = fields.get("learnt_bits") or fields.get("weight_bits")
    names = ("rule", "schedule", "weight_bits", "radius")
    return {name: fields[name] for name in names if fields.get(name) is not None}


def _fits(pixels: Pixels, shape: Shape) -> bool:
    """Whether a pattern may have `shape`. A flat one fits any shape of its size."""
    return any(
        math.prod(own) == math.prod(shape) and (own == shape or 1 in (len(own), len(shape)))
        for own in pixels.shapes
    )


def _suits_as_cue(pixels: Pixels, shapes: tuple[Shape, ...]) -> bool:
    """Whether it has a pattern's size, and some known pixel in each cue."""
    sizes = (math.prod(shape) for shape in shapes if _fits(pixels, shape))
    return any(pixels.signs.reshape(-1, size).any(axis=1).all() for size in sizes)


def _common_shape(files: list[Pixels], wanted: Shape | None) -> Shape:
    if wanted is not None:
        for side in wanted:
            require_range("a side of the shape", side, 1, 1 << 22)
    choices = files[0].shapes if wanted is None else (tuple(wanted),)
    possible = [shape for shape in choices if all(_fits(pixels, shape) for pixels in files)]
    if not possible and wanted is None:  # The odd one out is the file to blame.
        votes = Counter(pixels.shapes[0] for pixels in files)
        files = sorted(files, key=lambda pixels: -votes[pixels.shapes[0]])
        choices = files[0].shapes
    shape = (possible or choices)[0]
    if len(shape) == 1:  # Flat patterns take the shape of any picture of their size.
        pictures = (own for pixels in files for own in pixels.shapes if len(own) == 2)
        shape = next((own for own in pictures if math.prod(own) == shape[0]), shape)
    for pixels in files:
        if not _fits(pixels, shape):
            other = "--shape is" if wanted else f"{files[0].path} has"
            raise InputError(
                f"this has {_sized(pixels.shapes[0])} pixels, but {other} {_sized(shape)}; "
                "crop or scale patterns and cues to one size",
                pixels.path,
            )
    if len(possible) > 1 and files[0].path != _PATTERNS:
        log.info(
            f"{files[0].path}: took a pattern to be {_sized(shape)} pixels; "
            f"if it is {_sized(possible[1])}, pass --shape {'x'.join(map(str, possible[1]))}"
        )
    return shape


def _sized(shape: Shape) -> str:
    return " × ".join(map(str, shape))


def _names(pixels: Pixels, shape: Shape) -> list[str]:
    count = pixels.signs.size // math.prod(shape)
    if count == 1 and pixels.path != _PATTERNS and not is_saved(pixels.path):
        return [Path(pixels.path).stem]
    return list(pixels.names[-count:]) if len(pixels.names) >= count else [""] * count


def _stack(files: list[Pixels], shape: Shape) -> Signs:
    return np.concatenate([pixels.signs.reshape(-1, *shape) for pixels in files])
