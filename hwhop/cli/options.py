"""The options that the problem commands share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from hwhop.cli.terminal import ProgressLine
from hwhop.backends.choice import BACKENDS
from hwhop.spec.keywords import given

_TUNING = {
    "seed": ("N", "seed of the random numbers (default 0)"),
    "weight_bits": ("B", "bits in a weight, 2 to 16"),
    "runs": ("N", "independent runs"),
    "sweeps": ("N", "sweeps in a run"),
}


def add_port_options(parser: Any) -> None:
    parser.add_argument("--port", metavar="URL", help="the board's serial port or pyserial URL")
    parser.add_argument("--baud", type=int, metavar="N", help="its baud rate (default: find it)")


def add_problem_options(
    parser: ArgumentParser, tuning: tuple[str, ...] = tuple(_TUNING), *, bipolar: bool = True
) -> None:
    """`tuning` names those of seed, weight_bits, runs and sweeps that make sense here."""
    for name in tuning:
        metavar, summary = _TUNING[name]
        parser.add_argument("--" + name.replace("_", "-"), type=int, metavar=metavar, help=summary)
    parser.add_argument("--plot", metavar="FILE", help="draw the answer as PNG, SVG or PDF")
    parser.add_argument("--save", metavar="FILE.hwhop", help="save the network and its settings")
    if bipolar:
        summary = "add the energy after each sweep to the JSON"
        parser.add_argument("--energy-trace", action="store_true", help=summary)
    where = parser.add_argument_group("where to run (none of these changes the answer)")
    where.add_argument("--backend", choices=BACKENDS, default="model")
    add_port_options(where)
    where.add_argument("--lanes", type=int, metavar="L", help="lanes of the simulated design")
    where.add_argument("--threads", type=int, metavar="N", help="threads (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="spread runs over this Dask cluster")


def problem_options(arguments: Namespace) -> dict[str, Any]:
    """Those of the shared options that were given, as keywords for an `api` function."""
    names = (*_TUNING, "plot", "save", "backend", "port", "baud", "lanes", "threads")
    names += ("scheduler", "energy_trace")
    return given_options(arguments, names) | {"progress": ProgressLine()}


def given_options(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return given({name: getattr(arguments, name, None) for name in names})
