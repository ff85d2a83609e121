"""Keeps each finished job of an exploration in the cache, so that it can be resumed."""

import json
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from hwhop.backends.executors import Pool
from hwhop.formats.atomic import write_file
from hwhop.spec.errors import InputError
from hwhop.spec.job import Progress
from hwhop.toolchain.cache import cache_root, digest

KeyT = TypeVar("KeyT", bound=Hashable)
Figures = dict[str, Any]


class Step(NamedTuple):
    """A call that returns figures. `identity` names all that they depend on."""

    identity: str
    function: Callable[..., Figures]
    arguments: tuple[Any, ...]


class Journal:
    """`resumed` counts the steps that an earlier exploration had finished."""

    def __init__(self, pool: Pool, progress: Progress | None, *, fresh: bool) -> None:
        self._pool, self._progress, self._fresh = pool, progress, fresh
        self.resumed = 0

    def run(self, steps: Mapping[KeyT, Step]) -> dict[KeyT, Figures]:
        figures, futures = {}, {}
        for key, step in steps.items():
            name = digest(_source_digest(), step.function.__name__, step.identity)
            path = cache_root() / "explore" / f"{name}.json"
            if not self._fresh and (kept := _read(path)):
                figures[key] = kept
            else:
                futures[key] = self._pool.submit(step.function, *step.arguments)
                futures[key].add_done_callback(partial(_keep, path))
        self.resumed += len(figures)

        def report(done: int) -> None:
            if self._progress:
                self._progress(len(figures) + done, len(steps))

        self._pool.finish(futures.values(), report)
        return figures | {key: future.result() for key, future in futures.items()}


@cache
def _source_digest() -> str:
    """Figures that another version of hwhop found are not used."""
    return digest(*(file.read_bytes() for file in sorted(Path(__file__).parents[2].rglob("*.py"))))


def _read(path: Path) -> Figures | None:
    try:
        kept = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return kept if isinstance(kept, dict) else None


def _keep(path: Path, future: Future[Figures]) -> None:
    if not future.cancelled() and future.exception() is None:
        with suppress(InputError):  # A cache that cannot be written loses only the resuming.
            write_file(path, json.dumps(future.result()))
