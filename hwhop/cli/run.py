"""hwhop run"""

from argparse import ArgumentParser, Namespace

from hwhop.problems.network.api import run as run_source
from hwhop.cli.array_options import add_gain_options
from hwhop.cli.options import add_problem_options, given_options, problem_options
from hwhop.problems.network.files import read_network
from hwhop.problems.saved import is_saved_task
from hwhop.formats.tables import read_table
from hwhop.problems.task import Answer
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .hwhop file, or weights as CSV or .npy")
    parser.add_argument("--starts", metavar="FILE", help="a table with a starting state a row")
    parser.add_argument("--schedule", choices=SCHEDULES)
    parser.add_argument("--restarts", type=int, metavar="N", help="anneals in each run")
    parser.add_argument("-o", "--output", metavar="IMAGE", help="for a saved cellular network")
    own = parser.add_argument_group("for a file of weights")
    own.add_argument("--biases", metavar="FILE", help="one number a neuron")
    own.add_argument("--states", choices=("bipolar", "binary"), help="±1 (default), or 0 and 1")
    own.add_argument("--kind", choices=("bipolar", "graded"), help="the array (default bipolar)")
    add_gain_options(parser.add_argument_group("with --kind graded"))
    add_problem_options(parser)


def run(arguments: Namespace) -> Answer:
    source = arguments.file
    if not is_saved_task(source):
        source = read_network(source, arguments.biases, arguments.states or "bipolar")
    elif arguments.biases or arguments.states or arguments.kind:
        raise InputError("--biases, --states and --kind are for a file of weights; leave them out")
    return run_source(
        source,
        starts=read_table(arguments.starts).values if arguments.starts else None,
        kind=arguments.kind or "bipolar",
        **given_options(arguments, ("schedule", "restarts", "gain", "twin", "output")),
        **problem_options(arguments),
    )
