"""A bare network: the answer is the state that it reached."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import Solution, state_text, work_done
from hwhop.problems.ising.settings import (
    anneal_settings,
    effort,
    quantise_faithfully,
    usual_schedule,
)
from hwhop.problems.task import Problem, Task
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.network import Network


class NetworkAnswer(Solution):
    energy: float
    runs: int
    states: NDArray[np.int8]
    """The state of each run, if there were several starts."""


@dataclass(frozen=True)
class RawProblem(Problem[NetworkAnswer]):
    name: ClassVar[str] = "raw"

    def answer(self, job: AnyJob, results: Results) -> NetworkAnswer:
        best = int(results["energy"].argmin()) if "energy" in results else 0
        state = results["state"][best]
        values: dict[str, Any] = {"state": state, "runs": len(results), **work_done(results)}
        text = state_text(state)
        if "energy" in results:
            scale, offset = getattr(job.network, "scale", 1), getattr(job.network, "offset", 0)
            values["energy"] = scale * int(results["energy"][best]) + offset
            text += f"\nenergy {values['energy']:g}"
        if len(results) > 1 and job.starts is not None:
            values["states"] = results["state"]
        return NetworkAnswer(values, text)


def raw_task(
    network: Network,
    starts: ArrayLike | None = None,
    *,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int | None = None,
    sweeps: int | None = None,
    schedule: str | None = None,
    restarts: int = 1,
    temperatures: tuple[float, float] | None = None,
) -> Task[NetworkAnswer]:
    """Descend from `starts`, or anneal if there are none or if `temperatures` are given.

    These are the first and the last, in the network's units of energy: T = 1 / β.
    """
    fixed, loss = quantise_faithfully(network, weight_bits)
    usual_runs, usual_sweeps = effort(fixed, schedule or usual_schedule(fixed))
    if starts is not None:
        starts = np.atleast_2d(starts)
        usual_runs = len(starts)
    runs = usual_runs if runs is None else runs
    if starts is not None and temperatures is None:
        settings = BipolarSettings(
            seed=seed, runs=runs, schedule=schedule or "sequential", keep_best=False
        )
        settings = settings if sweeps is None else settings.lasting(sweeps)
    else:
        unit = 1 / (2 * fixed.scale)
        settings = anneal_settings(
            fixed,
            seed=seed,
            runs=runs,
            sweeps=usual_sweeps if sweeps is None else sweeps,
            schedule=schedule,
            temperatures=temperatures and (temperatures[0] * unit, temperatures[1] * unit),
        )
    job = Job(fixed, replace(settings, restarts=restarts), starts)
    return Task(job, RawProblem(), (str(loss),))
