"""`hwhop maxcut`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.maxcut.api import maxcut
from hwhop.cli.quadratic_options import add_quadratic_options, quadratic_options
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "graph", metavar="FILE", help="an edge list (Gset, Biq Mac, DIMACS or CSV) or a matrix"
    )
    add_quadratic_options(parser)


def run(arguments: Namespace) -> Answer:
    return maxcut(arguments.graph, **quadratic_options(arguments))
