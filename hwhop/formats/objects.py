"""Recognising other packages' objects, without importing those packages."""

import csv
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.errors import InputError

FRAME = "the DataFrame as CSV"
"""What messages call a DataFrame, in the place of a file's name."""


def _is_a(value: object, module: str, name: str) -> bool:
    """Whoever made such an object has imported its module already."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    return _is_a(value, "pandas", "DataFrame")


def is_series(value: object) -> bool:
    return _is_a(value, "pandas", "Series")


def is_pillow_image(value: object) -> bool:
    return _is_a(value, "PIL.Image", "Image")


def is_masked(value: object) -> bool:
    return _is_a(value, "numpy.ma", "MaskedArray")


def is_graph(value: object) -> bool:
    return _is_a(value, "networkx", "Graph")


def is_bqm(value: object) -> bool:
    return _is_a(value, "dimod", "BinaryQuadraticModel")


def index_width(frame: Any) -> int:
    """The columns that its index takes in `frame_text`: none if it only counts the rows."""
    return 0 if frame.index.tolist() == list(range(len(frame))) else int(frame.index.nlevels)


def frame_text(frame: Any) -> str:
    """A DataFrame is read through its CSV, so that it gives just what its file would."""
    if frame.columns.nlevels > 1 or frame.empty:
        raise InputError("a DataFrame needs rows, and one level of columns; fill or flatten it")
    wider = {"b": "Int64", "f": "float64"}
    kinds = {title: dtype.kind for title, dtype in frame.dtypes.items()}
    frame = frame.astype({title: wider[kind] for title, kind in kinds.items() if kind in wider})
    text = frame.to_csv(
        index=index_width(frame) > 0,
        index_label=[""] * frame.index.nlevels,
        na_rep="nan",
        quoting=csv.QUOTE_NONNUMERIC,
        lineterminator="\n",
    )
    return str(text)


def not_taken(value: object, what: str, taken: str) -> InputError:
    return InputError(f"{what} cannot be read from this {type(value).__name__}; give {taken}")


def real_array(value: Any, what: str, taken: str, *, unknowns: bool = False) -> NDArray[Any]:
    """An array, or nested sequences, of real numbers. Anything else is refused with `taken`.

    A masked entry is refused too or, with `unknowns`, becomes NaN.
    """
    # NumPy would take a graph for its nodes, and another package's table without its header.
    arraylike = isinstance(value, Sequence) or hasattr(value, "__array__")
    headed = hasattr(value, "columns") and not is_frame(value)
    if not arraylike or headed or isinstance(value, str | bytes) or is_pillow_image(value):
        raise not_taken(value, what, taken)
    masked = is_masked(value) or (isinstance(value, Sequence) and any(map(is_masked, value)))
    try:
        array = np.ma.asarray(value) if masked else np.asarray(value)
        if array.dtype.kind in "OUS":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise not_taken(value, what, f"{taken}, with real numbers in equal rows") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype}; give {taken}")
    if not masked or not np.ma.is_masked(array):
        return np.asarray(array)
    if not unknowns:
        place = np.argwhere(np.ma.getmaskarray(array))[0].tolist()
        raise InputError(f"element {place} of {what} is masked; fill it in, as with .filled(0)")
    return np.asarray(np.ma.filled(array.astype(np.float64), np.nan))
