"""The arguments with which the hardware commands name a design."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from hwhop.cli.options import given_options
from hwhop.designs.choice import Chosen, choose
from hwhop.spec.kinds import KINDS, kind_named


def _kinds_by_size() -> dict[str, list[str]]:
    kinds: dict[str, list[str]] = {}
    for kind in KINDS:
        for size in fields(kind_named(kind).design):
            kinds.setdefault(size.name, []).append(kind)
    return kinds


def add_design_options(parser: ArgumentParser) -> None:
    parser.add_argument("design", nargs="?", metavar="DESIGN", help="a .hwhop or a design file")
    group = parser.add_argument_group("sizes, in place of DESIGN or to change it")
    group.add_argument("--kind", choices=KINDS, help="the kind of array (default bipolar)")
    for size, kinds in _kinds_by_size().items():
        flag = "--" + size.replace("_", "-")
        group.add_argument(flag, type=int, metavar="N", help="for " + ", ".join(kinds))


def design_keywords(arguments: Namespace) -> dict[str, Any]:
    """The kind and sizes that were given, as keywords for an `api` function."""
    return given_options(arguments, ("kind", *_kinds_by_size()))


def chosen_design(arguments: Namespace) -> Chosen:
    return choose(arguments.design, **design_keywords(arguments))
