"""`hwhop.maxcut`."""

import os
from typing import Any

from hwhop.problems.ising.solve import solve_quadratic
from hwhop.problems.ising.files import read_graph
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.task import Answer


def maxcut(graph: Any, **options: Any) -> Answer:
    """A large cut of `graph`: a file, or a symmetric NumPy or SciPy matrix of edge weights.

    The answer has `cut` and `state`, which is ±1 for the side of each node. `seed`, `weight_bits`,
    `runs`, `sweeps` and `schedule` are chosen from the graph unless given. `output` names a CSV
    file for the state.
    """
    from_file = isinstance(graph, str | os.PathLike)
    return solve_quadratic(read_graph(graph) if from_file else MaxcutProblem(graph), **options)
