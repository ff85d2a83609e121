"""`hwhop.maxcut`."""

from typing import Annotated, Unpack

from hwhop.formats.reading import Reading, Source
from hwhop.problems.ising.solve import Annealing, solve_quadratic
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.maxcut.problem import MaxcutAnswer
from hwhop.spec.options import Argument, public


class _Options(Annealing, Reading, total=False):
    """How the problem is annealed, and how its file is read."""


@public
def maxcut(
    graph: Annotated[
        Source,
        Argument(
            "an edge list (Gset, Biq Mac, DIMACS, networkx or CSV), Matrix Market or a matrix",
            "FILE",
            python="or a symmetric NumPy or SciPy matrix, a DataFrame, a networkx graph "
            "or {(i, j): weight}",
        ),
    ],
    **options: Unpack[_Options],
) -> MaxcutAnswer:
    """A large cut of `graph`. The answer's `state` is ±1 for the side of each node."""
    return solve_quadratic(read_graph(graph, options), options)
