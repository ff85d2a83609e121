"""Graphs from files and Python objects. A file's form is told from its content, not its name."""

import logging
import re
from dataclasses import replace

import numpy as np

from hwhop.formats.list_or_matrix import is_adjacency, list_or_matrix, table_matrix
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
from hwhop.formats.reading import Reading, Source, leaves_form_open, require_format
from hwhop.formats.sources import Array, Text, open_source
from hwhop.formats.tables import Table
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_EDGE_MARK = re.compile(r'(?mi)^[ \t]*"?[ea]"?[ \t,;]')


def read_graph(source: Source, reading: Reading | None = None) -> MaxcutProblem:
    """A list of edges or an adjacency matrix, in any form that docs/formats.md lists."""
    reading = reading or {}
    require_format(reading, ("matrix", "list", "counted"))
    content = open_source(source, reading, "a graph", needs_values=False)
    if isinstance(content, Array):
        return _of_array(content)
    if isinstance(content, Text):
        content = _parse(content)
    if isinstance(content, Entries):
        edges = _without_loops(content).undirected()
        return MaxcutProblem(edges.with_mirror_images().matrix(), edges.names)
    table, names = table_matrix(content, reading)
    try:
        return MaxcutProblem(table.values, names)
    except InputError as error:
        raise table.error(str(error)) from None


def _of_array(array: Array) -> MaxcutProblem:
    shape = array.values.shape
    if len(shape) == 2 and shape[0] != shape[1] and shape[1] in (2, 3):
        raise InputError(
            f"a graph must be a square matrix, not of shape {shape}; "
            'if these are edges, pass format="list"'
        )
    return MaxcutProblem(array.values)


def _parse(content: Text) -> Entries | Table:
    path, reading = content.path, content.reading
    text, chosen = without_comments(content.text, path), reading.get("format")
    head = find_head(text, path) if leaves_form_open(reading) or chosen == "counted" else None
    if head and is_problem_line(head.row):
        return _dimacs(head)
    if head and (chosen or head.width == 3 or _has_counts(head)):
        return counted_entries(head, head.width)
    if chosen == "counted":
        raise InputError("--format counted needs a first line `nodes edges`; add it", path)
    return list_or_matrix(content._replace(text=text), is_adjacency, needs_values=False)


def _has_counts(head: Head) -> bool:
    """Whether the first of many rows of two numbers is `nodes edges`, and not itself an edge."""
    line = head.row.line
    if not all(re.fullmatch(r"[0-9]{1,9}(\.0)?", cell) for cell in head.cells):
        return False
    nodes, count = map(line.integer, head.cells)
    if not 0 < count <= nodes * (nodes - 1):
        return False
    try:
        edges = head.entries(2)
    except InputError:
        return False  # Nodes with names, or a fault that the reader of lists will name.
    ids = np.append(edges.firsts, edges.seconds)
    in_range = ids.min() >= 1 and ids.max() <= nodes
    plausible = in_range and count <= nodes * (nodes - 1) // 2
    if count != len(edges) and not plausible:
        return False
    cure = "; if this line is an edge, give --format list"
    require_count(line, count, len(edges), cure)
    if not in_range:
        raise line.error(
            f"this looks like counts, but the nodes do not run from 1 to {nodes}{cure}"
        )
    log.warning(f"{head.path}, line {line.number}: taken as the counts of nodes and edges{cure}")
    return True


def _dimacs(head: Head) -> Entries:
    """Many of these list each edge both ways, and count either the lines or the edges."""
    header, cells = head.row.line, head.cells
    if cells[1].lower() in ("qubo", "cnf") or len(cells) != 4:
        raise header.error(
            "a graph's header reads `p edge NODES EDGES`; for a QUBO use `hwhop qubo`"
        )
    nodes, count = read_counts(header, *cells[2:])
    unmarked = replace(head, text=_EDGE_MARK.sub("", head.text))
    listed = unmarked.entries(head.width).counted(nodes, 1)
    edges = listed.undirected(any_repeats=True)
    if count != len(edges):
        require_count(header, count, len(listed))
    head.tell_titles()
    return edges


def _without_loops(edges: Entries) -> Entries:
    """A matrix that was written out in full lists its diagonal of zeros."""
    loops = edges.firsts == edges.seconds
    if (weighty := np.flatnonzero(loops & (edges.values != 0))).size:
        raise edges.error(
            f"this joins node {edges.label(edges.firsts[weighty[0]])} to itself; "
            "remove that edge or, if this is a QUBO, use `hwhop qubo`",
            weighty[0],
        )
    return edges.only(np.flatnonzero(~loops)) if loops.any() else edges
