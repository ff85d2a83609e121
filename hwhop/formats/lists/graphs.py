"""networkx graphs and their edge lists, dimod models, and `{(i, j): value}`."""

import logging
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.lists.columns import value_among
from hwhop.formats.lists.entries import Entries, Names
from hwhop.formats.lists.rows import with_nodes
from hwhop.formats.reading import Reading, column_choices
from hwhop.formats.text import Line, quoted, split_lines
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

_EDGE = re.compile(r"(?P<nodes>[^{]*[^{ ,;|\t])(?P<separator>[ \t,;|]) *\{(?P<data>.*)\}")
_SIGN_OF_NETWORKX = re.compile(r"""(?m)^[^#{}\n]+[ \t,;|]\{(['"].*)?\} *$""")
_NODE = re.compile(r"\([^()]*\)|\S+")
_ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?([^,()]+)""")


def plain_names(nodes: Iterable[Hashable]) -> Names:
    """Names that a saved file and JSON can hold. Other objects give their text."""
    names = tuple(map(_plain, nodes))
    if all(type(name) is int and abs(name) < 2**63 for name in names):
        return np.array(names, np.int64)
    return names


def _plain(node: Any) -> Hashable:
    if isinstance(node, tuple):
        return tuple(map(_plain, node))
    node = node.item() if isinstance(node, np.generic) else node
    return node if isinstance(node, str | int | float) else str(node)


def _entries(path: str, nodes: Sequence[Hashable], pairs: Sequence[Any], values: Any) -> Entries:
    if not nodes:
        raise InputError("this is empty; give it nodes", path)
    place = {node: at for at, node in enumerate(nodes)}
    firsts, seconds = (np.array([place[pair[end]] for pair in pairs], np.int64) for end in (0, 1))
    for pair, value in zip(pairs, values, strict=True):
        overflows_a_float = isinstance(value, int) and value.bit_length() > 1000
        if not isinstance(value, Real | np.bool_) or overflows_a_float:
            raise InputError(
                f"the value of {pair[:2]} must be a real number, not {quoted(str(value))}", path
            )
    numbers = np.array(values, np.float64)
    return Entries(path, firsts, seconds, numbers, size=len(nodes), names=plain_names(nodes))


def dict_entries(values: Mapping[Any, Any]) -> Entries:
    """Whole numbers are ids, as in a file. Other nodes are in the order in which they occur."""
    for key in values:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(
                f"a dict must be {{(i, j): value}}, but has the key {quoted(str(key))}", "the dict"
            )
    nodes = list(dict.fromkeys(node for pair in values for node in pair))
    entries = _entries("the dict", nodes, list(values), list(values.values()))
    if not isinstance(ids := entries.names, np.ndarray):
        return entries
    return Entries(
        entries.path, ids[entries.firsts], ids[entries.seconds], entries.values
    ).numbered()


def bqm_entries(bqm: Any) -> Entries:
    """Its biases, whatever its vartype. Whole numbers are put in order, as in a sample set."""
    nodes = list(bqm.variables)
    if isinstance(plain_names(nodes), np.ndarray):
        nodes.sort()
    terms = [(node, node, bias) for node, bias in bqm.iter_linear()] + list(bqm.iter_quadratic())
    return _entries("the model", nodes, terms, [term[2] for term in terms])


def graph_entries(graph: Any, reading: Reading, *, needs_values: bool) -> Entries:
    """In the order of `graph.nodes`, with those that have no edge."""
    path, edges = "the graph", list(graph.edges(data=True))
    if any("bias" in data for _, data in graph.nodes(data=True)):
        raise InputError("its nodes have biases; pass dimod.from_networkx_graph(graph)", path)
    values = _values([data for _, _, data in edges], reading, path, needs_values)
    entries = _entries(path, list(graph.nodes), edges, values or [1] * len(edges))
    return replace(entries, weighted=values is not None, directed=graph.is_directed())


def _values(
    attributes: list[dict[Any, Any]], reading: Reading, path: PathArgument, needs_values: bool
) -> list[Any] | None:
    """The attribute that is the weight, if any. As in networkx, an edge without it weighs 1."""
    kinds = dict.fromkeys((key, type(value)) for data in attributes for key, value in data.items())
    keys = list(dict.fromkeys(k for k, kind in kinds if issubclass(kind, Real) or k == "weight"))
    if (columns := reading.get("columns")) is not None:
        choices = column_choices(columns)
        if len(choices) == 2:
            return None
        key = choices[-1]
        if key not in keys:
            raise InputError(
                f"no edge has a number named {quoted(str(key))}; correct --columns", path
            )
    else:
        found = value_among(list(map(str, keys)), path, needs_values=needs_values)
        if found is None:
            return None
        key = keys[found]
        log.info(f"{path}: took each edge's {quoted(str(key))} for its value")
    if missing := sum(key not in data for data in attributes):
        lack = f"{missing:,} of the edges have no {quoted(str(key))}"
        if needs_values:
            raise InputError(f"{lack}; give each one", path)
        log.warning(f"{path}: {lack}, and weigh 1")
    return [data.get(key, 1) for data in attributes]


def is_networkx_list(text: str) -> bool:
    """As `write_edgelist` writes by default: `0 1 {'weight': 8}`."""
    return "{" in text and _SIGN_OF_NETWORKX.search(text[:10_000]) is not None


def parse_networkx_list(
    text: str, path: PathArgument, reading: Reading, *, needs_values: bool
) -> Entries:
    """The attributes are searched for numbers, and never run as code."""
    lines = [line for line in split_lines(text, path) if not _is_comment(line, reading)]
    nodes, attributes = [], []
    for line in lines:
        edge = _EDGE.fullmatch(line.text)
        ends = _split_nodes(edge["nodes"], edge["separator"]) if edge else []
        if not edge or len(ends) != 2:
            raise line.error(
                "an edge reads `u v {'weight': 1}`; if names have spaces, write the list with "
                "delimiter='\\t'"
            )
        nodes.append([end.strip() for end in ends])
        attributes.append(
            {key: _number(line, key, word) for key, word in _ATTRIBUTE.findall(edge["data"])}
        )
    values = _values(attributes, reading, path, needs_values)
    firsts, seconds = np.array(nodes, object).reshape(-1, 2).T
    numbers = np.array(values or [1] * len(lines), np.float64)
    entries = Entries(
        path, firsts, seconds, numbers, lambda at: lines[at].number, values is not None
    )
    return with_nodes(entries, lines.__getitem__, "any").numbered()


def _split_nodes(text: str, separator: str) -> list[str]:
    """Between spaces, a tuple such as `(0, 1)` is still one node."""
    return _NODE.findall(text) if separator == " " else text.split(separator)


def _is_comment(line: Line, reading: Reading) -> bool:
    if not line.text.startswith("#"):
        return False
    if not line.text.endswith("}"):
        return True
    comments = reading.get("comments")
    if comments is None:
        if not line.text.startswith("# "):
            raise line.error("this may be a comment or an edge; give --comments or --no-comments")
        log.warning(f"{line.cited()} was skipped as a comment")
    return comments is not False


def _number(line: Line, key: str, word: str) -> float | None:
    try:
        return float(word)
    except ValueError:
        return line.real(word, "a weight") if key == "weight" else None
