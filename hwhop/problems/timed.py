"""`--seconds`: finding how many sweeps fill the time, and saying how to repeat the result.

Only the length of the job depends on the clock. The job itself is an ordinary one.
"""

import math
import numbers
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, TypeVar

from hwhop.backends.choice import Backend
from hwhop.problems.answer import Solution
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, uninterrupted
from hwhop.spec.options import Flag

Seconds = Annotated[
    float | None,
    Flag("run for about S seconds, and print the options that reproduce the answer", "S"),
]

AnswerT = TypeVar("AnswerT", bound=Solution)

_FIRST_SWEEPS = 8
_MOST_SWEEPS = 2**31 - 1
# A pilot run is long enough to time at this share of the time allowed, or at this many seconds.
_PILOT_SHARE = 0.015
_LONGEST_PILOT = 1.0


def check_seconds(seconds: float, sweeps: int | None) -> None:
    if not isinstance(seconds, numbers.Real) or not 0 < seconds < math.inf:
        raise InputError(f"the seconds must be a number above zero, not {seconds!r}")
    if sweeps is not None:
        raise InputError("--seconds chooses the sweeps; leave out one of --seconds and --sweeps")


def timed_sweeps(job_of: Callable[[int], AnyJob], seconds: float, backend: Backend) -> int:
    """The sweeps for which `job_of(sweeps)` and the pilots that find this take about `seconds`.

    The first pilot is not counted: it may have to compile a kernel or load a board.
    """
    quiet = replace(backend, progress=None)

    def measured(sweeps: int) -> float:
        job = job_of(sweeps)
        began = time.perf_counter()
        uninterrupted(quiet.run(job))
        return time.perf_counter() - began

    measured(_FIRST_SWEEPS)
    deadline = time.perf_counter() + seconds
    enough = min(_PILOT_SHARE * seconds, _LONGEST_PILOT)
    sweeps = _FIRST_SWEEPS
    taken = overhead = measured(sweeps)
    # The sweeps must also stand out from the fixed cost of a job, if there is time for that.
    above_overhead = min(4 * overhead, seconds / 8)
    while taken < max(enough, above_overhead) and sweeps < _MOST_SWEEPS // 8:
        sweeps *= 8 if 8 * taken < enough else 2
        taken = measured(sweeps)
    seconds_per_sweep = max(taken - overhead, taken / 2) / sweeps
    affordable = (deadline - time.perf_counter() - overhead) / seconds_per_sweep
    # Three digits are as many as the estimate has, and are easy to type again.
    return min(int(float(f"{max(affordable, _FIRST_SWEEPS):.3g}")), _MOST_SWEEPS)


def with_repeat(answer: AnswerT, **options: float | str) -> AnswerT:
    """Add `repeat`: the options that give the same answer in place of `--seconds`."""
    if answer.results.interrupted:
        return answer
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    line = f"to repeat this, give {flags} in place of --seconds"
    values = answer.values | {"repeat": options, "notes": [*answer.notes, line]}
    return replace(answer, values=values, text=f"{answer.text}\n{line}")
