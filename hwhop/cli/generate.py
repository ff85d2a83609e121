"""hwhop generate"""

from argparse import ArgumentParser, Namespace

from hwhop.export.api import generate
from hwhop.cli.design_options import add_design_options, design_keywords
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    add_design_options(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="where to write")
    parser.add_argument("--bus", help="write only this wrapper: axi or wishbone")
    parser.add_argument(
        "--no-preload", action="store_true", help="leave a saved network out of the Verilog"
    )


def run(arguments: Namespace) -> Answer:
    return generate(
        arguments.design,
        arguments.output,
        bus=arguments.bus,
        preload=not arguments.no_preload,
        **design_keywords(arguments),
    )
