"""`hwhop.qubo`."""

from typing import Annotated, Unpack

from hwhop.formats.reading import Reading, Source
from hwhop.problems.ising.solve import Annealing, solve_quadratic
from hwhop.problems.qubo.files import read_qubo
from hwhop.problems.qubo.problem import QuboAnswer
from hwhop.spec.options import Argument, Flag, public


class _Options(Annealing, Reading, total=False):
    """How the problem is annealed, and how its file is read."""


@public
def qubo(
    matrix: Annotated[
        Source,
        Argument(
            "a list of entries (qbsolv, Biq Mac, dimod or CSV), or Q as Matrix Market, CSV or .npy",
            "FILE",
            python="or Q from NumPy, SciPy or pandas, {(i, j): value} or a dimod BQM",
        ),
    ],
    *,
    maximize: Annotated[bool, Flag("maximise instead of minimising")] = False,
    **options: Unpack[_Options],
) -> QuboAnswer:
    """Bits x with a small xᵀQx, or a large one. The answer's `state` is x."""
    return solve_quadratic(read_qubo(matrix, maximize, options), options)
