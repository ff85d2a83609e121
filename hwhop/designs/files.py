"""Design files: TOML with a kind, its sizes, and an optional `[build]` table."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import read_text
from hwhop.spec.errors import InputError
from hwhop.spec.kinds import kind_named, require_size_name

_MAX_BYTES = 1 << 20
_SWITCHES = ("annealer", "learning")
_BUILD_TYPES: dict[str, tuple[type, ...]] = {"board": (str,), "clock": (int, float), "baud": (int,)}


@dataclass(frozen=True)
class DesignFile:
    kind: str
    sizes: dict[str, int]
    build: dict[str, Any]


def read_design_file(path: PathArgument) -> DesignFile:
    text = read_text(path, _MAX_BYTES)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        raise InputError(
            f"{error}; a design is a .hwhop file, or TOML lines such as `neurons = 100`",
            path,
            int(place[1]) if place else None,
        ) from None

    @contextmanager
    def line_of(key: str) -> Iterator[None]:
        """An error in the block gains the path, and the first line that starts with `key`."""
        try:
            yield
        except InputError as error:
            raise InputError(str(error), path, _find_line(text, key)) from None

    def with_plain_keys(written: dict[str, Any]) -> dict[str, Any]:
        """Case is ignored, and a hyphen is an underscore. TOML itself tells those apart."""
        plain = {}
        for key, value in written.items():
            name = key.lower().replace("-", "_")
            with line_of(name):
                if name in plain:
                    raise InputError(f"{name!r} is given twice, once as {key!r}; remove one")
            plain[name] = value
        return plain

    sizes = with_plain_keys(table)
    kind, build = sizes.pop("kind", "bipolar"), sizes.pop("build", {})
    with line_of("kind"):
        if not isinstance(kind, str):
            raise InputError('the kind must be a name in quotes, such as kind = "bipolar"')
        kind = kind.strip().lower()
        kind_named(kind)
    with line_of("build"):
        if not isinstance(build, dict):
            raise InputError("build must be a table; write [build] on a line of its own")
    for key, value in sizes.items():
        with line_of(key):
            require_size_name(kind, key)
            if type(value) is not int and not (key in _SWITCHES and type(value) is bool):
                raise InputError(f"{key!r} must be a whole number, without quotes")
    build = with_plain_keys(build)
    for key, value in build.items():
        with line_of(key):
            if type(value) not in _BUILD_TYPES.get(key, ()):
                raise InputError(
                    '[build] takes board = "name", clock = MHz and baud = a whole number'
                )
    return DesignFile(kind, sizes, build)


def _find_line(text: str, key: str) -> int | None:
    pattern = re.compile(rf"\s*\[?{re.escape(key).replace('_', '[-_]')}\b", re.IGNORECASE)
    lines = (number for number, line in enumerate(text.split("\n"), 1) if pattern.match(line))
    return next(lines, None)
