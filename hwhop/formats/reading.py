"""The options that settle how a table is read, where its content leaves a doubt."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Annotated, Any, Literal, Protocol, TypedDict

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import quoted
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.network import MatrixLike
from hwhop.spec.options import Flag

Format = Literal["matrix", "list", "counted", "points", "geographic"]
Columns = str | Sequence[str | int]

_GROUP = "reading a table (default: from its content)"


class Graph(Protocol):
    def number_of_edges(self) -> int: ...


class QuadraticModel(Protocol):
    def to_qubo(self) -> Any: ...


Source = PathArgument | MatrixLike | Mapping[Any, Any] | Graph | QuadraticModel
"""A file, an array, a DataFrame, `{(i, j): value}`, a networkx graph or a dimod model."""


class Reading(TypedDict, total=False):
    header: Annotated[
        bool | None,
        Flag(
            "the first row names the columns",
            group=_GROUP,
            opposite=Flag("the first row is data", names=("--no-header",)),
        ),
    ]
    comments: Annotated[
        bool | None,
        Flag(
            "every line that starts with # is a comment",
            group=_GROUP,
            opposite=Flag("a name may start with #", names=("--no-comments",)),
        ),
    ]
    columns: Annotated[
        Columns | None,
        Flag("use these columns, by title or by number from 1", "A,B,...", group=_GROUP),
    ]
    format: Annotated[
        Format | None,
        Flag(
            "matrix: a square table; list: rows of `i j value`; counted: such rows under the line "
            "`nodes entries`; points: cities' x and y; geographic: their latitude and longitude",
            group=_GROUP,
        ),
    ]


def require_format(reading: Reading, formats: tuple[Format, ...]) -> None:
    if (chosen := reading.get("format")) is not None:
        require_choice("the format here", chosen, formats)


def column_choices(columns: Columns) -> list[str | int]:
    if isinstance(columns, str):
        return [word.strip() for word in columns.split(",")]
    if not isinstance(columns, Sequence) or not columns:
        raise InputError(f"columns must be titles or numbers such as ['x', 'y'], not {columns!r}")
    return list(columns)


def chosen_columns(
    reading: Reading, header: Sequence[str], width: int, path: PathArgument | None
) -> list[int]:
    """The places, from 0, of the columns that the user chose, if any."""
    if (columns := reading.get("columns")) is None:
        return []
    places = [_place(choice, header, width, path) for choice in column_choices(columns)]
    if len(set(places)) < len(places):
        raise InputError("--columns names a column twice; name each once", path)
    return places


def _place(choice: str | int, header: Sequence[str], width: int, path: PathArgument | None) -> int:
    """A number always counts columns, even where the titles are numbers too."""
    word = str(choice)
    if isinstance(choice, Integral) or word.isdecimal():
        if len(word) < 10 and 1 <= int(word) <= width:
            return int(word) - 1
    else:
        folded = [title.casefold() for title in header]
        for titles, wanted in ((list(header), word), (folded, word.casefold())):
            if word and titles.count(wanted) == 1:
                return titles.index(wanted)
    titled = f", or one of {', '.join(map(quoted, header[:12]))}" if header else ""
    raise InputError(
        f"--columns has {quoted(word)}, which is not one column; give 1 to {width}{titled}", path
    )


def leaves_form_open(reading: Reading) -> bool:
    """Whether the user has said nothing of a file's form, so that its content must tell."""
    unsaid = reading.get("format") is None and reading.get("header") is None
    return unsaid and not reading.get("columns")
