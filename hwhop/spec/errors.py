"""Errors that users can act on. Each carries the exit status of the command line."""

import importlib
import operator
from os import PathLike
from types import ModuleType
from typing import Any


class HwhopError(Exception):
    """Base of every error that hwhop raises on purpose."""

    exit_status = 3


class InputError(HwhopError, ValueError):
    """Bad input. The message says what is wrong and then how to cure it."""

    exit_status = 2

    def __init__(
        self, message: str, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        if path is not None:
            place = path if line is None else f"{path}, line {line}"
            message = f"{place}: {message}"
        super().__init__(message)
        self.path = path


class ToolError(HwhopError, RuntimeError):
    """A tool is missing or failed."""


class LinkError(ToolError):
    """A board or a simulated core did not answer as the protocol requires."""


def require_range(name: str, value: Any, low: int, high: int) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    try:
        valid = low <= operator.index(value) <= high
    except TypeError:
        valid = False
    if not valid:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def require_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def missing_extra(name: str, extra: str) -> ToolError:
    return ToolError(
        f'{name} is not installed; in hwhop\'s source folder, run: pip install ".[{extra}]"'
    )


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or name the command that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise missing_extra(module, extra) from error
