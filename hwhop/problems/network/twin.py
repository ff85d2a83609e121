"""Solving on the graded array, and repeating the runs in floating point to compare."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from hwhop.problems.network.graded import final_outputs
from hwhop.problems.options import Running
from hwhop.problems.solve import solve
from hwhop.problems.task import SolutionT, Task
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.spec.options import Flag

GRADED = "on the graded array (--sweeps then counts Euler steps)"

Gain = Annotated[
    float | tuple[float, float] | None,
    Flag(
        "the neurons' gain at the start and at the end (default: from the weights)",
        ("FIRST", "LAST"),
        python="or one number for both",
        group=GRADED,
    ),
]
Twin = Annotated[
    bool,
    Flag("repeat the runs in floating point, to show the fixed-point error", group=GRADED),
]

_COMPARED = ("energy", "length", "valid_runs")


def solve_graded(
    task: Task[SolutionT], real: RealNetwork, running: Running, *, twin: bool
) -> SolutionT:
    """`real` is the task's network before rounding."""
    answer = solve(task, running)
    fixed, job = answer.results, task.job
    if not twin or fixed.interrupted:
        return answer
    from hwhop.model.graded_twin import run_twin

    floating = run_twin(real, job, running.get("progress"))
    theirs = task.problem.answer(job, floating).values
    same = (fixed["state"] == floating["state"]).all(axis=1)
    gaps = np.abs(final_outputs(job, fixed) - final_outputs(job, floating))[same]
    report = {name: theirs[name] for name in _COMPARED if name in theirs}
    figures = ", ".join(
        f"{name.replace('_', ' ')} {'none' if value is None else format(value, '.7g')}"
        for name, value in report.items()
    )
    report |= {"same_state_runs": int(same.sum()), "output_gap": gaps.max() if same.any() else None}
    text = (
        f"in floating point: {figures}; {same.sum():,} of {job.runs:,} runs end in the same state"
    )
    if same.any():
        text += f", with outputs within {gaps.max():.2g}"
    return replace(answer, values=answer.values | {"twin": report}, text=f"{answer.text}\n{text}")
