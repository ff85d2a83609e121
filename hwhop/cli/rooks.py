"""`hwhop rooks`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.rooks.api import rooks
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("size", type=int, metavar="N", help="rooks, and the side of the board")
    add_problem_options(parser)


def run(arguments: Namespace) -> Answer:
    return rooks(arguments.size, **problem_options(arguments))
