"""The options that `recall` and `analyze` share."""

import re
from argparse import ArgumentParser, ArgumentTypeError

from hwhop.problems.recall.learning import RULES
from hwhop.spec.bipolar.settings import SCHEDULES


def add_pattern_options(parser: ArgumentParser, rule: str, schedule: str) -> None:
    """`rule` and `schedule` are the defaults to name in the help."""
    parser.add_argument("--rule", choices=RULES, help=f"how to learn (default {rule})")
    parser.add_argument(
        "--schedule", choices=SCHEDULES, help=f"the order of updates (default {schedule})"
    )
    parser.add_argument(
        "--shape",
        type=_shape,
        metavar="HxW",
        help="the size of a pattern, where a table could be one picture or a pattern a row",
    )


def _shape(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d{1,9}([x×,]\d{1,9})?", text, re.IGNORECASE):
        raise ArgumentTypeError(f"give rows and columns, such as 8x8, or a length, not {text!r}")
    return tuple(map(int, re.findall(r"\d+", text)))
