"""A saved task, with other starting states or settings."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hwhop.problems.task import SolutionT, Task
from hwhop.spec.errors import InputError
from hwhop.spec.options import given


def retuned(
    task: Task[SolutionT],
    *,
    starts: ArrayLike | None = None,
    seed: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    schedule: str | None = None,
    restarts: int | None = None,
) -> Task[SolutionT]:
    """What is not given stays as it was saved."""
    job, settings = task.job, task.job.settings
    if sweeps is not None:
        settings = settings.lasting(sweeps)
    if starts is not None:
        starts = np.atleast_2d(starts)
        runs = len(starts) if runs is None else runs
    elif job.starts is not None:
        if runs is not None and runs > job.runs:
            raise InputError(f"this holds the starting states of {job.runs} runs; ask for no more")
        starts = job.starts[:runs]
    changes: dict[str, Any] = given(
        {"seed": seed, "runs": runs, "schedule": schedule, "restarts": restarts}
    )
    if unknown := [name for name in changes if not hasattr(settings, name)]:
        raise InputError(f"{unknown[0]} cannot be changed in this saved network; leave it out")
    return replace(task, job=replace(job, settings=replace(settings, **changes), starts=starts))
