"""Patterns and cues from any mix of files, folders and arrays, brought to one shape."""

import logging
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from hwhop.formats.images import IMAGE_ENDINGS
from hwhop.problems.recall.pattern_files import Pixels, array_pixels, read_pixels
from hwhop.problems.recall.patterns import Signs, as_signs
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError, require_range

log = logging.getLogger("hwhop")

Shape = tuple[int, ...]
_ENDINGS = (*IMAGE_ENDINGS, ".txt", ".csv", ".tsv", ".npy")


@dataclass(frozen=True, eq=False)
class PatternSet:
    """`choices` are the `saved_choices` of the first saved memory among the sources."""

    patterns: Signs
    names: tuple[str, ...]
    cues: Signs | None
    choices: dict[str, Any]


def is_saved(source: Any) -> bool:
    return _is_path(source) and Path(source).suffix.lower() == ".hwhop"


def read_patterns(patterns: Any, cues: Any = None, shape: Shape | None = None) -> PatternSet:
    """`shape` settles whether a table is one picture or a pattern on each row, if nothing else."""
    sources, memories, stored = list(_sources(patterns, "patterns")), [], []
    for source in sources:
        if is_saved(source):
            memories.append(_load_memory(source))
            problem = memories[-1].problem
            assert isinstance(problem, RecallProblem)
            stored.append(Pixels(source, problem.patterns > 0, (problem.shape,), problem.names))
        elif _is_path(source):
            stored.append(read_pixels(source, len(sources) > 1))
        elif len(sources) == 1 and source.ndim == 2:
            stored.append(Pixels("patterns", source > 0, (source.shape[1:],)))
        else:
            stored.append(array_pixels(source, "patterns", one_of_many=True))
    given = [
        read_pixels(source) if _is_path(source) else array_pixels(source, "cues")
        for source in ([] if cues is None else _sources(cues, "cues"))
    ]
    shape = _common_shape(stored + given, shape)
    names = tuple(name for pixels in stored for name in _names(pixels, shape))
    return PatternSet(
        _stack(stored, shape),
        names if any(names) else (),
        _stack(given, shape) if given else None,
        saved_choices(memories[0]) if memories else {},
    )


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _sources(given: Any, what: str) -> Iterator[Any]:
    """Paths of files, and arrays of ±1."""
    if _is_path(given) and os.path.isdir(given):  # noqa: PTH112 (Path.is_dir raises on long names)
        files = [path for path in Path(given).iterdir() if not path.name.startswith(".")]
        known = [path for path in files if path.suffix.lower() in _ENDINGS]
        if not known:
            raise InputError(f"no file in this folder ends in {', '.join(_ENDINGS)}", given)
        if others := sorted(path.name for path in set(files) - set(known)):
            log.warning(f"{given}: left out {len(others)} other entries, such as {others[0]!r}")
        yield from sorted(known, key=_natural_order)
    elif _is_path(given):
        yield given
    elif isinstance(given, list | tuple) and any(map(_is_path, given)):
        for source in given:
            yield from _sources(source, what)
    else:
        yield as_signs(given, what)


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
    names = ("rule", "schedule", "weight_bits", "radius")
    return {name: fields[name] for name in names if fields.get(name) is not None}


def _fits(pixels: Pixels, shape: Shape) -> bool:
    return any(
        math.prod(own) == math.prod(shape) and (own == shape or 1 in (len(own), len(shape)))
        for own in pixels.shapes
    )


def _common_shape(files: list[Pixels], wanted: Shape | None) -> Shape:
    if wanted is not None:
        for side in wanted:
            require_range("a side of the shape", side, 1, 1 << 22)
    choices = files[0].shapes if wanted is None else (tuple(wanted),)
    possible = [shape for shape in choices if all(_fits(pixels, shape) for pixels in files)]
    shape = (possible or choices)[0]
    if len(shape) == 1:  # Rows take the two axes of a picture among them.
        pictures = (own for pixels in files for own in pixels.shapes if len(own) == 2)
        shape = next((own for own in pictures if math.prod(own) == shape[0]), shape)
    for pixels in files:
        if not _fits(pixels, shape):
            other = "--shape is" if wanted else f"{files[0].path} has"
            raise InputError(
                f"this has {_sized(pixels.shapes[0])} pixels, but {other} {_sized(shape)}; "
                "give patterns and cues one size",
                pixels.path,
            )
    if len(possible) > 1 and _is_path(files[0].path) and files[0].path != "patterns":
        log.info(
            f"{files[0].path}: took a pattern to be {_sized(shape)} pixels; "
            f"if it is {_sized(possible[1])}, pass --shape {'x'.join(map(str, possible[1]))}"
        )
    return shape


def _sized(shape: Shape) -> str:
    return " × ".join(map(str, shape))


def _names(pixels: Pixels, shape: Shape) -> list[str]:
    count = pixels.ink.size // math.prod(shape)
    if count == 1 and pixels.path != "patterns" and not is_saved(pixels.path):
        return [Path(pixels.path).stem]
    return list(pixels.names[-count:]) if len(pixels.names) >= count else [""] * count


def _stack(files: list[Pixels], shape: Shape) -> Signs:
    return as_signs(np.concatenate([pixels.ink.reshape(-1, *shape) for pixels in files]))
