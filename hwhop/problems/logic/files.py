"""Formulas from files of either form, and tables of events for Hebbian learning."""

import logging
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, split_rows
from hwhop.formats.text import quoted, read_text
from hwhop.formats.truth_values import truth_values
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.dimacs import is_dimacs, parse_dimacs
from hwhop.problems.logic.programs import parse_program
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_FORMULA_BYTES = 32 << 20
MAX_EVENT_BYTES = 32 << 20


def read_formula(path: PathArgument) -> Formula:
    """DIMACS CNF or a logic program, told apart by their content."""
    text = read_text(path, MAX_FORMULA_BYTES)
    return parse_dimacs(text, path) if is_dimacs(text) else parse_program(text, path)


def read_events(path: PathArgument, atoms: Sequence[str]) -> NDArray[np.bool_]:
    """A row for each event and a column for each atom. Without a header, columns are in order."""
    rows = split_rows(read_text(path, MAX_EVENT_BYTES), path)
    above = []
    for row in rows:
        if None not in truth_values(row.cells) or _is_header(row, atoms):
            break
        above.append(row)
    else:
        raise InputError("there is no header of atoms' names, and no row of 0s and 1s", path)
    if None in truth_values(row.cells):
        width, columns = len(row.cells), _columns(row, atoms)
    elif above and len(above[-1].cells) == len(row.cells) > 1:
        raise above[-1].line.error(f"this header names no atom, such as {quoted(atoms[0])}")
    else:
        width, columns, rows = len(atoms), list(range(len(atoms))), chain([row], rows)

    events = bytearray()
    for row in rows:
        if not max(columns) < len(row.cells) <= width:
            raise row.line.error(f"this row has {len(row.cells)} cells, and {width} are needed")
        cells = [row.cells[column] for column in columns]
        if None in (values := truth_values(cells)):
            raise row.line.error(
                f"{quoted(cells[values.index(None)])} is not a truth value; use 1 and 0, 1 and -1, "
                "or true and false"
            )
        events.extend(map(bool, values))
    if not events:
        raise InputError("there are no events below the header; add a row for each", path)
    return np.frombuffer(events, np.bool_).reshape(-1, len(atoms))


def _is_header(row: Row, atoms: Sequence[str]) -> bool:
    """Whether it names at least half of the atoms, which a title above the header does not."""
    if 2 * len(row.cells) <= len(atoms):
        return False
    names = {cell.casefold() for cell in row.cells}
    return 2 * sum(atom.casefold() in names for atom in atoms) >= len(atoms)


def _columns(header: Row, atoms: Sequence[str]) -> list[int]:
    """Letter case counts only if it tells atoms apart."""
    fold = str.casefold if len(set(map(str.casefold, atoms))) == len(atoms) else str
    wanted, places = set(map(fold, atoms)), dict[str, int]()
    for column, cell in enumerate(header.cells):
        if places.setdefault(fold(cell), column) != column and fold(cell) in wanted:
            raise header.line.error(f"two columns are named {quoted(cell)}; remove one")
    if missing := [atom for atom in atoms if fold(atom) not in places]:
        raise header.line.error(f"there is no column for the atom {quoted(missing[0])}; add one")
    if unused := [quoted(cell) for cell in header.cells if fold(cell) not in wanted]:
        log.warning(f"{header.line.path}: no atom is named {', '.join(unused[:5])}; not read")
    return [places[fold(atom)] for atom in atoms]
