"""`hwhop reproduce`."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from hwhop.studies.reproduce import TOPICS

if TYPE_CHECKING:
    from hwhop.problems.task import Answer


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", default="hwhop-report.html", metavar="FILE", help="default %(default)s")
    add("--topic", action="append", choices=TOPICS, help="only this one; may be repeated")
    add("--no-verilog", action="store_true", help="skip the samples on the Verilog")


def run(arguments: Namespace) -> "Answer":
    from hwhop.studies.reproduce.page import reproduce

    return reproduce(arguments.output, arguments.topic or TOPICS, verilog=not arguments.no_verilog)
