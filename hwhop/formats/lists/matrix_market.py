"""The Matrix Market format (Boisvert, Pozo and Remington, NIST, 1996)."""

import re

import numpy as np

from hwhop.formats.atomic import PathArgument
from hwhop.formats.lists.counted import read_counts, require_count
from hwhop.formats.lists.entries import Entries
from hwhop.formats.lists.rows import Body, read_entries
from hwhop.formats.tables import Table
from hwhop.formats.text import Line, split_lines

_BANNER = re.compile(
    r"%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|pattern)"
    r"\s+(general|symmetric|skew-symmetric)",
    re.I,
)
_MIRROR_SIGNS = {"general": 0, "symmetric": 1, "skew-symmetric": -1}
"""The factor from an entry to its mirror image, or 0 if the file lists both."""


def is_matrix_market(text: str) -> bool:
    return re.match(r"\s*.{0,20}%MatrixMarket", text, re.I) is not None


def parse_matrix_market(text: str, path: PathArgument) -> Entries | Table:
    """With both halves of a symmetric matrix, of which the file holds one."""
    first = next(split_lines(text, path))
    lines = split_lines(text, path, ("%", "#"))
    banner, sizes = _BANNER.match(first.text), next(lines, None)
    if not banner or not sizes:
        raise first.error(
            "a Matrix Market file of real numbers starts `%%MatrixMarket matrix coordinate real "
            "general`, or with array, integer, pattern or symmetric, and then gives its sizes"
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    counts = sizes.text.split()
    if len(counts) != (2 if layout == "array" else 3):
        raise sizes.error("this must give rows and columns and, for coordinates, the entries")
    sign = _MIRROR_SIGNS[symmetry]
    rows, count = read_counts(sizes, counts[0], counts[-1])
    if (layout != "array" or sign) and sizes.integer(counts[1]) != rows:
        raise sizes.error(f"a square matrix is needed, not {counts[0]} by {counts[1]}")
    if layout == "array":
        values = [line.real(word) for line in lines for word in line.text.split()]
        return Table(path, _array(sizes, values, rows, count, sign))
    width = 2 if field == "pattern" else 3
    body = Body(path, re.sub(r"(?m)^%.*$", "", text), sizes.number + 1, width)
    entries = read_entries(body)
    require_count(sizes, count, len(entries))
    entries = entries.counted(rows, 1)
    return entries.with_mirror_images(sign) if sign else entries


def _array(sizes: Line, values: list[float], rows: int, columns: int, sign: int) -> np.ndarray:
    """Column by column; of a symmetric matrix, from the diagonal down."""
    if not sign:
        require_count(sizes, rows * columns, len(values))
        return np.reshape(values, (rows, columns), order="F")
    skew = sign < 0  # Its diagonal is zero, and is not listed.
    require_count(sizes, rows * (rows - 1 if skew else rows + 1) // 2, len(values))
    matrix = np.zeros((rows, rows))
    upper = np.triu_indices(rows, 1 if skew else 0)
    matrix[upper] = sign * np.array(values)
    matrix.T[upper] = values
    return matrix
