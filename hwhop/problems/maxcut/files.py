"""Graph files. Their form is told from their content, not their name."""

import logging
import re

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, is_number
from hwhop.problems.ising.entries import Entries, read_counts, read_entries, words
from hwhop.problems.ising.files import is_problem_line, named_ends, read_matrix
from hwhop.problems.ising.problem import MAX_VARIABLES
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix

log = logging.getLogger("hwhop")

_WEIGHT_NAMES = ("weight", "w", "value", "cost")
_EDGE_MARK = re.compile(r'(?mi)^[ \t]*"?e"?[ \t,;]')


def read_graph(path: PathArgument) -> MaxcutProblem:
    """An edge list (Gset, Biq Mac, DIMACS or a bare table), or an adjacency matrix."""
    matrix = read_matrix(path, _graph)
    try:
        return MaxcutProblem(matrix)
    except InputError as error:
        raise InputError(str(error), path) from None


def _graph(text: str, path: PathArgument, rows: list[Row]) -> Matrix | None:
    if is_problem_line(rows[0]):
        return _dimacs(text, path, rows)
    if ends := named_ends(rows[0]):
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
