"""`hwhop logic`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.logic.api import LEARNING, logic
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "formula", metavar="FILE", help="clauses such as `a :- b, c.`, or DIMACS CNF"
    )
    parser.add_argument(
        "--learning",
        choices=LEARNING,
        help="weights from the clauses' costs (the default), or from events that obey them",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--events", metavar="FILE.csv", help="learn from these events")
    source.add_argument(
        "--draws", type=int, metavar="N", help="learn from N random events for each clause"
    )
    parser.add_argument("--weights", action="store_true", help="show the weights too")
    parser.add_argument("--restarts", type=int, metavar="N", help="most anneals in a run")
    parser.add_argument(
        "--rounds", type=int, metavar="N", help="most retries with the failing clauses weighted up"
    )
    add_problem_options(parser, bipolar=False)


def run(arguments: Namespace) -> Answer:
    names = ("learning", "events", "draws", "weights", "restarts", "rounds")
    choices = {name: getattr(arguments, name) for name in names}
    return logic(arguments.formula, **choices, **problem_options(arguments))
