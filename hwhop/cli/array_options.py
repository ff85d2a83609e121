"""The options that move `hwhop tsp` to the graded array and `hwhop recall` to a local network."""

from argparse import ArgumentParser, Namespace
from typing import Any

from hwhop.cli.options import given_options
from hwhop.problems.tsp.graded import ENERGIES
from hwhop.problems.recall.local import DILUTIONS


def add_graded_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("with --method graded (--sweeps then counts Euler steps)")
    group.add_argument(
        "--energy", choices=ENERGIES, help=f"the energy function (default {ENERGIES[0]})"
    )
    add_gain_options(group)


def add_gain_options(group: Any) -> None:
    group.add_argument(
        "--gain",
        type=float,
        nargs=2,
        metavar=("FIRST", "LAST"),
        help="the neurons' gain at the start and at the end (default: from the weights)",
    )
    group.add_argument(
        "--twin",
        action="store_true",
        default=None,
        help="repeat the runs in floating point, to show what the fixed point costs",
    )


def add_local_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("fewer connections")
    group.add_argument(
        "--radius", type=int, metavar="R", help="connect only neurons within R rows and columns"
    )
    group.add_argument(
        "--keep", type=float, metavar="FRACTION", help="keep this share of a full network's weights"
    )
    group.add_argument(
        "--dilute", choices=DILUTIONS, help=f"which weights --keep keeps (default {DILUTIONS[0]})"
    )


def array_options(arguments: Namespace) -> dict[str, Any]:
    """Those of the options above that were given, as keywords."""
    names = ("energy", "gain", "twin", "radius", "keep", "dilute")
    return given_options(arguments, names)
