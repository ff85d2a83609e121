"""From a real network to a job that anneals it: range, rounding, temperatures and effort.

What is not given is chosen from the network alone, so that all backends get the same job.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.ising.capping import capped
from hwhop.problems.ising.narrowing import USUAL_TRIALS, Candidate, narrowed
from hwhop.problems.ising.penalties import Split, splits
from hwhop.problems.ising.rounding import Rounded, rounded
from hwhop.problems.ising.settings import (
    effort,
    quadrupled,
    require_room_for_states,
    trial_effort,
    usual_schedule,
)
from hwhop.problems.ising.temperatures import is_uniform, temperature_range, trial
from hwhop.spec.bipolar.design import BipolarJob
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import AnyJob, Job
from hwhop.spec.network import Network

# The effort suffices when this share of the runs, or this many, reach the same lowest energy.
_AGREEMENT = 0.25
_ENOUGH_RUNS = 32
_TRIAL_SEED = 2**64 - 1
_CAPPED = (
    "coefficients that outweigh all that can oppose them were capped, which cannot move the optimum"
)


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the user chose. `temperatures` are the first and last 1/β, in the network's units."""

    seed: int = 0
    weight_bits: int | None = None
    runs: int | None = None
    sweeps: int | None = None
    schedule: str | None = None
    temperatures: tuple[float, float] | None = None

    @property
    def leaves_effort_open(self) -> bool:
        return self.runs is None and self.sweeps is None

    def job(self, network: BipolarNetwork) -> BipolarJob:
        schedule = self.schedule or usual_schedule(network)
        runs, sweeps = self.runs, self.sweeps
        if runs is None or sweeps is None:
            usual_runs, usual_sweeps = effort(network, schedule)
            runs = usual_runs if runs is None else runs
            sweeps = usual_sweeps if sweeps is None else sweeps
        if self.temperatures is None:
            hot, cold = temperature_range(network)
        else:
            # A flip against a field h costs 2h of the integer energy.
            hot, cold = (value / (2 * network.scale) for value in self.temperatures)
        settings = BipolarSettings(seed=self.seed, runs=runs, schedule=schedule)
        require_room_for_states(runs, network.neurons)
        return Job(network, settings.annealed(hot, cold, sweeps))


@dataclass(frozen=True, eq=False)
class Prepared:
    job: AnyJob
    notes: tuple[str, ...]
    error: float
    """The root-mean-square change by rounding, over the weights' own."""
    faithful: bool
    """Whether the job's energies are those of the real network."""
    tried: bool = False
    """Whether trial runs have chosen the job, so that its first runs must stay as they are."""


def prepare(real: Network, request: Request) -> Prepared:
    """A job whose lowest states are those of `real`, as far as its bits allow."""
    # Weights of one size have no range to reduce, and a descent must follow the true fields.
    may_reduce = not is_uniform(real.weights, real.biases) and request.sweeps != 0
    chosen = rounded(real, request.weight_bits)
    if may_reduce and (smaller := capped(real)) is not real:
        choices = rounded(smaller, request.weight_bits), chosen
        chosen = min(choices, key=lambda choice: choice.network.weight_bits)
    was_capped = chosen.real is not real
    job = request.job(chosen.network)

    found: list[Split] = []
    # Temperatures that the user gave are meant for the penalties that the user gave.
    if may_reduce and (request.temperatures is None or chosen.loss.error):
        found = splits(real)
        if not found and was_capped:
            found = splits(chosen.real)
    notes: tuple[str, ...] = ()
    if found:
        winner, job = _by_trial(real, chosen, found, request, job)
        if winner.split is not None:
            chosen, notes = winner.rounded, winner.notes()
    if not notes:
        notes = (_CAPPED, chosen.note()) if was_capped else (chosen.note(),)

    if chosen.real is not real:
        job = _aligned(job, real)
    faithful = chosen.real is real and not chosen.loss.error
    return Prepared(job, notes, chosen.loss.error, faithful, bool(found))


def _by_trial(
    real: Network, plain: Rounded, found: list[Split], request: Request, job: BipolarJob
) -> tuple[Candidate, BipolarJob]:
    """The penalties that do best in trial runs, and the job that anneals with them."""
    runs, sweeps = trial_effort(job, USUAL_TRIALS * len(found), many=request.leaves_effort_open)
    # If the trials are as long as the job, it repeats the winner's runs. If not, they get a seed
    # of their own.
    repeated = request.leaves_effort_open and sweeps == job.settings.sweeps
    brief = replace(request, runs=runs, sweeps=sweeps)
    brief = brief if repeated else replace(brief, seed=_TRIAL_SEED)

    def judge(candidate: Rounded) -> NDArray[np.float64]:
        return real.energy(trial(brief.job(candidate.network))["state"])

    winner = narrowed(plain, found, request.weight_bits, judge, runs=None if repeated else job.runs)
    final = replace(brief, runs=max(runs, job.runs)) if repeated else request
    return winner, final.job(winner.rounded.network)


def _aligned(job: BipolarJob, real: Network) -> BipolarJob:
    """With the offset that gives a good state its true energy, for the energy trace."""
    pilot = replace(job, settings=replace(job.settings.brief(), runs=min(job.runs, 8)))
    results = trial(pilot)
    energies = real.energy(results["state"])
    offset = energies.min() - job.network.scale * results["energy"][energies.argmin()]
    return replace(job, network=replace(job.network, offset=float(offset)))


def with_enough_effort(prepared: Prepared, real: Network) -> Prepared:
    """A small problem can be hard. While few trial runs agree on the lowest energy, try harder."""
    job = prepared.job
    while more := quadrupled(job.network, job.settings, runs_only=prepared.tried):
        results = trial(job)
        energies = results["energy"] if prepared.faithful else real.energy(results["state"])
        agreeing = np.isclose(energies, energies.min(), rtol=1e-14, atol=0)
        if agreeing.mean() >= _AGREEMENT or (prepared.tried and agreeing.sum() >= _ENOUGH_RUNS):
            break
        job = replace(job, settings=more)
    if job is prepared.job:
        return prepared
    note = f"trial runs on the model disagreed, so the effort was raised to {job.runs:,} runs"
    return replace(prepared, job=job, notes=(*prepared.notes, note))
