"""`hwhop explore`."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from hwhop.studies.exploration.api import DEFAULT_BOARD, DEFAULT_QUALITY, PLACINGS, explore
from hwhop.cli.terminal import ProgressLine
from hwhop.problems.task import Answer

_OPTIONS = (
    *("board", "weight_bits", "lanes", "quality", "seconds", "place", "simulate", "fresh"),
    *("scheduler", "threads", "plot", "output", "save"),
)


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for item in text.split(","):
        span = re.fullmatch(r"\s*(\d{1,4})(?:-(\d{1,4}))?\s*", item)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise ArgumentTypeError(f"give numbers such as 2,4,8 or 2-8, not {text!r}")
        numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
    return numbers


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE.hwhop", help="a network from --save")
    add("--board", default=DEFAULT_BOARD, help=f"default {DEFAULT_BOARD}")
    add(
        "--weight-bits",
        type=_numbers,
        metavar="LIST",
        help="such as 2,4,8 or 2-8 (default: up to the file's)",
    )
    add("--lanes", type=_numbers, metavar="LIST", help="default: about 1,4,16,64,256 and all")
    add(
        "--quality",
        type=float,
        default=DEFAULT_QUALITY,
        metavar="Q",
        help=f"the share of the best score to keep (default {DEFAULT_QUALITY})",
    )
    add("--seconds", type=float, metavar="S", help="the longest that a run may take")
    add(
        "--place",
        choices=PLACINGS,
        default=PLACINGS[0],
        help="designs to place and route, for real area and Fmax; minutes each (default none)",
    )
    add("--simulate", action="store_true", help="count clocks on the Verilog; seconds each")
    add("--fresh", action="store_true", help="do not use the results kept from earlier")
    add("--scheduler", metavar="ADDRESS", help="share the jobs out through this Dask scheduler")
    add(
        "--threads", type=int, metavar="N", help="jobs at once on this machine (default: all cores)"
    )
    add("--plot", metavar="FILE", help="draw the points as PNG, SVG or PDF")
    add("-o", "--output", metavar="FILE.csv", help="write the points as a table")
    add("--save", metavar="FILE.hwhop", help="save the network at the smallest design's bits")


def run(arguments: Namespace) -> Answer:
    options = {name: getattr(arguments, name) for name in _OPTIONS}
    return explore(arguments.file, progress=ProgressLine("jobs"), **options)
