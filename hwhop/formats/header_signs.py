"""What shows that a row is a header, though it has numbers or the rows below it have none."""

import re
from collections.abc import Sequence

from hwhop.formats import titles
from hwhop.formats.cells import BLANKS, Row, is_number


def is_evident_header(row: Row, below: list[Row]) -> bool:
    cells, last = row.cells, below[-1]
    index = [at for at, cell in enumerate(cells[:2]) if cell and titles.is_index(cell)]
    if index and (cells[index[0]].startswith("Unnamed: ") or not holds_words(below, index[0])):
        return True
    if labels_rows_below(cells, below):
        return True
    pair = titles.ends(cells)
    if pair and not any(recurs(cells[at], below) for at in pair):
        shapes = {_shape(cell) for other in below for cell in other.cells}
        unlike = _shape(cells[pair[0]]) not in shapes and not has_number(row)
        if unlike or titles.worded_ends(cells):
            return True
    if titles.has_coordinates(cells) and not any(
        holds_words(below, at) for at in _words(cells)[1:]
    ):
        return len(_words(cells)) > 1 and len(columns_of_numbers(below)) > 1
    # R quotes titles, and no numbers.
    if re.fullmatch(r'("[^"]*"[,;\s]*)+', row.line.text) and last.line.text[-1].isdigit():
        return True
    return _labels_columns(cells, below) or (is_numbering(cells) and _is_unlike(cells, below))


def labels_rows_below(cells: list[str], below: list[Row]) -> bool:
    """The header of a matrix that has no cell in its corner."""
    if len(cells) < 2:
        return False
    labels = [row.cells[0] for row in below if len(row.cells) == len(cells) + 1]
    # Gset's `3 2` may stand over edges from nodes 3 and 2.
    enough = len(labels) > 2 or (len(labels) == 2 and (cells[1] != "2" or cells[0] == "1"))
    return enough and len(labels) == len(below) and labels == cells[: len(labels)]


def _words(cells: list[str]) -> list[int]:
    return [at for at, cell in enumerate(cells) if not looks_like_data(cell)]


def _shape(cell: str) -> str:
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
        return len(_words(cells)) > 0 or not any(cells[:-1])
    if corner and not is_number(labels[0]):
        return is_numbering(cells) and titles.meaning([corner], titles.NAME) == [0]
    # A symmetric matrix with a blank diagonal also repeats its first row in its first column.
    repeated = len(labels) > 1 and set(labels) <= set(cells[1:]) and all(below[0].cells[:2])
    return (
        is_numbering(cells) or is_numbering(cells, 1) or (repeated and corner not in ("-", "inf"))
    )


def _is_unlike(cells: list[str], below: list[Row]) -> bool:
    """Whether a numbering is written otherwise than the columns under it."""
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
    cells = [row.cells[column] for row in rows if column < len(row.cells)]
    cells = [cell for cell in cells if cell.lower() not in BLANKS]
    return 2 * sum(map(is_number, cells)) < len(cells)


def columns_of_numbers(rows: Sequence[Row]) -> list[int]:
    return [column for column in range(len(rows[-1].cells)) if not holds_words(rows, column)]


def recurs(cell: str, rows: Sequence[Row]) -> bool:
    return any(cell in row.cells for row in rows)


def has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))
