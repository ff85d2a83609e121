"""Running saved tasks and networks of one's own."""

import os
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hwhop.problems.solve import solve
from hwhop.formats.atomic import PathArgument
from hwhop.problems.network.files import read_network
from hwhop.problems.saved import is_saved_task, load_task
from hwhop.problems.network.problem import raw_task
from hwhop.problems.task import Answer, Task
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.keywords import take
from hwhop.spec.network import Network

_BIPOLAR_ONLY = ("schedule", "restarts", "temperatures")
_GRADED_ONLY = ("gain", "twin")
_TUNING = ("seed", "weight_bits", "runs", "sweeps", *_BIPOLAR_ONLY)


def load(path: PathArgument) -> Task:
    """The network, settings and problem of a `.hwhop` file, for `run`, `generate` and the rest."""
    return load_task(path)


def run(
    source: Task | Network | PathArgument | ArrayLike,
    *,
    starts: ArrayLike | None = None,
    kind: str = "bipolar",
    **options: Any,
) -> Answer:
    """Run a task, a `.hwhop` file, a `Network`, or a weight matrix as an array or a file.

    A task runs as it was saved, but for any `starts`, `seed`, `runs` and `sweeps` given. A network
    descends from `starts` if there are any, and else anneals from random states.
    """
    if isinstance(source, str | os.PathLike):
        source = load_task(source) if is_saved_task(source) else read_network(source)
    if isinstance(source, Task):
        _refuse(options, _GRADED_ONLY, "a saved network")
        return _run_task(_retuned(source, starts, take(options, _TUNING)), **options)
    network = source if isinstance(source, Network) else Network(source)
    require_choice("the kind of array for a network", kind, ("bipolar", "graded"))
    if kind == "graded":
        from hwhop.problems.network.twin import run_graded

        _refuse(options, (*_BIPOLAR_ONLY, "output"), "the graded array")
        return run_graded(network, starts=starts, **options)
    _refuse(options, _GRADED_ONLY, "the bipolar array")
    return _run_task(raw_task(network, starts, **take(options, _TUNING)), **options)


def _refuse(options: dict[str, Any], names: tuple[str, ...], what: str) -> None:
    if found := list(take(options, names)):
        raise InputError(f"{found[0]} does not apply to {what}; leave it out")


def _run_task(task: Task, output: PathArgument | None = None, **options: Any) -> Answer:
    if output is None:
        return solve(task, **options)
    from hwhop.formats.images import check_image_name, write_ink
    from hwhop.problems.cellular.problem import CellularProblem

    if not isinstance(task.problem, CellularProblem):
        raise InputError("only a saved cellular network gives an image; leave out -o")
    check_image_name(output)
    answer = solve(task, **options)
    assert answer.results is not None
    write_ink(output, task.problem.ink(answer.results["state"][0]))
    return answer


def _retuned(task: Task, starts: ArrayLike | None, tuning: dict[str, Any]) -> Task:
    job, settings = task.job, task.job.settings
    saved_bits = getattr(job.network, "weight_bits", None)
    if tuning.pop("weight_bits", saved_bits) != saved_bits:
        raise InputError("a saved network is already quantised; save it again with --weight-bits")
    if "sweeps" in tuning:
        settings = settings.lasting(tuning.pop("sweeps"))
    if starts is not None:
        starts = np.atleast_2d(starts)
        tuning.setdefault("runs", len(starts))
    elif job.starts is not None:
        starts = job.starts
        if tuning.get("runs", job.runs) > job.runs:
            raise InputError(f"this holds the starting states of {job.runs} runs; ask for no more")
        starts = starts[: tuning.get("runs")]
    if unknown := [
        name for name in tuning if not hasattr(settings, name) or name == "temperatures"
    ]:
        raise InputError(f"{unknown[0]} cannot be changed in this saved network; leave it out")
    return replace(task, job=replace(job, settings=replace(settings, **tuning), starts=starts))
