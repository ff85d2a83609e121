"""`hwhop.qubo`."""

import os
from typing import Annotated, Unpack

from hwhop.formats.atomic import PathArgument
from hwhop.problems.ising.solve import Annealing, solve_quadratic
from hwhop.problems.qubo.files import read_qubo
from hwhop.problems.qubo.problem import QuboAnswer, QuboProblem
from hwhop.spec.network import MatrixLike
from hwhop.spec.options import Argument, Flag, public


@public
def qubo(
    matrix: Annotated[
        PathArgument | MatrixLike,
        Argument(
            "a qbsolv file, a Biq Mac .sparse file, or Q as CSV or .npy",
            "FILE",
            python="or Q from NumPy or SciPy",
        ),
    ],
    *,
    maximize: Annotated[bool, Flag("seek the greatest value")] = False,
    **options: Unpack[Annealing],
) -> QuboAnswer:
    """Bits x with a small xᵀQx, or a large one. The answer's `state` is x."""
    if isinstance(matrix, str | os.PathLike):
        return solve_quadratic(read_qubo(matrix, maximize), options)
    return solve_quadratic(QuboProblem(matrix, maximize), options)
