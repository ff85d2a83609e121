"""`hwhop.cellular`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hwhop.problems.solve import solve
from hwhop.formats.atomic import PathArgument
from hwhop.formats.images import check_image_name, read_ink, write_ink
from hwhop.formats.tables import read_table
from hwhop.problems.cellular.files import read_template
from hwhop.problems.cellular.problem import CellularProblem, cellular_task
from hwhop.problems.task import Answer
from hwhop.problems.cellular.templates import TEMPLATES, Template
from hwhop.spec.cellular.network import MAX_WEIGHT_BITS
from hwhop.spec.errors import InputError
from hwhop.spec.keywords import given

_TABLES = (".csv", ".tsv", ".txt", ".npy")


def cellular(
    template: Any,
    image: Any,
    output: PathArgument | None = None,
    *,
    boundary: float | str | None = None,
    initial: float | str | None = None,
    start: Any = None,
    step: float | None = None,
    binary: bool | None = None,
    weight_bits: int = MAX_WEIGHT_BITS,
    sweeps: int | None = None,
    **options: Any,
) -> Answer:
    """Run `template` (a name, a file, or (A, B, z)) on `image`, and write the result to `output`.

    `image`, and `start` for the first states, are files or arrays in which 1 is black. `boundary`,
    `initial`, `step` and `binary` overrule the template's own, and `sweeps` limits the Euler steps.
    The answer has `steps`, `converged`, `state` (±1) and `image` (ink from 0 to 1).
    """
    if output is not None:
        check_image_name(output)
    if start is not None and initial is not None:
        raise InputError("give --initial or --start, not both")
    chosen = {"boundary": boundary, "initial": initial, "step": step, "binary": binary}
    changes = given(chosen)
    if changes or start is not None:
        changes["settles"] = False  # Around a ring, for one, a wave can run for ever.
    task = cellular_task(
        replace(_template(template), **changes),
        _image(image),
        start=None if start is None else _image(start),
        weight_bits=weight_bits,
        sweeps=sweeps,
    )
    answer = solve(task, **options)
    assert answer.results is not None and isinstance(task.problem, CellularProblem)
    ink = task.problem.ink(answer.results["state"][0])
    if output is not None:
        write_ink(output, ink)
    return replace(answer, values=answer.values | {"image": ink})


def _template(source: Any) -> Template:
    if isinstance(source, Template):
        return source
    if isinstance(source, str) and (name := source.lower().replace("_", "-")) in TEMPLATES:
        return TEMPLATES[name]
    if isinstance(source, str | os.PathLike):
        if not os.path.lexists(source):
            raise InputError(f"this is neither a file nor one of {', '.join(TEMPLATES)}", source)
        return read_template(source)
    if not isinstance(source, tuple | list) or len(source) != 3:
        raise InputError("a template is a name, a file, or the three of A, B and z")
    return Template(*source)


def _image(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    return read_table(source).values if Path(source).suffix.lower() in _TABLES else read_ink(source)
