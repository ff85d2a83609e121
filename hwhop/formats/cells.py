"""Splitting text into rows of cells, and reading the numbers in them."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import Line, split_lines

MAX_CELLS = 1 << 25
MAX_COLUMNS = 1 << 18
INFINITIES = {"∞", "inf", "infinity"}
BLANKS = {"", "-", "–", "—", "?", "nan", "na", "<na>", "n/a", "none", "null", *INFINITIES}
"""What people put, in any letter case, where a table has no number."""
COMMENT_MARK = r"#(?![A-Z/0]+[!?]|N/A)"
"""A pattern for # that passes over a spreadsheet's #DIV/0! or #N/A."""

_SAMPLE_LINES = 40
_LINES_IN_A_CELL = 10
_NO_ROW = re.compile(f"sep=|```|{COMMENT_MARK}")
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?|[-+]?(?:nan|inf|infinity)", re.I)
_ENDS_IN_SPACE_AND_NUMBER = re.compile(r"[^,\s] +[-+.\de]+$")
# For each mark, the numbers in which it could be the thousands separator.
_THOUSANDS = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}' ]\d{{3}})+(?:[^\d{mark}]\d*)?")
    for mark in ",."
}


class Row(NamedTuple):
    line: Line
    cells: list[str]


def split_rows(text: str, path: PathArgument) -> Iterator[Row]:
    """Stripped cells, without blank rows, rows that start with # and empty cells at the end."""
    separator = find_separator(text)
    # A tab at the start of a line marks an empty cell, and must outlast the stripping.
    marked = re.sub("(?m)^ *\t", '""\t', text) if separator == "\t" else text
    lines = (line for line in split_lines(marked, path) if not _NO_ROW.match(line.text))
    for line in lines:
        if cells := split_cells(_whole_row(line, lines, separator), separator):
            yield Row(line, cells)


def _whole_row(line: Line, following: Iterator[Line], separator: str) -> Line:
    """A quoted cell may hold line breaks."""
    text = line.text
    if text.count('"') % 2 == 0 or not re.search(f'(^|[{separator}]) ?"', text):
        return line
    for more in islice(following, _LINES_IN_A_CELL):
        text += " " + more.text
        if text.count('"') % 2 == 0:
            return line._replace(text=text)
    raise line.error("a quotation mark here is never closed; close it")


def find_separator(text: str) -> str:
    """The one that Excel's `sep=` line names, or else the first that most lines hold."""
    if declared := re.match(r"\s*sep=([,;|\t])", text):
        return declared[1]
    lines = islice(split_lines(text, "", ("#", "```")), _SAMPLE_LINES)
    # What is in quotes separates nothing, and lines without a digit may be prose.
    sample = [re.sub('"[^"]*"', "q", line.text[:1000]) for line in lines]
    sample = [line for line in sample if re.search(r"\d", line)] or sample
    for separator in ";|\t,":
        holding = [line for line in sample if separator in line]
        if separator == "\t":
            holding = [line for line in holding if ",\t" not in line and "\t," not in line]
        elif separator == ",":
            if len(holding) < len(sample) and all(map(_ENDS_IN_SPACE_AND_NUMBER.search, sample)):
                break  # The commas are in names.
            holding = [line for line in holding if not _spaced_with_decimal_commas(line)]
        if holding and (2 * len(holding) > len(sample) or holding[-1] == sample[-1]):
            return separator
    return " "


def _spaced_with_decimal_commas(line: str) -> bool:
    """Such as `0,4 0,5` or `Bonn 7 50,7`."""
    words = line.split()
    others = [word for word in words if not re.fullmatch(r"[-+]?\d+(,\d+)?", word)]
    return len(words) - len(others) > 1 and not any("," in word for word in others)


def split_cells(line: Line, separator: str) -> list[str]:
    if len(line.text) > MAX_COLUMNS and (
        len(line.text.split(None if separator == " " else separator, MAX_COLUMNS)) > MAX_COLUMNS
    ):
        raise line.error(f"this row has more than {MAX_COLUMNS:,} cells; use a smaller table")
    if '"' in line.text:
        text = line.text.replace("\t", " ") if separator == " " else line.text
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise line.error(f"{error}; check the quotation marks") from None
    elif separator == " ":
        return line.text.split()
    else:
        cells = line.text.split(separator)
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal point or comma, if a number shows which: 1,5 does and 1,500 does not."""
    for cell in cells:
        last = max(cell.rfind("."), cell.rfind(","))
        if last >= 0 and is_number(cell):
            mark = cell[last]
            if not _THOUSANDS[mark].fullmatch(cell):
                return mark
            if cell.count(mark) > 1:
                return "," if mark == "." else "."
    return None


def cell_value(line: Line, cell: str, mark: str | None, what: str) -> float:
    """A number with the decimal mark `mark`, and perhaps with thousands separators."""
    thousands = "." if mark == "," else ","
    # While the mark is unknown, 1,500 keeps its comma, and `Line.real` refuses it as ambiguous.
    if _THOUSANDS[thousands].fullmatch(cell) and (mark or thousands not in cell):
        cell = re.sub(f"[{thousands}' ]", "", cell)
    if mark == "," and is_number(cell):
        cell = cell.replace(",", ".")
    return line.real(cell, what)
