"""`hwhop tsp`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.tsp.api import METHODS, evaluate_tour, tsp
from hwhop.cli.array_options import add_graded_options, array_options
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.problems.task import Answer
from hwhop.spec.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "cities", metavar="FILE", help="a TSPLIB file, or a table of coordinates or distances"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="anneal bipolar neurons (the default), or relax graded ones",
    )
    parser.add_argument(
        "--penalty",
        type=float,
        metavar="P",
        help="higher gives more valid tours, and lower shorter ones (default: found by trial)",
    )
    parser.add_argument("-o", "--output", metavar="FILE.tour", help="write the tour for TSPLIB")
    known = parser.add_mutually_exclusive_group()
    known.add_argument("--compare", metavar="TOUR", help="measure the tour against this one")
    known.add_argument("--evaluate", metavar="TOUR", help="only give the length of this tour")
    add_problem_options(parser)
    add_graded_options(parser)


def run(arguments: Namespace) -> Answer:
    if arguments.evaluate is not None:
        if arguments.save or arguments.output:
            raise InputError("--evaluate runs no network; leave out --save and --output")
        return evaluate_tour(arguments.cities, arguments.evaluate, arguments.plot)
    choices = {
        name: getattr(arguments, name) for name in ("method", "penalty", "compare", "output")
    }
    return tsp(
        arguments.cities, **choices, **array_options(arguments), **problem_options(arguments)
    )
