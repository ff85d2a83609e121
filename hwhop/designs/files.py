"""Design files: TOML with a kind, its sizes, and an optional `[build]` table."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import read_text
from hwhop.spec.errors import InputError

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
        table = _plain_keys(tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        raise InputError(
            f"{error}; a design is a .hwhop file, or TOML lines such as `neurons = 100`",
            path,
            int(place[1]) if place else None,
        ) from None

    def fault(key: str, message: str) -> InputError:
        pattern = re.compile(rf"\s*\[?{re.escape(key).replace('_', '[-_]')}\b", re.IGNORECASE)
        lines = (number for number, line in enumerate(text.split("\n"), 1) if pattern.match(line))
        return InputError(message, path, next(lines, None))

    kind, build = table.pop("kind", "bipolar"), table.pop("build", {})
    if not isinstance(kind, str):
        raise fault("kind", 'the kind must be a name in quotes, such as kind = "bipolar"')
    if not isinstance(build, dict):
        raise fault("build", "build must be a table; write [build] on a line of its own")
    for key, value in table.items():
        if type(value) is not int and not (key in _SWITCHES and type(value) is bool):
            raise fault(key, f"{key!r} must be a whole number, without quotes")
    for key, value in (build := _plain_keys(build)).items():
        if type(value) not in _BUILD_TYPES.get(key, ()):
            raise fault(key, '[build] takes board = "name", clock = MHz and baud = a whole number')
    return DesignFile(kind.strip().lower(), table, build)


def _plain_keys(table: dict[str, Any]) -> dict[str, Any]:
    return {key.lower().replace("-", "_"): value for key, value in table.items()}
