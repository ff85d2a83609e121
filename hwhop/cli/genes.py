"""`hwhop genes`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.genes.api import genes
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.problems.task import Answer
from hwhop.spec.genes.settings import UPDATES


def numbers(text: str) -> list[float]:
    return [float(word) for word in text.split(",")]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", nargs="?", metavar="FILE", help="BoolNet rules (.bnet), or truth tables")
    add("--random", type=int, nargs=2, metavar=("GENES", "REGULATORS"), help="a Kauffman network")
    add("--bias", type=float, metavar="P", help="the share of 1s in its tables (default 0.5)")
    add("-o", "--output", metavar="FILE.csv", help="write the network as truth tables")
    add("--update", choices=UPDATES, default=UPDATES[0])
    add("--start", metavar="STATE", help="follow only this: 0110, the genes that are on, or levels")
    add(
        "--runs", type=int, metavar="N", help="sample N random starts (default: all, if few enough)"
    )
    add("--sweeps", type=int, metavar="N", help="most steps from each start")
    add("--entries", type=int, metavar="N", help="most attractors, or Glass switches, to record")
    add = parser.add_argument_group("the Glass form (one value, or one for each gene)").add_argument
    add("--decay", type=numbers, metavar="G,...", help="decay rates (default 1)")
    add("--threshold", type=numbers, metavar="T,...", help="default: half the full level")
    add("--time-step", type=float, metavar="DT", help="default: 1/512 of the fastest decay time")
    add_problem_options(parser, tuning=("seed",), bipolar=False)


def run(arguments: Namespace) -> Answer:
    names = ("random", "bias", "output", "update", "start", "entries", "decay", "threshold")
    choices = {name: getattr(arguments, name) for name in (*names, "time_step")}
    return genes(arguments.network, **choices, **problem_options(arguments))
