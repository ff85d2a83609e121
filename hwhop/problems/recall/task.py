"""From patterns and cues to the task that recalls them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hwhop.backends.choice import Backend
from hwhop.problems.recall.cues import cue_rows, starting_states
from hwhop.problems.recall.learning import DEFAULT_RULE
from hwhop.problems.recall.patterns import as_signs
from hwhop.problems.recall.problem import RecallAnswer, RecallProblem
from hwhop.problems.recall.sparse import in_place_of
from hwhop.problems.recall.storing import as_saved, learn_fixed, store, store_locally
from hwhop.problems.task import Task
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from hwhop.spec.layout import MIN_WEIGHT_BITS
from hwhop.spec.neighbourhood.network import NeighbourhoodSettings
from hwhop.spec.sparse.network import SparseNetwork

_MODEL = Backend()


def recall_task(
    patterns: ArrayLike,
    cues: ArrayLike | None = None,
    *,
    names: tuple[str, ...] = (),
    rule: str | None = None,
    schedule: str = "sequential",
    noise: float = 0,
    radius: int | None = None,
    keep: float | None = None,
    dilute: str | None = None,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int = 1,
    sweeps: int = BipolarSettings.settle,
    on_chip: bool = False,
    saved: Task | None = None,
    backend: Backend = _MODEL,
) -> Task[RecallAnswer]:
    """Descent, for at most `sweeps`, from each of the `cue_rows`.

    It runs on the bipolar array or, with a `radius`, on the neighbourhood array. `saved` is a
    memory whose weights may serve again. With `on_chip`, `backend` learns them.
    """
    if (radius is not None and keep is not None) or (dilute is not None and keep is None):
        raise InputError("give either --radius or --keep; --dilute goes with --keep")
    full = radius is None and keep is None
    if on_chip and not full:
        raise InputError("the chip learns a full network; leave out --radius and --keep")
    by_load = rule is None and full and not on_chip
    if rule is None:
        rule = "perceptron" if on_chip else DEFAULT_RULE
    problem = RecallProblem(as_signs(patterns), names, rule, by_load, on_chip, keep, dilute)
    rows, own = cue_rows(problem, cues, noise, runs, seed)
    settings: BipolarSettings | NeighbourhoodSettings
    if radius is None:
        settings = BipolarSettings(settle=sweeps, keep_best=False)
    else:
        settings = NeighbourhoodSettings(sweeps=sweeps)
    settings = replace(settings, seed=seed, runs=len(rows), schedule=schedule)

    if radius is None:
        stored = as_saved(problem, weight_bits, saved) or store(problem, weight_bits, seed, backend)
    else:
        stored = store_locally(problem, radius, weight_bits)
    starts, notes = starting_states(stored.network, problem.rows, rows), stored.notes
    if unknown := rows.size - np.count_nonzero(rows):
        notes += (f"{unknown / rows.size:.1%} of the cues' pixels are unknown",)
    job = Job(stored.network, settings, starts)
    problem = replace(stored.problem, learnt_bits=weight_bits)
    return Task(job, problem.with_runs(rows, starts, own), notes)


def relearnt(task: Task, weight_bits: int) -> Task | None:
    """A memory at other bits, if its rule learns in integers and so has nothing to round."""
    if not (isinstance(problem := task.problem, RecallProblem) and problem.in_integers):
        return None
    job, learnt_bits = task.job, max(weight_bits, MIN_WEIGHT_BITS)
    network, notes = learn_fixed(problem, learnt_bits, job.settings.seed, _MODEL)
    if isinstance(job.network, SparseNetwork):
        job = replace(job, network=in_place_of(job.network, network, weight_bits))
    else:
        job = replace(job, network=network)
    return Task(job, replace(problem, learnt_bits=learnt_bits), tuple(notes))
