"""What the readers of graphs and of QUBOs share: titles, headers and dense matrices."""

import logging
import re
from collections.abc import Callable
from itertools import islice

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, is_number, split_rows
from hwhop.formats.tables import NPY_MAGIC, parse_npy, parse_table
from hwhop.formats.text import decode, quoted, read_bytes
from hwhop.problems.ising.entries import without_comments, words
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix

log = logging.getLogger("hwhop")

_SAMPLE_ROWS = 40
_END_NAMES = (
    *(("source", "target"), ("src", "dst"), ("from", "to")),
    *(("node1", "node2"), ("u", "v"), ("i", "j")),
)

_Parser = Callable[[str, PathArgument, list[Row]], Matrix | None]
"""Takes the text and its first rows. Returns None for a dense table."""


def read_matrix(path: PathArgument, parse: _Parser) -> Matrix:
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return parse_npy(content, path)
    whole = decode(content, path)
    if whole.startswith("%%MatrixMarket"):
        raise InputError(
            "this is a Matrix Market file; in Python, pass the matrix from scipy.io.mmread", path
        )
    text = without_comments(whole)
    sample = list(islice(split_rows(text, path), _SAMPLE_ROWS))
    first = next((at for at, row in enumerate(sample) if not _is_title(row)), len(sample))
    matrix = parse(text, path, sample[first:]) if sample[first:] else None
    if matrix is None:
        # In a table, a row that starts with C is a named row and no comment.
        return parse_table(re.sub(r"(?m)^%.*$", "", whole), path).square().values
    for row in sample[:first]:
        if any(map(is_number, words(row))):
            line = row.line
            log.warning(f"{path}, line {line.number}: {quoted(line.text)} was taken as a title")
    return matrix


def _is_title(row: Row) -> bool:
    cells = words(row)
    if is_problem_line(row) or named_ends(row) or (len(cells) <= 2 and is_number(cells[0])):
        return False
    return 2 * sum(map(is_number, cells)) <= len(cells)


def is_problem_line(row: Row) -> bool:
    mark, *rest = words(row)
    return mark.lower() == "p" and len(rest) > 1 and rest[0].isalpha() and is_number(rest[-1])


def named_ends(row: Row) -> list[int]:
    """The columns of an edge's two nodes, if this row names them."""
    names = [cell.lower() for cell in row.cells]
    for ends in _END_NAMES:
        # The header of a matrix may have single letters too.
        if set(ends) <= set(names) and (len(names) <= 3 or len(ends[0]) > 1):
            return [names.index(end) for end in ends]
    return []
