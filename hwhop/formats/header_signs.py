"""Signs that a row is a header.

A row of words over rows of numbers needs none. These settle the harder cases: a header with numbers
in it, and a table of names that has no numbers at all.
"""

import re
from collections.abc import Sequence

from hwhop.formats import titles
from hwhop.formats.cells import BLANKS, Row, is_number


def is_evident_header(row: Row, below: list[Row]) -> bool:
    cells = row.cells
    if _titles_an_index(cells, below) or labels_rows_below(cells, below):
        return True
    if _titles_two_nodes(row, below):
        return True
    titled = _places_of_words(cells)
    if titles.has_coordinates(cells) and not any(holds_words(below, at) for at in titled[1:]):
        return len(titled) > 1 and len(columns_of_numbers(below)) > 1
    # R quotes titles, and no numbers.
    if re.fullmatch(r'("[^"]*"[,;\s]*)+', row.line.text) and below[-1].line.text[-1].isdigit():
        return True
    return _labels_columns(cells, below) or (is_numbering(cells) and _is_unlike(cells, below))


def _titles_an_index(cells: list[str], below: list[Row]) -> bool:
    """`Unnamed: 0`, or a title such as `index` over numbers, in one of the first two cells."""
    for at, cell in enumerate(cells[:2]):
        if cell and titles.is_index(cell):
            return cell.startswith("Unnamed: ") or not holds_words(below, at)
    return False


def _titles_two_nodes(row: Row, below: list[Row]) -> bool:
    """`source, target`, or `u, v` over cells of another look. A node's name would occur again."""
    pair = titles.ends(row.cells)
    if not pair or any(recurs(row.cells[at], below) for at in pair):
        return False
    shapes = {_shape(cell) for other in below for cell in other.cells}
    unlike = _shape(row.cells[pair[0]]) not in shapes and not has_number(row)
    return unlike or bool(titles.worded_ends(row.cells))


def labels_rows_below(cells: list[str], below: list[Row]) -> bool:
    """Whether the rows below begin with these cells, as in a matrix without a corner cell."""
    if len(cells) < 2:
        return False
    labels = [row.cells[0] for row in below if len(row.cells) == len(cells) + 1]
    # Gset's `3 2` may stand over edges from nodes 3 and 2.
    enough = len(labels) > 2 or (len(labels) == 2 and (cells[1] != "2" or cells[0] == "1"))
    return enough and len(labels) == len(below) and labels == cells[: len(labels)]


def _places_of_words(cells: list[str]) -> list[int]:
    return [at for at, cell in enumerate(cells) if not looks_like_data(cell)]


def _shape(cell: str) -> str:
    """Each letter as `a` and each number as `9`, so that `n12` and `n7` look alike."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]", "a", cell))


def is_numbering(cells: list[str], first: int = 0) -> bool:
    """Whether the numbers here are 0, 1, 2 ..., as pandas heads columns that have no names."""
    numbers = [cell for cell in cells if is_number(cell)]
    return len(numbers) > 1 and numbers == [str(first + n) for n in range(len(numbers))]


def _labels_columns(cells: list[str], below: list[Row]) -> bool:
    """Numbers beside a corner that is no number, over rows that all begin with a label."""
    corner, labels = cells[0], [row.cells[0] for row in below]
    if is_number(corner) or not (all(labels) or not any(labels)):
        return False
    if not corner and [cell for cell in cells if is_number(cell)] == ["0"]:
        # pandas titles a Series without a name `0`.
        return bool(_places_of_words(cells)) or not any(cells[:-1])
    if corner and not is_number(labels[0]):
        return is_numbering(cells) and titles.meaning([corner], titles.NAME) == [0]
    # A symmetric matrix with a blank diagonal also repeats its first row in its first column.
    repeated = len(labels) > 1 and set(labels) <= set(cells[1:]) and all(below[0].cells[:2])
    return (
        is_numbering(cells) or is_numbering(cells, 1) or (repeated and corner not in ("-", "inf"))
    )


def _is_unlike(cells: list[str], below: list[Row]) -> bool:
    """Whether 0, 1, 2 ... cannot be data, as the columns under it hold words or decimals."""
    if all(len(row.cells) == len(cells) + 1 for row in below):
        return True  # It has no cell over the index.
    if any(len(row.cells) != len(cells) for row in below):
        return False
    decimals = []
    for at, cell in enumerate(cells):
        if is_number(cell):
            if holds_words(below, at):
                return True
            column = [row.cells[at] for row in below]
            decimals.append(len(below) > 2 and all("." in each or "," in each for each in column))
            # Whatever wrote 3.0 or 0.1234567 below would have written 0.0 here.
            if decimals[-1] and any(re.search(r"[.,](0|\d{7,})$", each) for each in column):
                return True
        elif not looks_like_data(cell) and not holds_words(below, at):
            return True
    return all(decimals)


def looks_like_data(cell: str) -> bool:
    """Such as 52.37N, or what stands for a missing number."""
    return (
        cell.lower() in BLANKS or re.match(r"[-+~≈$€£(]?\.?\d|[NSEW] ?\d+[.,°]|#", cell) is not None
    )


def holds_words(rows: Sequence[Row], column: int) -> bool:
    """Whether most of the column's filled cells are not numbers."""
    cells = [row.cells[column] for row in rows if column < len(row.cells)]
    cells = [cell for cell in cells if cell.lower() not in BLANKS]
    return 2 * sum(map(is_number, cells)) < len(cells)


def columns_of_numbers(rows: Sequence[Row]) -> list[int]:
    return [column for column in range(len(rows[-1].cells)) if not holds_words(rows, column)]


def recurs(cell: str, rows: Sequence[Row]) -> bool:
    return any(cell in row.cells for row in rows)


def has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))
