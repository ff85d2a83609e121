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


@contextmanager
def messages_on_stderr() -> Iterator[None]:
    """Show what is logged to "hwhop", which a Python caller sees only by choice."""
    log, handler = logging.getLogger("hwhop"), logging.StreamHandler(sys.stderr)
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
        self._due = self._started + 2

    def counting(self, unit: str) -> "ProgressLine":
        """A line for another stage of the work, which has another unit."""
        return ProgressLine(unit)

    def __call__(self, done: float, total: int) -> None:
        now, live = time.monotonic(), sys.stderr.isatty()
        if now < self._due:
            return
        self._due = now + (0.2 if live else 10)
        count = f"{min(done, total):,.2f}".rstrip("0").removesuffix(".")
        line = f"hwhop: {count} of {total:,} {self._unit}, {now - self._started:.0f} s"
        sys.stderr.write(_ERASE_LINE + line if live else line + "\n")
        sys.stderr.flush()


def print_answer(answer: "Answer", as_json: bool) -> None:
    if as_json:
        from hwhop.problems.answer import state_text

        values = {k: v for k, v in answer.values.items() if k not in answer.python_only}
        if not isinstance(values.get("state", ""), str | None):
            values["state"] = state_text(values["state"])
        if "states" in values:
            values["states"] = [
                s if isinstance(s, str) else state_text(s) for s in values["states"]
            ]
        text = json.dumps(values, default=_plain)
    else:
        # Names from users' files must not reach the terminal as control codes.
        text = "".join(c if c.isprintable() or c == "\n" else "?" for c in answer.text)
        encoding = sys.stdout.encoding or "ascii"
        text = text.encode(encoding, "replace").decode(encoding)
    print(text, flush=True)


def _plain(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist()
