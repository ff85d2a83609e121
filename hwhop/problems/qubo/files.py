"""QUBOs from files and Python objects. A file's form is told from its content, not its name."""

import logging
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats import titles
from hwhop.formats.list_or_matrix import list_or_matrix, table_matrix
from hwhop.formats.lists.counted import (
    Head,
    counted_entries,
    find_head,
    is_problem_line,
    read_counts,
    require_count,
    without_comments,
)
from hwhop.formats.lists.entries import Entries
from hwhop.formats.lists.graphs import bqm_entries
from hwhop.formats.objects import is_bqm
from hwhop.formats.reading import Reading, Source, leaves_form_open, require_format
from hwhop.formats.sheet import Sheet
from hwhop.formats.sources import TAKEN, Array, Text, open_source
from hwhop.formats.tables import Table, are_whole, counts_up
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_VARTYPE = re.compile(r'(?mi)^[ \t]*"?#.*vartype *[=:] *(\w+)')


def read_qubo(
    source: Source, maximize: bool = False, reading: Reading | None = None
) -> QuboProblem:
    """A list of entries or the matrix Q, in any form that docs/formats.md lists."""
    reading = reading or {}
    require_format(reading, ("matrix", "list", "counted"))
    if is_bqm(source):
        bqm: Any = source
        return _of_entries(bqm_entries(bqm), maximize, bqm.vartype.name, float(bqm.offset))
    taken = TAKEN.replace(" or {", ", a dimod BQM or {")
    content = open_source(source, reading, "a QUBO", needs_values=True, taken=taken)
    if isinstance(content, Array):
        return QuboProblem(content.values, maximize)
    vartype = "BINARY"
    if isinstance(content, Text):
        if declared := _VARTYPE.search(content.text[:10_000]):
            vartype = declared[1].upper()
            content = content._replace(reading={**content.reading, "format": "list"})
        content = _parse(content)
    if isinstance(content, Entries):
        return _of_entries(content, maximize, vartype)
    table, names = table_matrix(content, reading)
    try:
        return QuboProblem(table.values, maximize, names)
    except InputError as error:
        raise table.error(str(error)) from None


def _of_entries(entries: Entries, maximize: bool, vartype: str, offset: float = 0) -> QuboProblem:
    """Each entry counts once, so (i, j) and (j, i) add up, as in Q."""
    if not entries.weighted:
        raise entries.error("these pairs have no values; give each one")
    if vartype not in ("BINARY", "SPIN"):
        raise entries.error(f"the vartype must be BINARY or SPIN, not {vartype[:40]}")
    entries.refuse_repeats(*entries.repeats(either_order=False))
    matrix = entries.matrix()
    if vartype == "SPIN":
        from scipy.sparse import diags_array

        log.info(f"{entries.path}: a bit is 1 where its spin is +1, and the value is the energy")
        # Put s = 2x − 1 into Σ h s + Σ J s s, and collect the terms in x.
        fields = matrix.diagonal()
        couplings = matrix - diags_array(fields)
        linear = 2 * (fields - couplings.sum(axis=0) - couplings.sum(axis=1))
        matrix = 4 * couplings + diags_array(linear)
        offset += float(couplings.sum() - fields.sum())
    return QuboProblem(matrix, maximize, entries.names, offset)


def _parse(content: Text) -> Entries | Table:
    path, reading = content.path, content.reading
    text, chosen = without_comments(content.text, path), reading.get("format")
    open_form = leaves_form_open(reading)
    head = find_head(text, path) if open_form or chosen == "counted" else None
    if head and is_problem_line(head.row):
        return _qbsolv(head)
    # No square table has a row of two numbers above a row of three.
    if head and (chosen or head.width == 3):
        entries = counted_entries(head, 3)
        entries.refuse_repeats(*entries.repeats(either_order=True))
        return entries.with_mirror_images()
    if chosen == "counted":
        raise InputError("--format counted needs a first line `variables entries`; add it", path)
    found = list_or_matrix(content._replace(text=text), _is_matrix, needs_values=True)
    short = isinstance(found, Entries) and len(found) < 3 and (found.firsts != found.seconds).all()
    if short and open_form and not re.search("[a-z]", text, re.I):
        raise InputError("this is no square matrix; if it lists entries, give --format list", path)
    return found


def _is_matrix(sheet: Sheet, square: NDArray[np.float64]) -> bool:
    """Whether a square of numbers is Q. Three entries make a square too, or four with an index."""
    indexed = len(square) == 4 and counts_up(square[:, 0])
    pairs = square[:, -3:-1]
    if not (len(square) == 3 or indexed) or not _could_be_pairs(pairs):
        return True
    header = sheet.header[sheet.index :]
    if all(re.fullmatch(r"\d+ \d+ -?\d+\.\d{6}", row.line.text) for row in sheet.sample):
        return False  # As dimod writes them.
    no_gaps = counts_up(np.unique(pairs))
    linear_terms = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    very_like_list = no_gaps and linear_terms > 1
    somewhat_like_list = no_gaps or linear_terms > 0 or bool(titles.ends(header))
    if not very_like_list and (_has_usual_shape(square) or not somewhat_like_list):
        log.info(f"{sheet.path}: took this for a matrix; if it lists entries, give --format list")
        return True
    raise InputError(
        f"this may be a {len(square)} × {len(square)} matrix, or a list of `i j value`; "
        "give --format matrix or --format list",
        sheet.path,
    )


def _has_usual_shape(square: NDArray[np.float64]) -> bool:
    """Q is mostly written symmetric or upper triangular."""
    return bool((square == square.T).all()) or not np.tril(square, -1).any()


def _could_be_pairs(ends: NDArray[np.float64]) -> bool:
    return are_whole(ends) and ends.min() >= 0 and len(np.unique(ends, axis=0)) == len(ends)


def _qbsolv(head: Head) -> Entries:
    header, cells = head.row.line, head.cells
    if cells[1].lower() != "qubo" or len(cells) != 6:
        raise header.error(
            "a qbsolv header reads `p qubo 0 VARIABLES DIAGONALS COUPLERS`; "
            "for a graph use `hwhop maxcut`"
        )
    size, diagonals = read_counts(header, cells[3], cells[4])
    _, couplers = read_counts(header, cells[3], cells[5])
    entries = head.entries(3)
    require_count(header, diagonals + couplers, len(entries))
    if (found := int((entries.firsts == entries.seconds).sum())) != diagonals:
        raise header.error(
            f"this announces {diagonals:,} diagonal entries, but {found:,} follow; "
            "correct the counts"
        )
    head.tell_titles()
    entries = entries.counted(size, 0)
    entries.refuse_repeats(*entries.repeats(either_order=True))
    low, high = np.sort([entries.firsts, entries.seconds], axis=0)
    return replace(entries, firsts=low, seconds=high)
