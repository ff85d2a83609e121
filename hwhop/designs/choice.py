"""Works out which design a user means."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Unpack

from hwhop.designs.files import read_design_file
from hwhop.designs.sizes import Sizes
from hwhop.formats.atomic import PathArgument
from hwhop.problems.saved import is_saved_task, load_task
from hwhop.problems.task import Task
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob
from hwhop.spec.kinds import design_for, make_design, require_fit
from hwhop.spec.options import Argument, given

DesignSource = Design | Task | PathArgument | None
DesignArgument = Annotated[
    DesignSource,
    Argument(
        "a saved network (.hwhop) or a design file (TOML)",
        "DESIGN",
        python="or what `design` or `load` gives",
        optional=True,
    ),
]


@dataclass(frozen=True)
class Chosen:
    """`job` is that of a saved network. `build` holds a design file's board, clock and baud."""

    design: Design
    job: AnyJob | None = None
    lanes_given: bool = True
    build: dict[str, Any] = field(default_factory=dict)


def choose(source: DesignSource = None, **named: Unpack[Sizes]) -> Chosen:
    """A design, a task, a `.hwhop` file or a design file, with any of its sizes replaced."""
    changes = given(named)
    kind = changes.pop("kind", None)
    if source is None:
        if not changes:
            raise InputError(
                "name a .hwhop file or a design file, or give sizes such as "
                "--neurons 100 --weight-bits 8"
            )
        return Chosen(make_design(kind or "bipolar", **changes), lanes_given="lanes" in changes)
    if isinstance(source, Design):
        return Chosen(make_design(_same_kind(source.kind, kind), **(source.sizes | changes)))
    if isinstance(source, Task):
        job, sizes = source.job, dict(design_for(source.job).sizes)
        if "neurons" in changes:  # The default number of lanes depends on them.
            sizes.pop("lanes", None)
        design = make_design(_same_kind(job.network.kind, kind), **(sizes | changes))
        require_fit(design, job)
        return Chosen(design, job, lanes_given="lanes" in changes)
    if is_saved_task(source):
        return choose(load_task(source), **named)
    file = read_design_file(source)
    sizes = file.sizes | changes
    try:
        design = make_design(_same_kind(file.kind, kind), **sizes)
    except InputError as error:
        raise InputError(str(error), source) from None
    return Chosen(design, lanes_given="lanes" in sizes, build=file.build)


def _same_kind(found: str, asked: str | None) -> str:
    if asked not in (None, found):
        raise InputError(f"this is a {found} design, not a {asked} one; leave out --kind")
    return found
