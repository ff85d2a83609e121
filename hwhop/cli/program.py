"""hwhop program"""

from argparse import ArgumentParser, Namespace

from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder that `hwhop build` wrote")
    parser.add_argument("--flash", action="store_true", help="keep it when the power is off")
    parser.add_argument(
        "--loader-board", metavar="NAME", help="openFPGALoader's name for a board not listed"
    )


def run(arguments: Namespace) -> Answer:
    from hwhop.fpga.program import program

    loaded = program(arguments.folder, flash=arguments.flash, loader_board=arguments.loader_board)
    return Answer({"bitstream": str(loaded)}, f"loaded {loaded}")
