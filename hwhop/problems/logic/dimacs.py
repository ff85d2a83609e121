"""DIMACS CNF files."""

import logging
import re
from array import array
from collections.abc import Iterator

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import Line, quoted, split_lines
from hwhop.problems.logic.clauses import MAX_CLAUSES, Formula
from hwhop.spec.errors import InputError
from hwhop.spec.logic.network import MAX_NEURONS

log = logging.getLogger("hwhop")

_HEADER = re.compile(r"^[ \t]*p[ \t]+[a-z]*cnf\b", re.IGNORECASE | re.MULTILINE)
_CLAUSE = re.compile(r"(?:[-+]?\d+\s+)+0")
_PLAIN_NUMBERS = re.compile(r"[-0-9 \t]*")
_COMMENTS = ("c", "C", "#")


def is_dimacs(text: str) -> bool:
    """Clauses without their header count too, so that the header can be asked for."""
    first = next(split_lines(text, "", _COMMENTS), None)
    return bool(_HEADER.search(text) or (first and _CLAUSE.fullmatch(first.text[:1000])))


def parse_dimacs(text: str, path: PathArgument) -> Formula:
    """Clauses end at a 0, whatever the lines do. A line of % ends the formula, as in SATLIB."""
    lines = split_lines(text, path, _COMMENTS)
    header, atoms, announced = _read_header(lines, path)
    numbers, count = array("q"), 0
    for line in lines:
        if line.text.startswith("%"):
            if extra := next((after for after in lines if after.text != "0"), None):
                raise extra.error("the formula ended at the % above; remove that, or this line")
            break
        literals = _literals(line, atoms)
        numbers.extend(literals)
        count += literals.count(0)
        if count > announced:
            raise line.error(
                f"this is past the {announced:,} clauses that line {header.number} announces; "
                "correct the count"
            )
    if numbers and numbers[-1]:
        log.warning(f"{path}: the last clause has no closing 0; check that the file is whole")
        numbers.append(0)
    values = np.array(numbers)
    ends = np.flatnonzero(values == 0)
    if len(ends) != announced:
        raise header.error(
            f"this announces {announced:,} clauses, but {len(ends):,} follow; "
            "correct the count, or check that the file is whole and each clause ends in 0"
        )
    return Formula(atoms, values[values != 0], np.diff(ends, prepend=-1) - 1)


def _read_header(lines: Iterator[Line], path: PathArgument) -> tuple[Line, int, int]:
    line = next(lines, None)
    if line is None:
        raise InputError("this holds only comments; check the file", path)
    words = line.text.split()
    if [word.lower() for word in words[:2]] != ["p", "cnf"] or len(words) != 4:
        raise line.error(
            f"expected `p cnf VARIABLES CLAUSES`, not {quoted(line.text)}; "
            "only comments, which start with c, may come before it"
        )
    return (
        line,
        line.integer(words[2], "the number of variables", 1, MAX_NEURONS),
        line.integer(words[3], "the number of clauses", 0, MAX_CLAUSES),
    )


def _literals(line: Line, atoms: int) -> list[int]:
    if _PLAIN_NUMBERS.fullmatch(line.text):
        try:
            literals = list(map(int, line.text.split()))
            if max(map(abs, literals)) <= atoms:
                return literals
        except ValueError:
            pass  # Word by word, below, names the fault.
    what = f"with {atoms:,} variables announced, a literal"
    return [line.integer(word, what, -atoms, atoms) for word in line.text.split()]
