"""`hwhop.recall`."""

from dataclasses import replace
from typing import Annotated, Unpack

from hwhop.backends.choice import Backend
from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import check_plot
from hwhop.formats.images import check_image_name, write_ink
from hwhop.problems.ising.arrays import ArrayKind, asked_kind, sparse_job
from hwhop.problems.options import OUTPUT, Running, Seed
from hwhop.problems.pictures import picture
from hwhop.problems.recall.files import read_patterns
from hwhop.problems.recall.holding import solve_holding
from hwhop.problems.recall.learning import Rule
from hwhop.problems.recall.options import Dilution, Patterns, Shape
from hwhop.problems.recall.problem import RecallAnswer
from hwhop.problems.recall.task import recall_task
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.options import Argument, Flag, given, public, refuse

_FEWER = "fewer connections"


@public
def recall(
    patterns: Annotated[
        Patterns,
        Argument(
            "images, text, CSV or .npy files, folders of them, or a saved .hwhop memory to add to",
            "PATTERN",
            python="or an array, a Pillow image, a DataFrame, or a list of any of these",
            many=True,
        ),
    ],
    cue: Annotated[
        Patterns | None,
        Flag(
            "a file or folder of cues, in which ? or NaN is an unknown pixel; may be repeated "
            "(default: the patterns themselves)",
            "FILE",
            python="or an image, a DataFrame or an array, whose masked entries are unknown too",
            repeated=True,
        ),
    ] = None,
    *,
    rule: Annotated[
        Rule | None, Flag("how to learn (default projection, or trained if the load needs it)")
    ] = None,
    on_chip: Annotated[
        bool, Flag("let the backend's array learn, by the perceptron (the default) or Hebb's rule")
    ] = False,
    schedule: Annotated[Schedule | None, Flag("the order of updates (default sequential)")] = None,
    noise: Annotated[float, Flag("flip this share of each cue, 0 to 1", "SHARE")] = 0,
    hold_known: Annotated[bool, Flag("let only the unknown pixels of a cue change")] = False,
    shape: Shape = None,
    radius: Annotated[
        int | None, Flag("connect only neurons within R rows and columns", "R", group=_FEWER)
    ] = None,
    keep: Annotated[
        float | None, Flag("keep this share of a full network's weights", "FRACTION", group=_FEWER)
    ] = None,
    dilute: Annotated[
        Dilution | None, Flag("which weights --keep keeps (default magnitude)", group=_FEWER)
    ] = None,
    kind: Annotated[ArrayKind | None, Flag("the array (default bipolar, or the board's)")] = None,
    seed: Seed = 0,
    weight_bits: Annotated[int | None, Flag("bits in a weight, 2 to 16 (default 8)", "B")] = None,
    runs: Annotated[int, Flag("runs of each cue", "N")] = 1,
    sweeps: Annotated[int | None, Flag("most sweeps in a run", "N")] = None,
    output: Annotated[
        PathArgument | None, Flag("write the first result as an image", "IMAGE", names=OUTPUT)
    ] = None,
    **running: Unpack[Running],
) -> RecallAnswer:
    """Store `patterns` and descend from each `cue`, or else from each pattern.

    A `.hwhop` memory among the patterns brings its own, and its rule, schedule, weight bits,
    radius and kind. `state` and `match` are those of the first cue; `states` and `matches` cover
    all. `correct` counts the runs that reached their own pattern, where that is known.
    """
    if output is not None:
        check_image_name(output)
    if (plot := running.get("plot")) is not None:
        check_plot(plot)  # Before training, which may be long.
    stored, backend = read_patterns(patterns, cue, shape), Backend.of(running)
    inherited = given(stored.choices | ({} if keep is None else {"radius": None}))
    if stored.memory is not None and getattr(stored.memory.problem, "rule_by_load", False):
        del inherited["rule"]
    chosen = {"rule": rule, "schedule": schedule, "weight_bits": weight_bits, "radius": radius}
    settled = inherited | given(chosen | {"sweeps": sweeps})
    if "radius" in settled:
        refuse({"kind": kind}, "does not go with a radius, which has an array of its own")
    sparse = "radius" not in settled and _is_sparse(kind, stored.memory, backend)
    task = recall_task(
        stored.patterns,
        stored.cues,
        names=stored.names,
        noise=noise,
        keep=keep,
        dilute=dilute,
        seed=seed,
        runs=runs,
        on_chip=on_chip,
        saved=stored.memory,
        backend=backend,
        **settled,
    )
    if hold_known:
        answer = solve_holding(task, running, sparse=sparse)
    else:
        answer = solve(replace(task, job=sparse_job(task.job)) if sparse else task, running)
    if output is not None:
        write_ink(output, picture(answer.state) > 0)
    return answer


def _is_sparse(kind: str | None, memory: Task | None, backend: Backend) -> bool:
    """As the user says, or else as the board is, or else as the memory was saved."""
    saved_kind = None if memory is None else memory.job.network.kind
    return (asked_kind(kind, backend) or saved_kind) == "sparse"
