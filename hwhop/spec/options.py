"""Options are declared once, in a public function's signature.

`seed: Annotated[int, Flag("seed of the random numbers", "N")] = 0` gives editors the type, `help()`
the sentence and the command its `--seed`. Options that many functions share are the keys of a
`TypedDict`, which they take as `**shared: Unpack[...]`.
"""

import difflib
import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from inspect import Parameter
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

from hwhop.spec.errors import InputError

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


@dataclass(frozen=True)
class Keyword:
    """An option that only Python has."""

    help: str


@dataclass(frozen=True)
class Argument(Keyword):
    """A positional argument of the command. `python` says what else the function accepts."""

    metavar: str
    _: KW_ONLY
    python: str = ""
    many: bool = False
    optional: bool = False


@dataclass(frozen=True)
class Flag(Keyword):
    """`--the-name`, or `names`. Its value is read by `parse`, or else according to its type."""

    metavar: str | tuple[str, ...] | None = None
    _: KW_ONLY
    python: str = ""
    names: tuple[str, ...] = ()
    group: str | None = None
    parse: Callable[[str], Any] | None = None
    repeated: bool = False
    opposite: "Flag | None" = None
    """For a switch: the flag that sets it to false."""
    default: Any = None
    """For a key of a `TypedDict`, which has nowhere else to state one."""


@dataclass(frozen=True)
class Option:
    """A parameter with its plain type, and what is declared of it."""

    parameter: Parameter
    declared: Keyword

    @property
    def name(self) -> str:
        return self.parameter.name


class UnknownKeywordError(InputError, TypeError):
    """A `TypeError`, as Python's own complaint would be."""


def options_of(function: Callable[..., Any]) -> list[Option]:
    """Every option of `function`, the shared ones included."""
    options = []
    for parameter in inspect.signature(inspect.unwrap(function)).parameters.values():
        if parameter.kind is Parameter.VAR_KEYWORD:
            options += shared_options(*get_args(parameter.annotation))
        else:
            options.append(_option(parameter))
    return options


def shared_options(shared: type) -> list[Option]:
    """The keys of a `TypedDict`."""
    options = []
    for name, hint in get_type_hints(shared, include_extras=True).items():
        default = getattr(get_args(hint)[-1], "default", None)
        parameter = Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=hint)
        options.append(_option(parameter))
    return options


def _option(parameter: Parameter) -> Option:
    if get_origin(parameter.annotation) is not Annotated:
        return Option(parameter, Keyword(""))
    plain, *_, declared = get_args(parameter.annotation)
    return Option(parameter.replace(annotation=plain), declared)


def public(function: FunctionT) -> FunctionT:
    """Show every option in the signature and the docstring, and catch misspelt ones."""
    options = options_of(function)
    names = [option.name for option in options if option.name != "self"]

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for keyword in keywords:
            if keyword not in names:
                raise unknown_keyword(f"hwhop.{function.__qualname__}()", keyword, names)
        return function(*arguments, **keywords)

    signature = inspect.signature(function).replace(parameters=[o.parameter for o in options])
    checked.__signature__ = signature  # type: ignore[attr-defined]
    checked.__doc__ = "\n".join([inspect.getdoc(function) or "", *_argument_lines(options)])
    return cast(FunctionT, checked)


def unknown_keyword(caller: str, keyword: str, names: list[str]) -> UnknownKeywordError:
    nearest = difflib.get_close_matches(keyword, names, 1)
    cure = f"did you mean {nearest[0]!r}?" if nearest else f"it takes {', '.join(names)}"
    return UnknownKeywordError(f"{caller} has no keyword {keyword!r}; {cure}")


def _argument_lines(options: list[Option]) -> list[str]:
    lines = []
    for option in options:
        if option.declared.help:
            text = option.declared.help
            if isinstance(option.declared, Argument | Flag) and option.declared.python:
                text += f"; {option.declared.python}"
            lines += textwrap.wrap(
                f"{option.name}: {text}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8
            )
    return ["", "Args:", *lines] if lines else []


def given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are not None. None stands for the default."""
    return {name: value for name, value in keywords.items() if value is not None}


def refuse(keywords: Mapping[str, Any], reason: str) -> None:
    """Refuse the first of `keywords` that was given. `reason` follows its name."""
    for name, value in keywords.items():
        if value is not None and value is not False:
            raise InputError(f"{name.replace('_', '-')} {reason}")
