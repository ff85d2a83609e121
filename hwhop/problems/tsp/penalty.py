"""Finding the penalty by trial runs. The least one that keeps tours valid gives the shortest."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.tsp.anneal import BATCH, effort, tsp_task
from hwhop.problems.tsp.cities import Cities
from hwhop.spec.job import AnyJob, Results, uninterrupted

PENALTIES = (*(round(1.07**step, 2) for step in range(28)), 10, 20, 50)
_VALID_SHARE = 0.8
_FIRST_TRIAL_RUN = 1 << 32
"""Far beyond a job's own runs, so that the trials have other random numbers."""


def least_penalty(
    cities: Cities, run: Callable[[AnyJob], Results], weight_bits: int, sweeps: int | None
) -> float:
    """The least of `PENALTIES` at which most runs end in a tour. Those tours are not used."""
    usual = effort(len(cities))[1]

    def suffices(penalty: float) -> bool:
        job = tsp_task(
            cities,
            penalty=penalty,
            weight_bits=weight_bits,
            runs=BATCH,
            sweeps=usual if sweeps is None else min(sweeps, 4 * usual),
        ).job
        results = uninterrupted(run(replace(job, first_run=_FIRST_TRIAL_RUN)))
        return bool(valid_boards(boards(results["state"], len(cities))).mean() >= _VALID_SHARE)

    return PENALTIES[bisect_left(PENALTIES, True, hi=len(PENALTIES) - 1, key=suffices)]
