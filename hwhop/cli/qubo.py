"""`hwhop qubo`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.qubo.api import qubo
from hwhop.cli.quadratic_options import add_quadratic_options, quadratic_options
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "matrix", metavar="FILE", help="a qbsolv file, a Biq Mac .sparse file, or Q as CSV or .npy"
    )
    parser.add_argument("--maximize", action="store_true", help="seek the greatest value")
    add_quadratic_options(parser)


def run(arguments: Namespace) -> Answer:
    return qubo(arguments.matrix, maximize=arguments.maximize, **quadratic_options(arguments))
