"""`hwhop.qubo`."""

import os
from typing import Any

from hwhop.problems.ising.solve import solve_quadratic
from hwhop.problems.ising.files import read_qubo
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.problems.task import Answer


def qubo(matrix: Any, *, maximize: bool = False, **options: Any) -> Answer:
    """Bits x with a small xᵀQx, or a large one. `matrix` is a file, or Q from NumPy or SciPy.

    The answer has `value` and `state`, which is x. The options are those of `maxcut`.
    """
    from_file = isinstance(matrix, str | os.PathLike)
    problem = read_qubo(matrix, maximize) if from_file else QuboProblem(matrix, maximize)
    return solve_quadratic(problem, **options)
