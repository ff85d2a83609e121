"""A bare network: the answer is the state that it reached."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.backends.choice import Backend
from hwhop.problems.answer import Solution, state_text, work_done
from hwhop.problems.ising.arrays import asked_kind, refused, sparse_job
from hwhop.problems.ising.planning import planned
from hwhop.problems.ising.preparing import Prepared, Request
from hwhop.problems.ising.rounding import rounded
from hwhop.problems.task import Problem, Task
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.network import Matrix, Network


class NetworkAnswer(Solution):
    energy: float
    runs: int
    states: NDArray[np.int8]
    """The state of each run, if there were several starts."""


@dataclass(frozen=True, eq=False)
class RawProblem(Problem[NetworkAnswer]):
    """It holds the user's own network where the job's differs, to give and rank true energies."""

    name: ClassVar[str] = "raw"

    weights: Matrix | None = None
    biases: NDArray[np.float64] | None = None
    states: str = "bipolar"

    def __post_init__(self) -> None:
        self.real_network()  # Validates the fields.

    def real_network(self) -> Network | None:
        return None if self.weights is None else Network(self.weights, self.biases, self.states)

    def _energies(self, job: AnyJob, results: Results) -> NDArray[Any] | None:
        if (real := self.real_network()) is not None:
            if results["state"].shape[1:] != (real.neurons,):
                raise InputError("the saved weights do not match the saved network; save it again")
            return real.energy(results["state"])
        if "energy" not in results:
            return None
        scale, offset = getattr(job.network, "scale", 1), getattr(job.network, "offset", 0)
        return np.asarray(scale * results["energy"] + offset)

    def answer(self, job: AnyJob, results: Results) -> NetworkAnswer:
        energies = self._energies(job, results)
        best = 0 if energies is None else int(energies.argmin())
        state = results["state"][best]
        values: dict[str, Any] = {"state": state, "runs": len(results), **work_done(results)}
        text = state_text(state)
        if energies is not None:
            values["energy"] = energies[best].item() + 0  # Turns −0.0 into 0.0.
            text += f"\nenergy {values['energy']:.12g}"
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
    kind: str | None = "bipolar",
    backend: Backend | None = None,
) -> Task[NetworkAnswer]:
    """Descend from `starts`, or anneal if there are none or if `temperatures` are given.

    These are the first and the last, in the network's units of energy: T = 1 / β. With None for
    `kind`, the array is the one that the network's size or the `backend` calls for.
    """
    backend = backend or Backend()
    if restarts != 1:
        kind = asked_kind(kind, backend) or "bipolar"
        if kind == "sparse":
            raise refused("--restarts")
    if starts is not None:
        starts = np.atleast_2d(starts)
        runs = len(starts) if runs is None else runs
    if starts is not None and temperatures is None:
        # A descent follows the fields, so its network is rounded but never reduced.
        fixed = rounded(network, weight_bits)
        settings = BipolarSettings(
            seed=seed, runs=runs or 0, schedule=schedule or "sequential", keep_best=False
        )
        job: AnyJob = Job(
            fixed.network, settings if sweeps is None else settings.lasting(sweeps), starts
        )
        job = sparse_job(job) if asked_kind(kind, backend) == "sparse" else job
        prepared = Prepared(job, (fixed.note(),), fixed.loss.error, not fixed.loss.error)
    else:
        request = Request(
            seed=seed,
            weight_bits=weight_bits,
            runs=runs,
            sweeps=sweeps,
            schedule=schedule,
            temperatures=temperatures,
        )
        prepared = planned(network, request, kind, backend)
    job = replace(prepared.job, starts=starts)
    if restarts != 1:
        job = replace(job, settings=replace(job.settings, restarts=restarts))
    if prepared.faithful:
        return Task(job, RawProblem(), prepared.notes)
    return Task(job, RawProblem(network.weights, network.biases, network.states), prepared.notes)
