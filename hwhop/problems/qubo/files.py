"""QUBO files. Their form is told from their content, not their name."""

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import Row, is_number
from hwhop.problems.ising.entries import read_counts, read_entries, words
from hwhop.problems.ising.files import is_problem_line, read_matrix
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix


def read_qubo(path: PathArgument, maximize: bool = False) -> QuboProblem:
    """A qbsolv file, a Biq Mac `.sparse` file, or the matrix Q."""
    matrix = read_matrix(path, _qubo)
    try:
        return QuboProblem(matrix, maximize)
    except InputError as error:
        raise InputError(str(error), path) from None


def _qubo(text: str, path: PathArgument, rows: list[Row]) -> Matrix | None:
    if is_problem_line(rows[0]):
        return _qbsolv(text, path, rows[0])
    # No square table has a row of two numbers above a row of three.
    shape = [sum(map(is_number, words(row))) for row in rows[:2]]
    if shape not in ([2], [2, 3]) or len(words(rows[0])) != 2 or "" in rows[0].cells:
        return None
    size, count = read_counts(header := rows[0].line, *words(rows[0]))
    entries = read_entries(text, path, header.number + 1, 3)
    entries.require_count(count, header)
    return entries.matrix(size, 1, mirrored=True)


def _qbsolv(text: str, path: PathArgument, row: Row) -> Matrix:
    header, cells = row.line, words(row)
    if cells[1].lower() != "qubo" or len(cells) != 6:
        raise header.error(
            "a qbsolv header reads `p qubo 0 VARIABLES DIAGONALS COUPLERS`; "
            "for a graph use `hwhop maxcut`"
        )
    size, diagonals = read_counts(header, cells[3], cells[4])
    _, couplers = read_counts(header, cells[3], cells[5])
    entries = read_entries(text, path, header.number + 1, 3)
    entries.require_count(diagonals + couplers, header)
    if (found := int((entries.firsts == entries.seconds).sum())) != diagonals:
        raise header.error(
            f"this announces {diagonals:,} diagonal entries, but {found:,} follow; "
            "correct the counts"
        )
    return entries.matrix(size, 0, mirrored=False)
