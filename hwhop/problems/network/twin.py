"""The graded array from Python: `hwhop.run(kind="graded")` and `hwhop.tsp(method="graded")`."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hwhop.problems.solve import solve
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.network.graded import final_outputs, graded_task
from hwhop.problems.tsp.graded import ENERGIES, graded_tsp_task, tsp_network
from hwhop.problems.task import Answer, Task
from hwhop.spec.errors import InputError
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.spec.keywords import take
from hwhop.spec.network import Network

_TUNING = ("gain", "seed", "weight_bits", "runs", "sweeps")
_COMPARED = ("energy", "length", "valid_runs")


def run_graded(
    network: Network,
    *,
    starts: ArrayLike | None = None,
    self_weights: ArrayLike = 0,
    twin: bool = False,
    **options: Any,
) -> Answer:
    """Relax `network` with tanh neurons, or sigmoid ones if its states are binary.

    `gain` is one number or (first, last), and `sweeps` counts Euler steps. `starts` are rows of
    outputs, and `self_weights` is the diagonal. `twin` repeats the runs in floating point.
    """
    if foreign := [name for name in ("schedule", "restarts", "temperatures") if name in options]:
        raise InputError(f"the graded array has no {foreign[0]}; leave it out")
    real = RealNetwork.of(network, self_weights)
    return _solved(graded_task(real, starts, **take(options, _TUNING)), real, twin, options)


def graded_tsp(
    cities: Cities, *, energy: str | None = None, twin: bool = False, **options: Any
) -> Answer:
    """As `run_graded`, on the network that one of `ENERGIES` makes of the cities."""
    real = tsp_network(cities, ENERGIES[0] if energy is None else energy)
    return _solved(graded_tsp_task(cities, real, **take(options, _TUNING)), real, twin, options)


def _solved(task: Task, real: RealNetwork, twin: bool, options: dict[str, Any]) -> Answer:
    answer = solve(task, **options)
    fixed, job = answer.results, task.job
    if not twin or fixed is None or fixed.interrupted:
        return answer
    from hwhop.model.graded_twin import run_twin

    floating = run_twin(real, job, options.get("progress"))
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
    text += f", with outputs within {gaps.max():.2g}" if same.any() else ""
    return replace(answer, values=answer.values | {"twin": report}, text=f"{answer.text}\n{text}")
