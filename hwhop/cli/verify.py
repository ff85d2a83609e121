"""hwhop verify"""

from argparse import ArgumentParser, Namespace

from hwhop.export.api import DEFAULT_CASES, DEFAULT_SLOW_CASES, verify
from hwhop.cli.design_options import add_design_options, design_keywords
from hwhop.cli.options import add_port_options
from hwhop.cli.terminal import ProgressLine
from hwhop.toolchain.cosim import SIMULATORS
from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    add_design_options(parser)
    parser.add_argument("--verilog", metavar="FILE", help="check this file, not fresh Verilog")
    parser.add_argument("--simulator", choices=SIMULATORS, default=SIMULATORS[0])
    add_port_options(parser)
    parser.add_argument(
        "--cases",
        type=int,
        metavar="N",
        help=f"random networks ({DEFAULT_CASES}; {DEFAULT_SLOW_CASES} on Icarus or a board)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seed of those networks")
    parser.add_argument(
        "--waveform", metavar="FILE.vcd", help="write all signals, up to the first mismatch"
    )


def run(arguments: Namespace) -> Answer:
    names = ("verilog", "simulator", "port", "baud", "cases", "seed", "waveform")
    options = {name: getattr(arguments, name) for name in names} | design_keywords(arguments)
    return verify(arguments.design, progress=ProgressLine("cases"), **options)
