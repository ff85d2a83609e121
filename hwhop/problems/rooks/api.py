"""`hwhop.rooks`."""

from typing import Any

from hwhop.problems.solve import solve
from hwhop.problems.rooks.problem import EXACT_BITS, rooks_task
from hwhop.problems.task import Answer


def rooks(
    size: int,
    *,
    seed: int = 0,
    weight_bits: int = EXACT_BITS,
    runs: int = 1,
    sweeps: int | None = None,
    **options: Any,
) -> Answer:
    """Place `size` rooks. The answer has `valid`, and `columns`: one for each row, from 0."""
    task = rooks_task(size, seed=seed, weight_bits=weight_bits, runs=runs, sweeps=sweeps)
    return solve(task, **options)
