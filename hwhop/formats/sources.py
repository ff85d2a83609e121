"""Opening any file or object that may hold a graph, a QUBO, weights or cities."""

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.lists.columns import table_entries
from hwhop.formats.lists.entries import Entries
from hwhop.formats.lists.graphs import (
    dict_entries,
    graph_entries,
    is_networkx_list,
    parse_networkx_list,
)
from hwhop.formats.lists.matrix_market import is_matrix_market, parse_matrix_market
from hwhop.formats.npy import NPY_MAGIC, parse_npy
from hwhop.formats.objects import FRAME, frame_text, index_width, is_frame, is_graph, real_array
from hwhop.formats.reading import Reading, chosen_columns
from hwhop.formats.tables import Table, array_table
from hwhop.formats.text import decode, read_bytes
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix, is_sparse

TAKEN = "a file, a square matrix, a DataFrame, a networkx graph or {(i, j): value}"

_LARGE_FRAME = 200
_FOREIGN = {
    r"\s*<": "XML, such as GraphML or GEXF",
    r'\s*(\{\s*"|\[\s*[\[{])': "JSON",
    r"\s*graph\s*\[": "GML",
    r"\s*(strict\s+)?(di)?graph\b[^\n]*\{": "Graphviz",
    r"\s*\*(vertices|network)": "Pajek",
    r"#.*\n# GMT ": "an adjacency list",
}


class Text(NamedTuple):
    """Text whose format is not known yet, and the options for reading it."""

    path: PathArgument
    text: str
    reading: Reading


class Array(NamedTuple):
    """A user's own NumPy or SciPy array, which is taken as it is."""

    values: Matrix


def open_source(
    source: Any, reading: Reading, what: str, *, needs_values: bool, taken: str = TAKEN
) -> Text | Table | Entries | Array:
    """Without `needs_values`, an edge that has no value weighs 1.

    For messages, `what` names the content, such as "a graph", and `taken` the sources accepted.
    """
    if isinstance(source, str | os.PathLike):
        content = _open_file(source, reading, needs_values)
    elif is_frame(source):
        return _open_frame(source, reading)
    elif is_graph(source):
        return graph_entries(source, reading, needs_values=needs_values)
    elif isinstance(source, Mapping) and not is_sparse(source):
        return dict_entries(source)
    elif is_sparse(source):
        return Array(source)
    elif reading.get("format") in (None, "matrix") and reading.get("columns") is None:
        return Array(real_array(source, what, taken))
    else:
        content = array_table(real_array(source, what, taken), "the array")
    if isinstance(content, Table) and reading.get("format") == "list":
        return table_entries(content, reading)
    return content


def _open_file(path: PathArgument, reading: Reading, needs_values: bool) -> Text | Table | Entries:
    content = read_bytes(path)
    if content.startswith(NPY_MAGIC):
        return array_table(parse_npy(content, path, inf=True), path)
    if content.startswith(b"PK") and b".npy" in content[:64]:
        raise InputError(
            "this is an .npz archive; save one array with numpy.save, or scipy.io.mmwrite", path
        )
    text = decode(content, path)
    if is_matrix_market(text):
        return parse_matrix_market(text, path)
    for sign, name in _FOREIGN.items():
        if re.match(sign, text[:1000], re.I):
            raise InputError(
                f"this looks like {name}, which is not read; save it as CSV or an edge list, "
                "or load it in Python and pass the object",
                path,
            )
    if is_networkx_list(text):
        return parse_networkx_list(text, path, reading, needs_values=needs_values)
    return Text(path, text, reading)


def _open_frame(frame: Any, reading: Reading) -> Text | Table:
    """Its CSV text or, as that would be slow for a large matrix, its numbers."""
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if len(frame) == len(frame.columns) > _LARGE_FRAME and numeric and not reading.get("columns"):
        header, names = (tuple(map(str, labels)) for labels in (frame.columns, frame.index))
        return Table(FRAME, frame.to_numpy(np.float64, na_value=np.nan), header, names)
    titles = list(map(str, frame.columns))
    if chosen := chosen_columns(reading, titles, len(titles), FRAME):
        reading = {**reading, "columns": [at + 1 + index_width(frame) for at in chosen]}
    return Text(FRAME, frame_text(frame), {**reading, "header": True})
