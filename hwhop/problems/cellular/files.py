"""Template files: names, each followed by its numbers, in plain text, CSV, JSON or TOML."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import Line, quoted, read_text, split_lines
from hwhop.problems.cellular.templates import SIDES, Template
from hwhop.spec.errors import InputError

MAX_TEMPLATE_BYTES = 1 << 16

_NAMES = {
    **dict.fromkeys(("a", "feedback"), "feedback"),
    **dict.fromkeys(("b", "control"), "control"),
    **dict.fromkeys(("z", "i", "bias"), "bias"),
    **dict.fromkeys(("initial", "x0"), "initial"),
    **{name: name for name in ("boundary", "step", "binary")},
}
_KNOWN = "A, B, z, initial, boundary, step and binary"
_WORDS = {"input": "image", "zeroflux": "zero-flux", "zero_flux": "zero-flux"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_DECIMAL_COMMA = re.compile(r"[-+]?\d+(,\d+)?(e[-+]?\d+)?|[^,]*")
"""A word whose comma, if it has one, may be a decimal mark."""


@dataclass
class _Entry:
    """A name as the user wrote it, and the words that follow it on each line."""

    name: str
    line: Line
    rows: dict[Line, list[str]] = field(default_factory=dict)

    @property
    def words(self) -> list[tuple[Line, str]]:
        return [(line, word) for line, words in self.rows.items() for word in words]


def read_template(path: PathArgument) -> Template:
    entries = _entries(read_text(path, MAX_TEMPLATE_BYTES), path)
    if not {"feedback", "control"} & entries.keys():
        raise InputError("there is no template here; write `A =` or `B =` before the numbers", path)
    template = Template()
    for name, entry in entries.items():
        value = _square(entry) if name in ("feedback", "control") else _single(name, entry)
        try:
            template = replace(template, **{name: value})
        except InputError as error:
            raise entry.line.error(str(error)) from None
    return template


def _entries(text: str, path: PathArgument) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    entry = None
    for line, words in _lines(text, path):
        if entry is None and _is_title(line, words):
            continue
        for word in words:
            if (name := _NAMES.get(word.lower())) is not None:
                if name in entries:
                    first = entries[name].line.number
                    raise line.error(f"{word} was already given on line {first}; keep one")
                entry = entries[name] = _Entry(word, line)
            elif entry is None or (entry.rows and _looks_like_a_name(word)):
                raise line.error(f"expected a name, not {quoted(word)}; the names are {_KNOWN}")
            else:
                entry.rows.setdefault(line, []).append(word)
    return entries


def _looks_like_a_name(word: str) -> bool:
    """A shorter word, such as nan or inf, is better reported as a bad number."""
    return word[0].isalpha() and len(word) > 3


def _lines(text: str, path: PathArgument) -> Iterator[tuple[Line, list[str]]]:
    """Each line's words, without comments or the punctuation of any of the formats."""
    text = re.sub("(?m)(#|%|//).*$", "", text)
    bracketed = "[" in text or "{" in text
    for line in split_lines(text, path, ("sep=",)):
        if re.search(r"\([\d.]+\)", line.text):
            raise line.error("a number in brackets may be meant as negative; write it with a sign")
        plain = re.sub(r'"([-+]?\d+),(\d+)"', r"\1.\2", line.text)
        plain = re.sub(r"""[][(){}"'=:;|]""", " ", plain)
        # A comma is a decimal mark where something else sets the numbers apart.
        if bracketed or not all(map(_DECIMAL_COMMA.fullmatch, plain.lower().split())):
            plain = plain.replace(",", " ")
        if words := plain.split():
            yield line, words


def _is_title(line: Line, words: list[str]) -> bool:
    """Words above the first name, which may begin as a name does: `A blur`."""
    if words[0].lower() not in _NAMES:
        misspelt = difflib.get_close_matches(words[0].lower(), _NAMES, cutoff=0.8)
        return words[0][0].isalpha() and not (misspelt or re.search("[={]", line.text))
    is_square = _NAMES[words[0].lower()] in ("feedback", "control")
    is_prose = len(words) > 1 and words[1].isalpha() and not re.search(r"[=:]|\d\W+\d", line.text)
    return is_square and is_prose


def _number(line: Line, word: str, what: str) -> float:
    above, slash, below = word.partition("/")
    divisor = line.real(below, what) if slash else 1
    if not divisor:
        raise line.error(f"{quoted(word)} divides by zero; correct it")
    return line.real(above, what) / divisor


def _square(entry: _Entry) -> Any:
    values = [_number(line, word, f"an entry of {entry.name}") for line, word in entry.words]
    side = next((side for side in SIDES if side**2 == len(values)), None)
    if side is None:
        raise entry.line.error(
            f"{entry.name} has {len(values)} numbers; give 9 or 25, or 1 for the centre alone"
        )
    for line, words in entry.rows.items():
        if len(words) % side:
            raise line.error(f"a row of {entry.name} needs {side} numbers, not {len(words)}")
    return np.reshape(values, (side, side))


def _single(name: str, entry: _Entry) -> Any:
    if len(entry.words) != 1:
        raise entry.line.error(f"{entry.name} takes one value, not {len(entry.words)}")
    line, word = entry.words[0]
    lower = word.lower()
    if name == "binary":
        if lower not in _TRUTH:
            raise line.error(f"{entry.name} must be yes or no, not {quoted(word)}")
        return _TRUTH[lower]
    if name in ("initial", "boundary") and word[0].isalpha():
        return _WORDS.get(lower, lower[:40])
    return _number(line, word, entry.name)
