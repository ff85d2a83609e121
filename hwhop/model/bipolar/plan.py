"""What the two kernels share: a job in the form that they take, and the rules of a run."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.model.bipolar.arrangement import Arrangement
from hwhop.model.compiling import inlined
from hwhop.model.vectors import cast, select
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.bipolar.settings import SCHEDULES, Outcome
from hwhop.spec.job import Results

RANDOM, SYNCHRONOUS = SCHEDULES.index("random"), SCHEDULES.index("synchronous")
LIMIT, STABLE, TWO_CYCLE, TARGET = map(int, Outcome)
COUNTS = ("energy", "outcome", "sweeps", "flips")
ENERGY, OUTCOME, SWEEPS, FLIPS = range(len(COUNTS))
HIGHEST = 2**63 - 1

_NO_STARTS = np.zeros((0, 0), np.int8)


class Plan(NamedTuple):
    """The settings and the network's constants, all as int64."""

    neurons: int
    base_energy: int
    ceiling: int
    sweeps: int
    hold: int
    temperature: int
    cooling: int
    settle: int
    restarts: int
    schedule: int
    keep_best: int
    target: int


class Runs(NamedTuple):
    """The inputs and results of each run. `counts` has a row for each of `COUNTS`."""

    seeds: NDArray[np.uint32]
    starts: NDArray[np.int8]
    states: NDArray[np.int8]
    counts: NDArray[np.int64]

    def results(self, traces: list[NDArray[np.int64]]) -> Results:
        columns: dict[str, NDArray[Any]] = {"state": self.states}
        for row, name in enumerate(COUNTS):
            columns[name] = self.counts[row]
        return Results(columns, traces)


def plan_for(job: BipolarJob, layout: Arrangement) -> Plan:
    settings = job.settings
    return Plan(
        layout.neurons,
        job.network.base_energy,
        layout.ceiling,
        int(settings.sweeps),
        int(min(settings.hold, settings.sweeps)),
        int(settings.temperature),
        int(settings.cooling),
        int(settings.settle),
        int(settings.restarts),
        SCHEDULES.index(settings.schedule),
        int(settings.keep_best),
        -HIGHEST if settings.target is None else int(settings.target),
    )


def runs_for(job: BipolarJob) -> Runs:
    # Working out seeds would be a third of the time that one recall takes.
    draws = job.starts is None or job.settings.sweeps or job.settings.schedule == "random"
    return Runs(
        job.seeds() if draws else np.empty(job.runs, np.uint32),
        _NO_STARTS if job.starts is None else np.array(job.starts, order="C"),
        np.empty((job.runs, job.network.neurons), np.int8),
        np.zeros((len(COUNTS), job.runs), np.int64),
    )


@inlined
def limits(noise: Any, signs: Any, noisy: bool) -> Any:
    """Neurons are unstable where `(fields ^ signs) <= limits`. A sign is 0 for +1, or −1.

    With noise that is s·h ≤ z. Without, it is where the field's sign differs from the neuron's.
    """
    return select(-np.int64(noisy), noise + signs, cast(-1, signs))  # −1 selects every lane.


@inlined
def outcome_of(plan: Plan, energy: int, settled: int, moved: bool, repeated: bool) -> int:
    """How an anneal stands after `settled` sweeps without noise. LIMIT means not yet ended."""
    if energy <= plan.target:
        return TARGET
    if settled >= 1 and not moved:
        return STABLE
    return TWO_CYCLE if settled >= 2 and repeated else LIMIT
