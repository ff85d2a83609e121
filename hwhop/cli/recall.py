"""`hwhop recall`."""

from argparse import ArgumentParser, Namespace

from hwhop.problems.recall.api import recall
from hwhop.cli.array_options import add_local_options, array_options
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.cli.pattern_options import add_pattern_options
from hwhop.problems.recall.learning import DEFAULT_RULE
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "patterns",
        nargs="+",
        metavar="PATTERN",
        help="images, text, CSV or .npy files, folders of them, or a saved .hwhop memory to add to",
    )
    parser.add_argument(
        "--cue",
        action="append",
        metavar="FILE",
        help="a file or folder of cues; may be repeated (default: the patterns themselves)",
    )
    parser.add_argument(
        "--noise",
        type=float,
        default=0,
        metavar="SHARE",
        help="flip this share of each cue, 0 to 1",
    )
    add_pattern_options(parser, DEFAULT_RULE, "sequential")
    parser.add_argument(
        "-o", "--output", metavar="IMAGE", help="write the first result as an image"
    )
    add_problem_options(parser)
    add_local_options(parser)


def run(arguments: Namespace) -> Answer:
    own = ("rule", "schedule", "noise", "shape", "output")
    choices = {name: getattr(arguments, name) for name in own} | array_options(arguments)
    return recall(arguments.patterns, arguments.cue, **choices, **problem_options(arguments))
