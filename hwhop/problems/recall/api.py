"""`hwhop.recall`."""

from dataclasses import replace
from typing import Annotated, Any, Unpack

from hwhop.backends.choice import Backend, kept_open
from hwhop.formats.atomic import PathArgument
from hwhop.formats.figures import check_plot
from hwhop.formats.images import check_image_name, write_ink
from hwhop.problems.ising.arrays import BoardKind, asked_kind, sparse_job
from hwhop.problems.options import OUTPUT, Running, Seed
from hwhop.problems.pictures import picture
from hwhop.problems.recall.files import PatternSet, read_patterns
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
        Rule | None, Flag("learning rule (default: projection, or trained if that recalls better)")
    ] = None,
    on_chip: Annotated[
        bool, Flag("learn on the array itself, with --rule perceptron (the default) or hebb")
    ] = False,
    schedule: Annotated[
        Schedule | None, Flag("order of neuron updates (default sequential)")
    ] = None,
    noise: Annotated[float, Flag("flip this fraction of each cue's pixels, 0 to 1", "SHARE")] = 0,
    hold_known: Annotated[
        bool, Flag("clamp a cue's known pixels, so that only the unknown ones change")
    ] = False,
    shape: Shape = None,
    radius: Annotated[
        int | None, Flag("connect only neurons within R rows and columns", "R", group=_FEWER)
    ] = None,
    keep: Annotated[
        float | None, Flag("keep only this fraction of the weights", "FRACTION", group=_FEWER)
    ] = None,
    dilute: Annotated[
        Dilution | None,
        Flag("with --keep: keep the largest weights (the default) or random ones", group=_FEWER),
    ] = None,
    kind: BoardKind = None,
    seed: Seed = 0,
    weight_bits: Annotated[int | None, Flag("bits per weight, 2 to 16 (default 8)", "B")] = None,
    runs: Annotated[int, Flag("runs per cue", "N")] = 1,
    sweeps: Annotated[int | None, Flag("maximum sweeps per run", "N")] = None,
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
    stored = read_patterns(patterns, cue, shape)
    chosen = {"rule": rule, "schedule": schedule, "weight_bits": weight_bits, "radius": radius}
    settled = _inherited(stored, keep) | given(chosen | {"sweeps": sweeps})
    if "radius" in settled:
        refuse({"kind": kind}, "does not go with a radius, which has an array of its own")
    with kept_open(running) as running:
        backend = Backend.of(running)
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


def _inherited(stored: PatternSet, keep: float | None) -> dict[str, Any]:
    """The options of a saved memory that still apply."""
    options = stored.choices
    if keep is not None:
        options.pop("radius", None)
    if stored.memory is not None and getattr(stored.memory.problem, "rule_by_load", False):
        del options["rule"]
    return options


def _is_sparse(kind: str | None, memory: Task | None, backend: Backend) -> bool:
    """As the user says, or else as the board is, or else as the memory was saved."""
    saved_kind = None if memory is None else memory.job.network.kind
    return (asked_kind(kind, backend) or saved_kind) == "sparse"
