"""`hwhop.rooks`."""

from typing import Annotated, Unpack

from hwhop.backends.choice import Backend, kept_open
from hwhop.problems.ising.arrays import BoardKind, asked_kind
from hwhop.problems.options import Running, Seed, Sweeps
from hwhop.problems.rooks.problem import EXACT_BITS, RooksAnswer, rooks_task
from hwhop.problems.solve import solve
from hwhop.spec.options import Argument, Flag, public


@public
def rooks(
    size: Annotated[int, Argument("number of rooks, on a chessboard of N × N squares", "N")],
    *,
    kind: BoardKind = None,
    seed: Seed = 0,
    weight_bits: Annotated[int, Flag("bits per weight, 2 to 16", "B")] = EXACT_BITS,
    runs: Annotated[int, Flag("number of independent runs", "N")] = 1,
    sweeps: Sweeps = None,
    **running: Unpack[Running],
) -> RooksAnswer:
    """Place `size` rooks, with one in each row and each column."""
    with kept_open(running) as running:
        sparse = asked_kind(kind, Backend.of(running)) == "sparse"
        task = rooks_task(
            size, seed=seed, weight_bits=weight_bits, runs=runs, sweeps=sweeps, sparse=sparse
        )
        return solve(task, running)
