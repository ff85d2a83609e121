"""How commands and stored problems are found, without importing their code.

A problem's folder declares `COMMAND`, and `STORED`: its classes by the names that saved files hold.
"""

import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from hwhop.spec.errors import InputError


class Command(NamedTuple):
    """`home` is "module:function". The command's flags are that function's options."""

    name: str
    summary: str
    home: str
    progress_unit: str = "runs"
    without: tuple[str, ...] = ()
    """Shared options that have no use here, and so get no flag."""

    def function(self) -> Callable[..., Any]:
        function: Callable[..., Any] = pkgutil.resolve_name(self.home)
        return function


def problem_commands() -> list[Command]:
    return [folder.COMMAND for folder in _problem_folders() if hasattr(folder, "COMMAND")]


def stored_problem(name: str) -> Any:
    """The class of the problem that a saved file calls `name`."""
    for folder in _problem_folders():
        if name in getattr(folder, "STORED", ()):
            return pkgutil.resolve_name(folder.STORED[name])
    raise InputError(f"this hwhop does not know the problem {name!r}; upgrade hwhop")


def _problem_folders() -> list[ModuleType]:
    # pkgutil.iter_modules would import `inspect`, which takes a sixth of the time of `--help`.
    markers = sorted(Path(__file__).with_name("problems").glob("*/__init__.py"))
    return [importlib.import_module(f"hwhop.problems.{file.parent.name}") for file in markers]
