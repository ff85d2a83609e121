"""Answers on standard output; notes and progress on standard error."""

import json
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hwhop.problems.answer import Answer

_ERASE_LINE = "\r\x1b[K"
_SILENT_SECONDS = 2
_TERMINAL_SECONDS = 0.2
_LOG_FILE_SECONDS = 10


@contextmanager
def messages_on_stderr() -> Iterator[None]:
    """Show what is logged to "hwhop", which a Python caller sees only by choice."""
    log = logging.getLogger("hwhop")
    handler = logging.StreamHandler(sys.stderr)
    erase = _ERASE_LINE if sys.stderr.isatty() else ""
    handler.setFormatter(logging.Formatter(erase + "hwhop: %(message)s"))
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        sys.stderr.write(erase)
        log.removeHandler(handler)
        log.setLevel(level)


class ProgressLine:
    """A `Progress` that stays silent for short work, and writes little to a log file."""

    def __init__(self, unit: str = "runs") -> None:
        self._unit = unit
        self._started = time.monotonic()
        self._due = self._started + _SILENT_SECONDS

    def counting(self, unit: str) -> "ProgressLine":
        """A line for another stage of the work, which has another unit."""
        return ProgressLine(unit)

    def __call__(self, done: float, total: int) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        live = sys.stderr.isatty()
        self._due = now + (_TERMINAL_SECONDS if live else _LOG_FILE_SECONDS)
        count = f"{min(done, total):,.2f}".rstrip("0").removesuffix(".")
        line = f"hwhop: {count} of {total:,} {self._unit}, {now - self._started:.0f} s"
        sys.stderr.write(_ERASE_LINE + line if live else line + "\n")
        sys.stderr.flush()


def print_answer(answer: "Answer", as_json: bool) -> None:
    print(_json_text(answer) if as_json else _printable(answer.text), flush=True)


def _json_text(answer: "Answer") -> str:
    """States are written as strings of bits."""
    from hwhop.problems.answer import state_text

    def as_text(state: Any) -> str | None:
        return state if isinstance(state, str | None) else state_text(state)

    values = {key: value for key, value in answer.values.items() if key not in answer.python_only}
    if "state" in values:
        values["state"] = as_text(values["state"])
    if "states" in values:
        values["states"] = [as_text(state) for state in values["states"]]
    return json.dumps(values, default=_plain)


def _printable(text: str) -> str:
    """Names from users' files must not reach the terminal as control codes."""
    text = "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
    encoding = sys.stdout.encoding or "ascii"
    return text.encode(encoding, "replace").decode(encoding)


def _plain(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist()
