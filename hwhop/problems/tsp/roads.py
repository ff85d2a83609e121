"""Cities from the lengths of the roads between them: a matrix, or a list."""

import logging
from collections.abc import Callable

import numpy as np

from hwhop.formats.lists.entries import Entries
from hwhop.formats.tables import Table
from hwhop.problems.tsp.cities import Cities, require_readable
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix, canonical

log = logging.getLogger("hwhop")


def cities_of_matrix(table: Table) -> Cities:
    """One triangle, with the other blank or all zero, stands for both directions."""
    require_readable(len(table.values))
    values = table.values.copy()
    if len(np.unique(np.nan_to_num(values.diagonal()))) > 1:
        log.warning(f"{table.path}: took this for distances, and ignored its diagonal")
    np.fill_diagonal(values, 0)
    upper = np.triu(np.ones(values.shape, bool), 1)
    for half in (values, values.T):
        if not np.nan_to_num(half[upper]).any() and np.nan_to_num(half.T[upper]).any():
            log.info(f"{table.path}: only one triangle is filled; took it for both directions")
            half[upper] = half.T[upper]
    if (holes := np.argwhere(np.isnan(values))).size:
        row, column = holes[0]
        raise table.error(
            f"the distance to city {column + 1} is missing; fill it in, with inf for a closed road",
            int(row),
        )
    if zeros := values.size - len(values) - np.count_nonzero(values):
        log.warning(f"{table.path}: {zeros:,} distances are 0; if they mean no road, write inf")
    return Cities(values, None, table.names)


def sparse_roads(matrix: Matrix) -> Entries:
    """The entries that a SciPy matrix stores. The others are closed roads."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise InputError(f"distances must be a square matrix of real numbers, not {matrix.shape}")
    stored = canonical(matrix, np.float64).tocoo()
    firsts, seconds = stored.row.astype(np.int64), stored.col.astype(np.int64)
    return Entries("the matrix", firsts, seconds, stored.data, size=matrix.shape[0])


def cities_of_roads(roads: Entries, check_count: Callable[[int], None]) -> Cities:
    """Roads that are each listed once go both ways. Those that are not listed are closed."""
    check_count(roads.size)
    require_readable(roads.size)
    if not roads.weighted:
        raise roads.error("these edges have no lengths; give each a weight, or give coordinates")
    roads = roads.only(np.flatnonzero(roads.firsts != roads.seconds))
    roads.refuse_repeats(*roads.repeats(either_order=False))
    returns, _ = roads.repeats(either_order=True)
    if roads.directed is False or (roads.directed is None and not returns.size):
        roads.refuse_repeats(*roads.repeats(either_order=True))
        log.info(f"{roads.path}: took each road for both directions")
        roads = roads.with_mirror_images()
    elif roads.directed is None and 2 * len(returns) < len(roads):
        raise roads.error(
            f"the road {roads.pair(returns[0])} is listed both ways, and others are not; "
            "list all both ways, with inf for a closed direction",
            returns[0],
        )
    distances = np.full((roads.size, roads.size), np.inf)
    distances[roads.firsts, roads.seconds] = roads.values
    if missing := roads.size * (roads.size - 1) - len(roads):
        log.info(f"{roads.path}: {missing:,} one-way roads are not listed, and so are closed")
    return Cities(distances, None, tuple(map(str, roads.names)))
