"""`hwhop analyze`."""

from argparse import ArgumentParser, Namespace

from hwhop.studies.analysis.api import DEFAULTS, MOST_LISTED, analyze
from hwhop.cli.pattern_options import add_pattern_options
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("source", nargs="+", metavar="FILE", help="patterns, as for recall, or a saved .hwhop file")
    add_pattern_options(parser, DEFAULTS.rule, DEFAULTS.schedule)
    add("--states", choices=("bipolar", "binary"), help="neurons are ±1 (the default), or 0 and 1")
    add("--weight-bits", type=int, metavar="B", help="bits in a weight, 2 to 16")
    add("--samples", type=int, metavar="N", help="start from N random states, not from all")
    add("--listed", type=int, default=MOST_LISTED, metavar="N", help="attractors in the JSON list")
    add("--no-curves", dest="curves", action="store_false", help="skip capacity and noise curves")
    add("--seed", type=int, default=0, metavar="N", help="seed of the random numbers (default 0)")
    add("--plot", metavar="FILE", help="draw basins and curves as PNG, SVG or PDF")


def run(arguments: Namespace) -> Answer:
    return analyze(**{k: v for k, v in vars(arguments).items() if k not in ("command", "json")})
