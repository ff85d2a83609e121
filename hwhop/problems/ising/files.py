"""Graphs for max-cut, and QUBOs. A file's kind is told from its content, not its name."""

import logging
import re
from collections.abc import Callable
from itertools import islice

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, is_number, split_rows
from hwhop.problems.ising.entries import Entries, read_counts, read_entries, without_comments, words
from hwhop.formats.tables import NPY_MAGIC, parse_npy, parse_table
from hwhop.formats.text import decode, quoted, read_bytes
from hwhop.problems.ising.problem import MAX_VARIABLES
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix

log = logging.getLogger("hwhop")

_SAMPLE_ROWS = 40
_END_NAMES = (
    *(("source", "target"), ("src", "dst"), ("from", "to")),
    *(("node1", "node2"), ("u", "v"), ("i", "j")),
)
_WEIGHT_NAMES = ("weight", "w", "value", "cost")
_EDGE_MARK = re.compile(r'(?mi)^[ \t]*"?e"?[ \t,;]')

_Parser = Callable[[str, PathArgument, list[Row]], Matrix | None]
"""Takes the text and its first rows. Returns None for a dense table."""


def read_graph(path: PathArgument) -> MaxcutProblem:
    """An edge list (Gset, Biq Mac, DIMACS or a bare table), or an adjacency matrix."""
    matrix = _read(path, _graph)
    try:
        return MaxcutProblem(matrix)
    except InputError as error:
        raise InputError(str(error), path) from None


def read_qubo(path: PathArgument, maximize: bool = False) -> QuboProblem:
    """A qbsolv file, a Biq Mac `.sparse` file, or the matrix Q."""
    matrix = _read(path, _qubo)
    try:
        return QuboProblem(matrix, maximize)
    except InputError as error:
        raise InputError(str(error), path) from None


def _read(path: PathArgument, parse: _Parser) -> Matrix:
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
    if _is_problem_line(row) or _named_ends(row) or (len(cells) <= 2 and is_number(cells[0])):
        return False
    return 2 * sum(map(is_number, cells)) <= len(cells)


def _is_problem_line(row: Row) -> bool:
    mark, *rest = words(row)
    return mark.lower() == "p" and len(rest) > 1 and rest[0].isalpha() and is_number(rest[-1])


def _named_ends(row: Row) -> list[int]:
    """The columns of an edge's two nodes, if this row names them."""
    names = [cell.lower() for cell in row.cells]
    for ends in _END_NAMES:
        # The header of a matrix may have single letters too.
        if set(ends) <= set(names) and (len(names) <= 3 or len(ends[0]) > 1):
            return [names.index(end) for end in ends]
    return []


def _graph(text: str, path: PathArgument, rows: list[Row]) -> Matrix | None:
    if _is_problem_line(rows[0]):
        return _dimacs(text, path, rows)
    if ends := _named_ends(rows[0]):
        return _uncounted(_named_columns(text, path, rows[0], ends), warn=False)
    first, cells = rows[0].line, words(rows[0])
    if len(cells) == 1 or min(len(cells), len(words(rows[-1]))) > 3:
        return None
    width = 2 if rows[1:] and len(words(rows[1])) == 2 else 3
    if len(cells) > 2 or not (width == 3 or _could_be_counts(rows[0])):
        return _uncounted(read_entries(text, path, first.number, min(len(cells), 3)), warn=True)
    nodes, count = read_counts(first, *cells)
    edges = read_entries(text, path, first.number + 1, width)
    cure = "; if this line is an edge, put `source target` above it" if width == 2 else ""
    edges.require_count(count, first, cure)
    return _adjacency(edges, nodes, 1)


def _could_be_counts(row: Row) -> bool:
    """Whether the first of many rows of two numbers is `nodes edges`, and not itself an edge."""
    nodes, count = (row.line.integer(word, "a count or an index") for word in words(row))
    return nodes > 1 and count <= nodes * (nodes - 1) // 2


def _named_columns(text: str, path: PathArgument, header: Row, ends: list[int]) -> Entries:
    others = {at: name.lower() for at, name in enumerate(header.cells) if at not in ends and name}
    weights = [at for at, name in others.items() if name in _WEIGHT_NAMES]
    if others and not weights:
        log.warning(f"{path} has no column named weight, so every edge weighs 1")
    edges = read_entries(text, path, header.line.number + 1, len(header.cells), ends + weights[:1])
    if not len(edges):
        raise header.line.error("no edges follow this header; check that the file is whole")
    return edges


def _uncounted(edges: Entries, *, warn: bool) -> Matrix:
    base = 0 if min(edges.firsts.min(), edges.seconds.min()) <= 0 else 1
    last = max(int(edges.firsts.max()), int(edges.seconds.max()), base)
    matrix = _adjacency(edges, min(last + 1 - base, MAX_VARIABLES), base)
    guess = f"line {edges.start} was taken as an edge, and " if warn else ""
    log.log(
        logging.WARNING if warn else logging.INFO,
        f"{edges.path} gives no counts: {guess}its nodes were taken as {base} to {last:,}",
    )
    return matrix


def _dimacs(text: str, path: PathArgument, rows: list[Row]) -> Matrix:
    header, cells = rows[0].line, words(rows[0])
    if cells[1].lower() in ("qubo", "cnf") or len(cells) != 4:
        raise header.error(
            "a graph's header reads `p edge NODES EDGES`; for a QUBO use `hwhop qubo`"
        )
    nodes, count = read_counts(header, *cells[2:])
    width = 2 if rows[1:] and sum(map(is_number, words(rows[1]))) == 2 else 3
    edges = read_entries(_EDGE_MARK.sub("", text), path, header.number + 1, width)
    edges.require_count(count, header)
    return _adjacency(edges, nodes, 1)


def _adjacency(edges: Entries, nodes: int, base: int) -> Matrix:
    if (loops := (edges.firsts == edges.seconds).nonzero()[0]).size:
        raise edges.line(loops[0]).error(
            f"this joins node {edges.firsts[loops[0]]} to itself; "
            "remove the line or, if the file is a QUBO, use `hwhop qubo`"
        )
    return edges.matrix(nodes, base, mirrored=True)


def _qubo(text: str, path: PathArgument, rows: list[Row]) -> Matrix | None:
    if _is_problem_line(rows[0]):
        return _qbsolv(text, path, rows[0])
    # No square table has a row of two numbers above a row of three.
    shape = [sum(map(is_number, words(row))) for row in rows[:2]]
    if shape not in ([2], [2, 3]) or len(words(rows[0])) != 2 or "" in rows[0].cells:
        return None
    size, count = read_counts(header := rows[0].line, *words(rows[0]))
    entries = read_entries(text, path, header.number + 1, 3)
    entries.require_count(count, header)
    return entries.matrix(size, 1, mirrored=True)


def _qbsolv(text: str, path: PathArgument, row: Row) -> Matrix:
    header, cells = row.line, words(row)
    if cells[1].lower() != "qubo" or len(cells) != 6:
        raise header.error(
            "a qbsolv header reads `p qubo 0 VARIABLES DIAGONALS COUPLERS`; "
            "for a graph use `hwhop maxcut`"
        )
    size, diagonals = read_counts(header, cells[3], cells[4])
    _, couplers = read_counts(header, cells[3], cells[5])
    entries = read_entries(text, path, header.number + 1, 3)
    entries.require_count(diagonals + couplers, header)
    if (found := int((entries.firsts == entries.seconds).sum())) != diagonals:
        raise header.error(
            f"this announces {diagonals:,} diagonal entries, but {found:,} follow; "
            "correct the counts"
        )
    return entries.matrix(size, 0, mirrored=False)
