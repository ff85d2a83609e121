"""hwhop build"""

from argparse import ArgumentParser, Namespace

from hwhop.fpga.api import build
from hwhop.cli.design_options import add_design_options, design_keywords
from hwhop.fpga.boards import BOARDS
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    add_design_options(parser)
    names = ", ".join(board.name for board in BOARDS)
    parser.add_argument("--board", help=f"{names}, or a class name from amaranth-boards")
    parser.add_argument("-o", "--output", metavar="DIR", help="the folder for the bitstream")
    parser.add_argument(
        "--clock", type=float, metavar="MHZ", help="default: the board's, lowered if timing fails"
    )
    parser.add_argument("--baud", type=int, metavar="N", help="default: the fastest that works")
    parser.add_argument(
        "--estimate", action="store_true", help="only estimate the size, which takes seconds"
    )


def run(arguments: Namespace) -> Answer:
    options = {name: getattr(arguments, name) for name in ("board", "clock", "baud", "estimate")}
    return build(arguments.design, arguments.output, **options, **design_keywords(arguments))
