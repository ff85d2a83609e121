"""Which columns of a table hold the nodes of a list, and which its values."""

import logging
from collections.abc import Sequence

import numpy as np

from hwhop.formats import titles
from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import is_number
from hwhop.formats.header import counts_rows
from hwhop.formats.lists.entries import Entries
from hwhop.formats.lists.rows import Body, read_entries
from hwhop.formats.reading import Reading, chosen_columns
from hwhop.formats.sheet import Sheet
from hwhop.formats.tables import Table, are_whole, counts_up
from hwhop.formats.text import quoted
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")


def sheet_entries(sheet: Sheet, reading: Reading, *, needs_values: bool) -> Entries:
    """A table with an entry on each row."""
    chosen = _chosen(reading, sheet.header, sheet.width, sheet.path)
    guessed = not (sheet.header or reading.get("format"))
    picked = chosen or _roles(sheet, needs_values)
    body = Body(sheet.path, sheet.text, sheet.sample[0].line.number, sheet.width)
    entries = read_entries(body, picked, "any" if reading.get("format") else "alike")
    sheet.require_count(len(entries))
    if sheet.doubtful:
        entries = _settle_first_row(sheet, entries)
    if guessed:
        _refuse_negative_ids(entries)
    if not chosen:
        _refuse_possible_index(sheet, entries)
        values = f"{sheet.named(picked[2:])} for values" if picked[2:] else "every value as 1"
        log.info(f"{sheet.path}: took {sheet.named(picked[:2])} for nodes, and {values}")
    return entries.numbered(warn=guessed)


def table_entries(table: Table, reading: Reading) -> Entries:
    """An array with an entry on each row."""
    width = table.values.shape[1]
    values = table.values[:, _chosen(reading, (), width, table.path) or slice(None)]
    if values.shape[1] not in (2, 3) or not len(values) or not are_whole(values[:, :2]):
        raise table.error("each row of a list needs two whole numbers, and perhaps a value")
    firsts, seconds = values[:, :2].T.astype(np.int64)
    weighted = values.shape[1] == 3
    weights = values[:, 2] if weighted else np.ones(len(values))
    return Entries(table.path, firsts, seconds, weights, weighted=weighted).numbered()


def _chosen(reading: Reading, header: Sequence[str], width: int, path: PathArgument) -> list[int]:
    chosen = chosen_columns(reading, header, width, path)
    if len(chosen) not in (0, 2, 3):
        raise InputError("--columns takes the two nodes' columns, and perhaps the value's", path)
    return chosen


def _roles(sheet: Sheet, needs_values: bool) -> list[int]:
    """The columns of the two nodes and, if there is one, of the value."""
    header = [" "] * sheet.index + list(sheet.header[sheet.index :])  # An index's title is no sign.
    places = list(range(sheet.index, sheet.width))
    ends = titles.ends(header)
    if not ends:
        no_nodes = titles.meaning(header, titles.VALUE) + titles.meaning(header, titles.IDENTIFIER)
        ends = [at for at in places if at not in no_nodes]
        if len(ends) != 2:
            return _roles_by_position(sheet)
    numeric = [at for at in places if at not in ends and any(map(is_number, sheet.column(at)))]
    # An index that was moved has no title, and counts the rows.
    numeric = [at for at in numeric if header[at].strip() or not counts_rows(sheet.column(at))]
    titled = [at for at in titles.meaning(header, titles.VALUE) if at not in ends]
    offered = sorted({*numeric, *titled})
    value = value_among([header[at] for at in offered], sheet.path, needs_values=needs_values)
    return ends if value is None else [*ends, offered[value]]


def _roles_by_position(sheet: Sheet) -> list[int]:
    """Two nodes and perhaps a value, in that order, after any column that counts the rows."""
    places = list(range(sheet.index, sheet.width))
    one_too_many = len(places) > 3 or (len(places) == 3 and sheet.holds_words(places[2]))
    if one_too_many and counts_rows(sheet.column(places[0])):
        log.warning(f"{sheet.path}: took {sheet.named(places[:1])} for an index")
        del places[0]
    if len(places) not in (2, 3):
        raise InputError(
            f"{len(places)} columns are neither a square matrix nor a list of `i j value`; "
            "if they hold a list, give --columns",
            sheet.path,
        )
    return places


def value_among(names: Sequence[str], path: PathArgument, *, needs_values: bool) -> int | None:
    """Which of the numbers beside a pair of nodes is its value, by their titles."""
    for pattern in ("weights?", titles.VALUE):
        if len(found := titles.meaning(names, pattern)) == 1:
            return found[0]
    ids = titles.meaning(names, titles.IDENTIFIER)
    if not (rest := [at for at in range(len(names)) if at not in ids]):
        return None
    if len(rest) == 1 and (needs_values or titles.are_generic([names[rest[0]]])):
        return rest[0]
    rivals = " or ".join(quoted(names[at]) for at in rest[:4])
    raise InputError(
        f"the weight may be {rivals}, or none; "
        "give --columns with the two nodes' columns, and the weight's if there is one",
        path,
    )


def _settle_first_row(sheet: Sheet, entries: Entries) -> Entries:
    """`0,1` is an edge, or the header that pandas writes."""
    firsts, seconds = entries.firsts, entries.seconds
    if entries.named:
        # The first row's names have the places 0 and 1. One that occurs again is a node.
        if np.minimum(firsts[1:], seconds[1:]).min() > 1:
            sheet.settle_first_row()
        return entries
    if ((firsts[1:] == firsts[0]) & (seconds[1:] == seconds[0])).any():
        log.info(f"{sheet.path}: took the first row for a header, since its pair is listed again")
        return entries.only(np.arange(1, len(entries)))
    # People write a ring as 0,1 then 1,2 and back to 0.
    ring = (firsts[1], seconds[1]) == (1, 2) and 0 in np.append(firsts[1:], seconds[1:])
    sheet.settle_first_row(likely_data=bool(ring))
    return entries


def _refuse_negative_ids(entries: Entries) -> None:
    """Without a header, they are more likely values of a matrix that is not square."""
    if (negative := np.flatnonzero(np.minimum(entries.firsts, entries.seconds) < 0)).size:
        raise entries.error(
            "a negative index is out of range; give --format list if it names a node, "
            "or --header if the first row labels a matrix",
            negative[0],
        )


def _refuse_possible_index(sheet: Sheet, entries: Entries) -> None:
    """Without a header, pandas' `index,u,v` looks like `u,v,weight`."""
    if sheet.header or sheet.width != 3 or sheet.separator == " " or entries.named:
        return
    firsts, seconds, values = entries.firsts, entries.seconds, entries.values
    like_index = len(entries) > 2 and firsts[0] == 0 and counts_up(firsts)
    like_nodes = are_whole(values) and values.min() >= 0
    # The edges of a path, 0,1 then 1,2 and so on, also count up.
    like_path = 2 * np.count_nonzero(seconds == firsts + 1) > len(entries)
    if like_index and like_nodes and not like_path:
        raise InputError(
            "the first column counts the rows, so it may be an index or a node; "
            "give --columns 2,3 or --columns 1,2,3",
            sheet.path,
        )
