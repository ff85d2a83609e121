"""A command's arguments, made from the options that its function declares."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from inspect import Parameter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from hwhop.spec.errors import InputError
from hwhop.spec.options import Argument, Flag, Option


def add_options(parser: ArgumentParser, options: list[Option]) -> None:
    """A flag that is not given stays out of the result, so the function's own default holds."""
    groups: dict[str | None, Any] = {None: parser}
    for option in options:
        if isinstance(declared := option.declared, Argument):
            parser.add_argument(
                option.name,
                metavar=declared.metavar,
                help=_escaped(declared.help),
                nargs=_word_count(declared),
                type=_word_type(option),
            )
        elif isinstance(declared, Flag):
            if declared.group not in groups:
                groups[declared.group] = parser.add_argument_group(declared.group)
            add = _add_switch if _alternatives(option) == [bool] else _add_value
            add(groups[declared.group], option, declared)


def _word_count(argument: Argument) -> str | None:
    if argument.many:
        return "+"
    return "?" if argument.optional else None


def _add_switch(group: Any, option: Option, flag: Flag) -> None:
    shared: dict[str, Any] = {"dest": option.name, "default": SUPPRESS}
    names, summary = _names(option, flag), _escaped(flag.help)
    if option.parameter.default is True:
        negated = [f"--no-{name.removeprefix('--')}" for name in names]
        group.add_argument(*negated, action="store_false", help=f"do not {summary}", **shared)
        return
    if opposite := flag.opposite:
        group = group.add_mutually_exclusive_group()
        group.add_argument(*opposite.names, action="store_false", help=opposite.help, **shared)
    group.add_argument(*names, action="store_true", help=summary, **shared)


def _add_value(group: Any, option: Option, flag: Flag) -> None:
    default = option.parameter.default
    literals = [get_args(each) for each in _alternatives(option) if get_origin(each) is Literal]
    stated = "" if default is None or default is Parameter.empty else f" (default {default})"
    group.add_argument(
        *_names(option, flag),
        dest=option.name,
        action="append" if flag.repeated else "store",
        metavar=flag.metavar,
        nargs=len(flag.metavar) if isinstance(flag.metavar, tuple) else None,
        type=_reported(flag.parse) if flag.parse else _word_type(option),
        choices=[choice for choices in literals for choice in choices] or None,
        required=default is Parameter.empty,
        default=SUPPRESS,
        help=_escaped(flag.help + stated),
    )


def _names(option: Option, flag: Flag) -> tuple[str, ...]:
    return flag.names or ("--" + option.name.replace("_", "-"),)


def _alternatives(option: Option) -> list[Any]:
    """The types that one word may stand for: no None, and the items of a tuple or a list."""

    def opened(hint: Any) -> list[Any]:
        if get_origin(hint) in (Union, UnionType, tuple, list):
            return [part for inner in get_args(hint) for part in opened(inner)]
        return [] if hint is NoneType else [hint]

    return list(dict.fromkeys(opened(option.parameter.annotation)))


def _word_type(option: Option) -> Callable[[str], Any]:
    alternatives = _alternatives(option)
    return alternatives[0] if alternatives in ([int], [float]) else str


def _reported(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """`parse`, raising the only class of error whose message argparse shows."""

    def parsed(word: str) -> Any:
        try:
            return parse(word)
        except InputError as error:
            raise ArgumentTypeError(str(error)) from None

    return parsed


def _escaped(summary: str) -> str:
    return summary.replace("%", "%%")
