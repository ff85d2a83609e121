"""Which columns of a sheet hold numbers, which names its rows, and the numbers of a row."""

import math

from hwhop.formats import titles
from hwhop.formats.cells import BLANKS, INFINITIES, Row, cell_value
from hwhop.formats.header import counts_rows
from hwhop.formats.sheet import Sheet


def numeric_columns(sheet: Sheet) -> list[int]:
    """Those that are no index, hold no text and, but for a triangle's last, are not empty."""
    lengths = [len(row.cells) for row in sheet.sample]
    triangle = len(lengths) > 1 and lengths == sorted(set(lengths))
    filled = sheet.width if triangle or not sheet.header else min(max(lengths), sheet.width)
    return [at for at in range(sheet.index, filled) if not sheet.holds_words(at)]


def names_column(sheet: Sheet, numeric: list[int]) -> int | None:
    """The column that names the rows, if any.

    Text counts most, then a title such as `name`, then cells that all differ, then being leftmost.
    """
    titled = titles.meaning(sheet.header, titles.NAME)
    ids = titles.meaning(sheet.header, titles.IDENTIFIER)
    ranked = []
    for at in set(range(sheet.width)).difference(numeric):
        cells, text = sheet.column(at), sheet.holds_words(at)
        distinct = len(set(cells)) == len(sheet.sample)
        labels = at in titled + ids and distinct and not counts_rows(cells)
        labels |= at == sheet.index - 1  # The innermost index is the oldest.
        if text or labels:
            ranked.append((text, at in titled, distinct, labels, -at))
    return -max(ranked)[-1] if ranked else None


def row_numbers(
    row: Row, cells: list[str], columns: list[int], mark: str | None, blanks: bool
) -> list[float]:
    """With `blanks`, a cell without a number is NaN, and one may be infinite."""
    if mark != ",":
        try:
            values = list(map(float, cells))
            if math.isfinite(sum(values)):
                return values
        except ValueError:
            pass  # Cell by cell, below, either reads it or names the fault.
    return [
        (math.inf if cell.lower() in INFINITIES else math.nan)
        if blanks and cell.lower() in BLANKS
        else cell_value(row.line, cell, mark, f"cell {column + 1}")
        for column, cell in zip(columns, cells, strict=True)
    ]
