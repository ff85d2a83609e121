"""`hwhop.recall`."""

from typing import Any

from hwhop.problems.solve import solve
from hwhop.formats.atomic import PathArgument
from hwhop.formats.images import check_image_name, write_ink
from hwhop.problems.recall.files import read_patterns
from hwhop.problems.recall.local import local_recall_task
from hwhop.problems.recall.patterns import picture
from hwhop.problems.recall.problem import recall_task
from hwhop.problems.task import Answer
from hwhop.spec.keywords import given


def recall(
    patterns: Any,
    cue: Any = None,
    *,
    rule: str | None = None,
    schedule: str | None = None,
    noise: float = 0,
    shape: tuple[int, ...] | None = None,
    radius: int | None = None,
    keep: float | None = None,
    dilute: str | None = None,
    seed: int = 0,
    weight_bits: int | None = None,
    runs: int = 1,
    sweeps: int | None = None,
    output: PathArgument | None = None,
    **options: Any,
) -> Answer:
    """Store `patterns` and descend from each `cue`, or else from each pattern.

    Both may be an array, a file, a folder or a list of those. A `.hwhop` memory among the patterns
    brings its own, and its rule, schedule, weight bits and radius. Each cue is run `runs` times,
    with the share `noise` of its pixels flipped. `radius` or `keep` thins out the connections.

    The answer has `state` and `match` for the first cue, and `states` and `matches` for all.
    `output` names an image to write the first state to.
    """
    if output is not None:
        check_image_name(output)
    stored = read_patterns(patterns, cue, shape)
    chosen: dict[str, Any] = {"rule": rule, "schedule": schedule, "sweeps": sweeps}
    chosen["weight_bits"] = weight_bits
    local: dict[str, Any] = {"radius": radius, "keep": keep, "dilute": dilute}
    inherited = stored.choices | ({} if keep is None else {"radius": None})
    choices = given(chosen | local)
    choices = given(inherited | choices)
    make_task = local_recall_task if choices.keys() & local else recall_task
    task = make_task(
        stored.patterns,
        stored.cues,
        names=stored.names,
        noise=noise,
        seed=seed,
        runs=runs,
        **choices,
    )
    answer = solve(task, **options)
    if output is not None:
        write_ink(output, picture(answer.state) > 0)
    return answer
