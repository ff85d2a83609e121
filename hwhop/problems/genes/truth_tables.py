"""Gene networks as truth tables: one for each gene, or one table of all transitions."""

import logging
import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, split_rows
from hwhop.formats.tables import write_csv
from hwhop.formats.text import Line, quoted
from hwhop.formats.truth_values import truth_values
from hwhop.problems.answer import state_text
from hwhop.problems.genes.rules import GeneRules
from hwhop.spec.errors import InputError
from hwhop.spec.genes.network import MAX_GENES, MAX_REGULATORS, GeneNetwork, Rule

log = logging.getLogger("hwhop")

COLUMNS = ("gene", "regulators", "outputs")
MAX_ROWS = (1 << 16) + 16
"""The transitions of 16 genes, and some lines of title."""
_BITS = re.compile("[01]+")


def parse_truth_tables(text: str, path: PathArgument) -> GeneRules:
    rows = list(islice(split_rows(text, path), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise rows[-1].line.error(
            "a table of transitions takes 16 genes at most; give each gene a row instead"
        )
    for at, row in enumerate(rows):
        titles = [cell.lower() for cell in row.cells]
        if set(COLUMNS) <= set(titles):
            return _by_gene(_filled([_in_order(below, titles) for below in rows[at + 1 :]]))
    rows = _filled(rows)
    first = next((at for at, row in enumerate(rows) if _holds_values(row)), None)
    if first is None:
        raise InputError("there is no truth table here; write rows such as `A, B C, 0110`", path)
    header = rows[first - 1].cells if first else []
    body = rows[first:]
    if _bits(body[-1].cells) is None:
        return _by_gene(body)
    if len(body) > 1:
        return _from_transitions(header, body)
    # A single row of bits has a gene's table in each cell.
    names = header or [f"g{gene + 1}" for gene in range(len(body[0].cells))]
    if len(names) != len(body[0].cells):
        raise body[0].line.error(f"{len(names)} genes are named, so as many tables are needed")
    return _by_gene(
        [Row(body[0].line, list(pair)) for pair in zip(names, body[0].cells, strict=True)]
    )


def write_truth_tables(path: PathArgument, rules: GeneRules) -> None:
    rows = [COLUMNS]
    for gene, name in enumerate(rules.names):
        regulators, table = rules.network.rule(gene)
        rows.append((name, " ".join(rules.names[r] for r in regulators), state_text(table)))
    write_csv(path, rows)


def _in_order(row: Row, titles: list[str]) -> Row:
    """Cells in the order of `COLUMNS`. Under just that header, regulators may take a cell each."""
    if tuple(titles) == COLUMNS:
        return row
    cells = dict(zip(titles, row.cells, strict=False))
    return Row(row.line, [cells.get(title, "") for title in COLUMNS])


def _filled(rows: list[Row]) -> list[Row]:
    """Without empty cells, and the dashes that stand for them or rule off a header."""
    stripped = (Row(line, [cell for cell in cells if cell.strip("-:")]) for line, cells in rows)
    return [row for row in stripped if row.cells]


def _holds_values(row: Row) -> bool:
    """Also true of a row with a slip in its outputs, which must not pass for a title."""
    last = row.cells[-1]
    return len(row.cells) > 1 and bool(re.fullmatch(r"[01][\d.,eE+lOo]*", last) or _bits(row.cells))


def _bits(cells: list[str]) -> str | None:
    if _BITS.fullmatch(joined := "".join(cells)):
        return joined
    values = truth_values(cells)
    # Single letters, such as Y and T, are the names of genes.
    if None in values or any(len(cell) == 1 and cell.isalpha() for cell in cells):
        return None
    return "".join("1" if value else "0" for value in values)


def _array(bits: str) -> NDArray[np.uint8]:
    return np.frombuffer(bits.encode(), np.uint8) - np.uint8(ord("0"))


def _by_gene(rows: list[Row]) -> GeneRules:
    if len(rows) > MAX_GENES:
        raise rows[MAX_GENES].line.error(f"there are more than {MAX_GENES:,} genes; use fewer")
    numbers: dict[str, int] = {}
    for line, cells in rows:
        if cells[0] in numbers:
            raise line.error(f"{quoted(cells[0])} has a table already; keep one")
        numbers[cells[0]] = len(numbers)
    rules = [_rule(line, cells, numbers) for line, cells in rows]
    if assumed := [row for row in rows if len(row.cells) == 2 and len(row.cells[1]) > 1]:
        of_all = _covers_all(assumed[0].cells[1], len(rows))
        which = "all the genes" if of_all else "the other genes"
        log.warning(
            f"{assumed[0].line.path}, line {assumed[0].line.number}: no regulators are named, so "
            f"they are assumed to be {which}, in order"
        )
    return GeneRules(tuple(numbers), GeneNetwork.from_rules(rules))


def _covers_all(outputs: str, genes: int) -> bool:
    """Whether a table is long enough to have every gene as a regulator, its own included."""
    return len(outputs) >= 1 << genes


def _rule(line: Line, cells: list[str], numbers: dict[str, int]) -> Rule:
    name, outputs = cells[0], cells[-1]
    if len(cells) < 2 or not _BITS.fullmatch(outputs):
        raise line.error(
            f"a row must end in outputs such as 0110, not {quoted(outputs)}; "
            "in a spreadsheet, format that column as text"
        )
    names = [n for cell in cells[1:-1] for n in ([cell] if cell in numbers else _words(cell))]
    if not names and len(outputs) > 1:
        of_all = _covers_all(outputs, len(numbers))
        names = [other for other in numbers if of_all or other != name]
    if unknown := [other for other in names if other not in numbers]:
        raise line.error(f"the regulator {quoted(unknown[0])} has no row; add one, or correct it")
    if len(names) > MAX_REGULATORS:
        raise line.error(
            f"a gene may have {MAX_REGULATORS} regulators, not {len(names)}; name them"
        )
    if len(outputs) != 1 << len(names):
        raise line.error(
            f"{len(names)} regulators need {1 << len(names)} outputs, not {len(outputs)}; check "
            "the regulators, and that no spreadsheet has dropped leading zeros"
        )
    return [numbers[other] for other in names], _array(outputs)


def _words(cell: str) -> list[str]:
    return re.findall(r"[^\s,;]+", cell)


def _from_transitions(header: list[str], rows: list[Row]) -> GeneRules:
    """Each row is a state and then its successor."""
    width = len(_bits(rows[-1].cells) or "")
    genes = width // 2
    successors: dict[str, str] = {}
    for line, cells in rows:
        bits = _bits(cells)
        if bits is None or len(bits) != width or width % 2:
            raise line.error("each row needs a state and its successor, as equally many 0s and 1s")
        if bits[:genes] in successors:
            raise line.error(f"the state {bits[:genes]} has a row already; keep one")
        successors[bits[:genes]] = bits[genes:]
    if len(rows) != 1 << min(genes, 64):
        raise rows[-1].line.error(
            f"{genes} genes have 2^{genes} states, and {len(rows):,} are listed; give each a row"
        )
    columns = _array("".join(successors[state] for state in sorted(successors))).reshape(-1, genes)
    network = GeneNetwork.from_rules([(np.arange(genes), column) for column in columns.T])
    named = len(header) == width and len(rows[0].cells) == width
    return GeneRules(tuple(header[:genes]), network) if named else GeneRules.numbered(network)
