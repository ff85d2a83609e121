"""hwhop demo"""

from argparse import ArgumentParser, Namespace

from hwhop.verification.demo import demo
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seed (default 0)")


def run(arguments: Namespace) -> Answer:
    return demo(arguments.seed)
