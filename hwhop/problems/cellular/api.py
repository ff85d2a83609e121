"""`hwhop.cellular`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Unpack

from numpy.typing import ArrayLike

from hwhop.formats.atomic import PathArgument
from hwhop.formats.images import check_image_name, image_ink, read_ink, write_ink
from hwhop.formats.objects import is_frame, is_pillow_image, real_array
from hwhop.formats.tables import frame_table, read_table
from hwhop.problems.cellular.files import read_template
from hwhop.problems.cellular.problem import CellularAnswer, CellularProblem, cellular_task
from hwhop.problems.cellular.templates import TEMPLATES, Template
from hwhop.problems.options import OUTPUT, Running
from hwhop.problems.solve import solve
from hwhop.spec.cellular.network import MAX_WEIGHT_BITS
from hwhop.spec.errors import InputError
from hwhop.spec.options import Argument, Flag, given, public

_TABLES = (".csv", ".tsv", ".txt", ".npy")
_OWN = "overriding the template's settings"

Image = PathArgument | ArrayLike


def _parse_level_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.lower()


@public
def cellular(
    template: Annotated[
        PathArgument | Sequence[ArrayLike] | Template,
        Argument(
            f"a template file, or one of {', '.join(TEMPLATES)}", "TEMPLATE", python="or (A, B, z)"
        ),
    ],
    image: Annotated[
        Image,
        Argument(
            "an image, or a table of pixels in which 1 is black",
            "IMAGE",
            python="or a Pillow image, an array or a DataFrame",
        ),
    ],
    output: Annotated[
        PathArgument | None, Flag("write the resulting image", "OUT", names=OUTPUT)
    ] = None,
    *,
    boundary: Annotated[
        float | str | None,
        Flag(
            "boundary condition: zero-flux, periodic, or a fixed level from -1 (white) to "
            "1 (black); `fixed` means -1",
            "KIND",
            group=_OWN,
            parse=_parse_level_or_word,
        ),
    ] = None,
    initial: Annotated[
        float | str | None,
        Flag(
            "initial state of every cell: a number, or `image` for the input image",
            "LEVEL",
            group=_OWN,
            parse=_parse_level_or_word,
        ),
    ] = None,
    start: Annotated[
        Image | None, Flag("take the initial states from a second image", "IMAGE", group=_OWN)
    ] = None,
    step: Annotated[float | None, Flag("Euler step size: 1, 0.5, … 1/128", "H", group=_OWN)] = None,
    binary: Annotated[
        bool | None,
        Flag(
            "threshold the image to black and white",
            group=_OWN,
            opposite=Flag("keep the image's grey levels", names=("--grey", "--gray")),
        ),
    ] = None,
    weight_bits: Annotated[int, Flag("bits per template entry", "B")] = MAX_WEIGHT_BITS,
    sweeps: Annotated[
        int | None, Flag("maximum number of Euler steps", "N", names=("--sweeps", "--steps"))
    ] = None,
    seed: Annotated[int | None, Flag("has no effect, since nothing here is random", "N")] = None,
    **running: Unpack[Running],
) -> CellularAnswer:
    """Run `template` on `image`."""
    if output is not None:
        check_image_name(output)
    if start is not None and initial is not None:
        raise InputError("give --initial or --start, not both")
    chosen = {"boundary": boundary, "initial": initial, "step": step, "binary": binary}
    changes = given(chosen)
    if changes or start is not None:
        changes["settles"] = False  # With a periodic boundary, say, a wave can run for ever.
    task = cellular_task(
        replace(_template(template), **changes),
        _image(image),
        start=None if start is None else _image(start),
        weight_bits=weight_bits,
        sweeps=sweeps,
    )
    answer = solve(task, running)
    assert isinstance(task.problem, CellularProblem)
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
        raise InputError("a template is a name, a file, or a tuple (A, B, z)")
    return Template(*source)


def _image(source: Any) -> Any:
    if is_pillow_image(source):
        return image_ink(source)
    if is_frame(source):
        return frame_table(source).values
    if not isinstance(source, str | os.PathLike):
        return real_array(source, "the image", "a file, a Pillow image, an array or a DataFrame")
    if Path(source).suffix.lower() in _TABLES:
        return read_table(source).unnumbered().values
    return read_ink(source)
