"""From patterns and cues to the task that recalls them."""

from dataclasses import replace

from numpy.typing import ArrayLike

from hwhop.problems.recall.learning import DEFAULT_RULE, learn, quantise_memory
from hwhop.problems.recall.local import DILUTIONS, thinned, within_radius
from hwhop.problems.recall.patterns import as_signs
from hwhop.problems.recall.problem import RecallAnswer, RecallProblem, stable_patterns
from hwhop.problems.task import Task
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Job
from hwhop.spec.neighbourhood.network import NeighbourhoodSettings


def recall_task(
    patterns: ArrayLike,
    cues: ArrayLike | None = None,
    *,
    names: tuple[str, ...] = (),
    rule: str = DEFAULT_RULE,
    schedule: str = "sequential",
    noise: float = 0,
    radius: int | None = None,
    keep: float | None = None,
    dilute: str | None = None,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int = 1,
    sweeps: int = BipolarSettings.settle,
) -> Task[RecallAnswer]:
    """Descent, for at most `sweeps`, from each of `RecallProblem.cues`.

    It runs on the bipolar array or, with a `radius`, on the neighbourhood array.
    """
    if (radius is not None and keep is not None) or (dilute is not None and keep is None):
        raise InputError("give either --radius or --keep; --dilute goes with --keep")
    problem = RecallProblem(as_signs(patterns), names, rule)
    starts = problem.cues(cues, noise, runs, seed)
    job: AnyJob
    if radius is not None:
        grid, notes = within_radius(problem, radius, weight_bits)
        job, cure = Job(grid, NeighbourhoodSettings(sweeps=sweeps)), "a larger --radius"
        stable = sum(((grid.fields(row) >= 0) == (row > 0)).all() for row in problem.rows)
    else:
        if keep is not None:
            network, notes = thinned(problem, keep, dilute or DILUTIONS[0], seed, weight_bits)
            cure = "a larger --keep"
        else:
            network, loss = quantise_memory(learn(problem.rows, rule), weight_bits)
            notes = [str(loss)]
            cure = "fewer patterns or more bits" if rule == "projection" else "--rule projection"
        job = Job(network, BipolarSettings(settle=sweeps, keep_best=False))
        stable = stable_patterns(network.weights, network.biases, problem.rows).sum()
    if unstable := len(problem.rows) - stable:
        notes.append(f"{unstable} of {len(problem.rows)} patterns are not stable; try {cure}")
    settings = replace(job.settings, seed=seed, runs=len(starts), schedule=schedule)
    return Task(Job(job.network, settings, starts), problem, tuple(notes))
