"""A network of one's own: weights, biases and starting states, each as a file or an object."""

import logging
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.header import counts_rows
from hwhop.formats.images import IMAGE_ENDINGS
from hwhop.formats.list_or_matrix import is_adjacency, list_or_matrix, table_matrix
from hwhop.formats.lists.entries import Entries, Names
from hwhop.formats.npy import NPY_MAGIC, parse_npy
from hwhop.formats.objects import is_frame, is_pillow_image, is_series, real_array
from hwhop.formats.reading import Reading, Source, require_format
from hwhop.formats.sources import Array, Text, open_source
from hwhop.formats.tables import Table, counts_up, frame_table, parse_table
from hwhop.formats.text import decode, quoted, read_bytes
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError
from hwhop.spec.network import Network, asymmetric_pairs

log = logging.getLogger("hwhop")

_TAKEN = "a file, an array or a DataFrame"


def read_network(
    weights: Source,
    biases: PathArgument | ArrayLike | None = None,
    states: str = "bipolar",
    reading: Reading | None = None,
) -> Network:
    """`reading` is for the weights, which may be a matrix or a list of `i j weight`."""
    reading = reading or {}
    require_format(reading, ("matrix", "list"))
    content = open_source(weights, reading, "the weights", needs_values=True)
    if isinstance(content, Text):
        content = list_or_matrix(content, is_adjacency, needs_values=True)
    if isinstance(content, Array):
        size = content.values.shape[0] if content.values.shape else 0
        return Network(content.values, _biases(biases, size, ()), states)
    if isinstance(content, Entries):
        return _of_entries(content, biases, states)
    table, names = table_matrix(content, reading)
    numbers = _biases(biases, len(table.values), names)
    try:
        return Network(table.values, numbers, states)
    except InputError as error:
        faulty = [*asymmetric_pairs(table.values)[0], *np.flatnonzero(table.values.diagonal())]
        raise table.error(str(error), int(faulty[0]) if faulty else None) from None


def _of_entries(entries: Entries, biases: Any, states: str) -> Network:
    if not entries.weighted and entries.line:
        raise entries.error(
            "this is neither a square matrix nor a list of `i j weight`; add weights"
        )
    if (loops := np.flatnonzero((entries.firsts == entries.seconds) & (entries.values != 0))).size:
        raise entries.error("a neuron has a weight to itself; remove it", loops[0])
    weights = entries.undirected().with_mirror_images().matrix()
    return Network(weights, _biases(biases, entries.size, entries.names), states)


def _table(source: Any, what: str) -> Table | None:
    """None for an array."""
    if is_series(source) or is_frame(source):
        return frame_table(source.to_frame() if is_series(source) else source)
    if not isinstance(source, str | os.PathLike):
        return None
    content = read_bytes(source)
    if not content.startswith(NPY_MAGIC):
        return parse_table(decode(content, source), source)
    values = np.atleast_2d(parse_npy(content, source))
    if values.ndim > 2:
        raise InputError(f"{what} need one or two axes, not shape {values.shape}", source)
    return Table(source, values.astype(np.float64))


def _biases(source: Any, neurons: int, names: Names) -> NDArray[Any] | None:
    """A row or a column. If both they and the neurons have labels, these are matched."""
    if source is None:
        return None
    if (table := _table(source, "biases")) is None:
        return real_array(source, "the biases", _TAKEN)
    if table.values.size != neurons:
        if table.values.shape in ((neurons + 1, 1), (2, neurons)) and counts_up(table.values[0]):
            table = table.with_header()
        elif table.values.shape == (neurons, 2) and counts_up(table.values[:, 0]):
            table = table.with_index()
        else:
            raise table.error(f"{table.values.size} biases for {neurons} neurons; give one each")
    return _in_order_of(list(map(str, names)), table)


def _in_order_of(neurons: list[str], biases: Table) -> NDArray[np.float64]:
    """By their labels if these are the neurons' names, and else as they stand."""
    values = biases.values.ravel()
    labels = biases.names if len(biases.values) > 1 else biases.header
    if neurons and sorted(labels) == sorted(set(neurons)):
        by_label = dict(zip(labels, values, strict=True))
        return np.array([by_label[name] for name in neurons])
    # Labels that only count the rows, as pandas adds them, name no neuron.
    if not counts_rows(list(labels)):
        known, labelled = set(neurons), set(labels)
        out_of_place = any(
            label in known and label != name for label, name in zip(labels, neurons, strict=False)
        )
        if out_of_place and (missing := [name for name in neurons if name not in labelled]):
            raise biases.error(
                f"no bias is labelled {quoted(missing[0])}; label each bias with its neuron's name"
            )
    return values


def read_starts(source: PathArgument | ArrayLike, subject: object = None) -> NDArray[Any]:
    """A state on each row, without the header and index that pandas adds.

    If `subject` is a saved memory, pictures are taken too, as `recall` takes cues.
    """
    if isinstance(subject, Task) and (cues := _picture_cues(source, subject)) is not None:
        return cues.reshape(len(cues), -1)
    if is_series(source) or (table := _table(source, "starting states")) is None:
        return real_array(source, "the starting states", _TAKEN)
    return table.unnumbered().values


def _picture_cues(source: Any, task: Task) -> NDArray[np.float32] | None:
    """None unless `source` is a picture and `task` a memory."""
    # Imported here, so that other networks start without them.
    from hwhop.problems.recall.files import read_patterns
    from hwhop.problems.recall.problem import RecallProblem

    problem = task.problem
    if isinstance(problem, RecallProblem) and _is_picture(source, problem.shape):
        return read_patterns(problem.patterns, source).cues
    return None


def _is_picture(source: Any, shape: tuple[int, ...]) -> bool:
    if isinstance(source, str | os.PathLike):
        return Path(source).suffix.lower() in IMAGE_ENDINGS
    if isinstance(source, np.ndarray):  # A picture of one row is also a row of states.
        return len(shape) == 2 and shape[0] > 1 and source.shape[-2:] == shape
    return is_pillow_image(source)
