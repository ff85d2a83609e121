"""`hwhop.maxcut`."""

import os
from typing import Annotated, Unpack

from hwhop.formats.atomic import PathArgument
from hwhop.problems.ising.solve import Annealing, solve_quadratic
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.maxcut.problem import MaxcutAnswer, MaxcutProblem
from hwhop.spec.network import MatrixLike
from hwhop.spec.options import Argument, public


@public
def maxcut(
    graph: Annotated[
        PathArgument | MatrixLike,
        Argument(
            "an edge list (Gset, Biq Mac, DIMACS or CSV) or a matrix",
            "FILE",
            python="or a symmetric NumPy or SciPy matrix of edge weights",
        ),
    ],
    **options: Unpack[Annealing],
) -> MaxcutAnswer:
    """A large cut of `graph`. The answer's `state` is ±1 for the side of each node."""
    problem = read_graph(graph) if isinstance(graph, str | os.PathLike) else MaxcutProblem(graph)
    return solve_quadratic(problem, options)
