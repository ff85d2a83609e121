"""From any file or object to a matrix or a list, for graphs, QUBOs, weights and cities."""

import os
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import is_number
from hwhop.formats.lists.columns import sheet_entries, table_entries
from hwhop.formats.lists.entries import Entries, Names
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
from hwhop.formats.sheet import Sheet, find_sheet
from hwhop.formats.tables import (
    Table,
    are_whole,
    array_table,
    counts_up,
    numeric_columns,
    sheet_table,
)
from hwhop.formats.text import decode, read_bytes
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix, is_sparse

TAKEN = "a file, a square matrix, a DataFrame, a networkx graph or {(i, j): value}"

_LARGE_FRAME = 200
_WIDEST_LIST = 4
_FOREIGN = {
    r"\s*<": "XML, such as GraphML or GEXF",
    r'\s*(\{\s*"|\[\s*[\[{])': "JSON",
    r"\s*graph\s*\[": "GML",
    r"\s*(strict\s+)?(di)?graph\b[^\n]*\{": "Graphviz",
    r"\s*\*(vertices|network)": "Pajek",
    r"#.*\n# GMT ": "an adjacency list",
}


class Text(NamedTuple):
    """Text whose form is still open, with what the user or its origin says of it."""

    path: PathArgument
    text: str
    reading: Reading


class Array(NamedTuple):
    """A user's own NumPy or SciPy array, which is taken as it is."""

    values: Matrix


def open_source(
    source: Any, reading: Reading, what: str, *, needs_values: bool, taken: str = TAKEN
) -> Text | Table | Entries | Array:
    """`what` is wanted from it. Without `needs_values`, an edge that has none weighs 1."""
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
    """A large matrix is spared the way through text."""
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if len(frame) == len(frame.columns) > _LARGE_FRAME and numeric and not reading.get("columns"):
        header, names = (tuple(map(str, labels)) for labels in (frame.columns, frame.index))
        return Table(FRAME, frame.to_numpy(np.float64, na_value=np.nan), header, names)
    header = list(map(str, frame.columns))
    if chosen := chosen_columns(reading, header, len(header), FRAME):
        reading = {**reading, "columns": [at + 1 + index_width(frame) for at in chosen]}
    return Text(FRAME, frame_text(frame), {**reading, "header": True})


def list_or_matrix(
    content: Text, is_matrix: Callable[[Sheet, NDArray[np.float64]], bool], *, needs_values: bool
) -> Entries | Table:
    """`is_matrix` judges a square of numbers that is small enough to be a list as well."""
    reading = content.reading
    sheet = find_sheet(content.text, content.path, reading)
    if (chosen := reading.get("format")) is None:
        too_narrow = needs_values and sheet.width - sheet.index < 3
        listed = reading.get("columns") or (not too_narrow and _is_list(sheet, is_matrix))
        chosen = "list" if listed else "matrix"
    if chosen == "list":
        return sheet_entries(sheet, reading, needs_values=needs_values)
    return sheet_table(sheet, chosen_columns(reading, sheet.header, sheet.width, sheet.path))


def _is_list(sheet: Sheet, is_matrix: Callable[[Sheet, NDArray[np.float64]], bool]) -> bool:
    header, numeric = sheet.header[sheet.index :], numeric_columns(sheet)
    if sheet.labels_both_ways():
        return False
    if titles.worded_ends(header):
        return True
    if ends := titles.ends(header):
        # `u, v, w` and `x1, x2, slack` may be the variables of a matrix; `i, j, x` is R's list.
        others = [title for at, title in enumerate(header) if at not in ends]
        valued = any(len(others[at]) > 1 for at in titles.meaning(others, titles.VALUE))
        lettered = header[ends[0]].lower() == "i" and "k" not in others
        wide = len(numeric) > max(len(sheet.sample), _WIDEST_LIST)
        if not wide and (valued or lettered or len(numeric) != len(sheet.sample)):
            return True
    if len(numeric) > _WIDEST_LIST:
        return False
    if abs(len(sheet.sample) - len(numeric)) > 1 or not numeric:
        return True
    if sheet.width - sheet.index - len(numeric) > 1:
        return True  # Two columns of names.
    if any(len(row.cells) != sheet.width for row in sheet.sample):
        return len(numeric) < _WIDEST_LIST
    if not all(is_number(cell) for at in numeric for cell in sheet.column(at)):
        return len(sheet.sample) != len(numeric)
    square = sheet_table(sheet).square_part()
    return square is None or not is_matrix(sheet, square)


def is_adjacency(sheet: Sheet, square: NDArray[np.float64]) -> bool:
    """A list that is symmetric with a diagonal of zeros would repeat an edge.

    Any other square is a list if it could be one, and else a matrix with a fault to name.
    """
    if not square.diagonal().any() and np.allclose(square, square.T, rtol=1e-3):
        return True
    if len(square) < 2 or (len(square) > 3 and not counts_up(square[:, 0])):
        return True
    ends = square[:, -3:][:, :2]
    loops = (ends[:, 0] == ends[:, 1]).any() and not counts_up(square[:, 0])
    return not are_whole(ends) or ends.min() < 0 or bool(loops)


def table_matrix(table: Table, reading: Reading) -> tuple[Table, Names]:
    """A square table, and the labels of its rows; as numbers, if they are all whole."""
    if not table.lines and (
        chosen := chosen_columns(reading, table.header, table.values.shape[1], table.path)
    ):
        table = Table(table.path, table.values[:, chosen])
    if reading.get("header") is False and len(table.values) > table.values.shape[1]:
        raise table.error("without a header there are more rows than columns; make it square")
    table = table.square()
    if table.names and all(re.fullmatch(r"0|[1-9][0-9]{0,17}", name) for name in table.names):
        return table, np.array(list(map(int, table.names)), np.int64)
    return table, table.names
