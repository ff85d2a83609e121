"""The `hwhop` command: it calls a function with the arguments, and prints the answer."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from hwhop.catalogue import Command
from hwhop.cli.commands import COMMANDS
from hwhop.spec.errors import HwhopError, InputError
from hwhop.spec.version import __version__

if TYPE_CHECKING:
    from hwhop.problems.answer import Answer

INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    """Only the `chosen` command gets its flags, since they take importing its code."""
    parser = _Parser(
        prog="hwhop",
        description="Hopfield networks on FPGAs: model, Verilog and board give the same bits.",
        epilog="Exit status: 0 done; 1 no valid answer, or a mismatch; 2 bad input or usage; "
        "3 a tool or the board failed.",
    )
    parser.add_argument("--version", action="version", version=f"hwhop {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for command in COMMANDS:
        summary = command.summary
        own = commands.add_parser(
            command.name, help=summary, description=summary, allow_abbrev=False
        )
        if command.name == chosen:
            from hwhop.cli.flags import add_options
            from hwhop.spec.options import options_of

            options = options_of(command.function())
            add_options(own, [option for option in options if option.name not in command.without])
            own.add_argument("--json", action="store_true", help="print one JSON object")
            own.set_defaults(command=command)
    return parser


def _call(command: Command, json: bool, **arguments: Any) -> "Answer | None":
    """A function that takes `as_json` prints for itself, and returns None."""
    from hwhop.cli.terminal import ProgressLine
    from hwhop.spec.options import options_of

    function = command.function()
    taken = {option.name for option in options_of(function)}
    if "progress" in taken:
        arguments["progress"] = ProgressLine(command.progress_unit)
    if "as_json" in taken:
        arguments["as_json"] = json
    answer: Answer | None = function(**arguments)
    return answer


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    as_json = "--json" in words
    try:
        arguments = _parser(words[0] if words else None).parse_args(words)
        from hwhop.cli.terminal import messages_on_stderr, print_answer

        with messages_on_stderr():
            answer = _call(**vars(arguments))
        if answer is None:
            return 0
        print_answer(answer, as_json)
        return 0 if answer.ok else answer.failure_status
    except HwhopError as error:
        return _fail(str(error), error.exit_status, as_json)
    except MemoryError:
        return _fail(
            "out of memory; use a smaller problem or fewer runs", InputError.exit_status, as_json
        )
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED, as_json)
    except BrokenPipeError:
        # The reader has gone; keep the interpreter's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return _fail(str(error), HwhopError.exit_status, as_json)


def _fail(message: str, status: int, as_json: bool) -> int:
    print(f"hwhop: error: {message}", file=sys.stderr)
    if as_json:
        print(json.dumps({"error": message}))
    return status
