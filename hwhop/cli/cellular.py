"""`hwhop cellular`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from hwhop.problems.cellular.api import cellular
from hwhop.cli.options import add_problem_options, problem_options
from hwhop.problems.task import Answer
from hwhop.problems.cellular.templates import TEMPLATES


def _level_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.lower()


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "template", metavar="TEMPLATE", help=f"a template file, or one of {', '.join(TEMPLATES)}"
    )
    parser.add_argument("image", metavar="IMAGE", help="an image, or a table in which 1 is black")
    parser.add_argument("-o", "--output", metavar="OUT", help="write the resulting image")
    own = parser.add_argument_group("in place of the template's own")
    own.add_argument(
        "--boundary",
        type=_level_or_word,
        metavar="KIND",
        help="zero-flux, periodic, or a fixed level from -1 (white, also `fixed`) to 1 (black)",
    )
    own.add_argument(
        "--initial", type=_level_or_word, metavar="LEVEL", help="first state of all cells, or image"
    )
    own.add_argument("--start", metavar="IMAGE", help="take the first states from a second image")
    own.add_argument("--step", type=float, metavar="H", help="the Euler step: 1, 0.5, … 1/128")
    levels = own.add_mutually_exclusive_group()
    levels.add_argument(
        "--binary", action="store_true", default=None, help="see the image in black and white"
    )
    levels.add_argument(
        "--grey", "--gray", dest="binary", action="store_false", help="keep its grey levels"
    )
    add_problem_options(parser, ("weight_bits", "sweeps"), bipolar=False)
    parser.add_argument("--seed", dest="unused", type=int, metavar="N", help="has no effect here")
    parser.add_argument("--steps", dest="sweeps", type=int, metavar="N", help="same as --sweeps")


def run(arguments: Namespace) -> Answer:
    own = ("output", "boundary", "initial", "start", "step", "binary")
    choices = {name: getattr(arguments, name) for name in own}
    answer = cellular(arguments.template, arguments.image, **choices, **problem_options(arguments))
    return replace(answer, values={k: v for k, v in answer.values.items() if k != "image"})
