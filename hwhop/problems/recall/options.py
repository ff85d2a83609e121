"""The types of the options of `recall`, `learn` and `analyze`."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, get_args

from numpy.typing import ArrayLike

from hwhop.formats.atomic import PathArgument
from hwhop.spec.errors import InputError
from hwhop.spec.options import Flag

Patterns = ArrayLike | PathArgument | Sequence[Any]
Dilution = Literal["magnitude", "random"]
DILUTIONS: tuple[Dilution, ...] = get_args(Dilution)


def _parse_shape(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d{1,9}([x×,]\d{1,9})?", text, re.IGNORECASE):
        raise InputError(f"give rows and columns, such as 8x8, or a length, not {text!r}")
    return tuple(map(int, re.findall(r"\d+", text)))


Shape = Annotated[
    tuple[int, ...] | None,
    Flag(
        "rows and columns of a pattern, if a table could be one image or one pattern per row",
        "HxW",
        parse=_parse_shape,
    ),
]
