"""Write commands.md, functions.md and the datasheet's port tables from the code."""

import argparse
import inspect
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import hwhop
from hwhop.catalogue import Command
from hwhop.cli.commands import COMMANDS
from hwhop.cli.flags import add_options
from hwhop.designs.sizes import Sizes
from hwhop.export.port_docs import documented_ports
from hwhop.problems.answer import Answer
from hwhop.problems.options import Running
from hwhop.spec.interface import Interface
from hwhop.spec.options import Option, options_of, shared_options

_MADE = "This page is made from the code by `make docs`."
_SHARED = {"running options": shared_options(Running), "sizes": shared_options(Sizes)}
_INTERFACES = {
    "stream": Interface(name="stream"),
    "axi": Interface(name="registers"),
    "wishbone": Interface(name="registers", bus="wishbone"),
    "link": Interface(name="link"),
}
_PORT_TABLE = re.compile(r"(?s)(?<=<!-- ports: )(\w+) -->.*?(?=<!-- end -->)")


def _table(header: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([f"| {' | '.join(header)} |", "|---" * len(header) + "|", *lines]) * any(lines)


def _own(options: list[Option]) -> tuple[list[Option], str]:
    """Without the shared groups that it has whole, and a sentence that names those."""
    links = []
    for title, shared in _SHARED.items():
        if all(any(each.declared is option.declared for each in options) for option in shared):
            names = {option.name for option in shared}
            options = [option for option in options if option.name not in names]
            links.append(f"the [{title}](#{title.replace(' ', '-')})")
    return options, f" It also takes {' and '.join(links)}." if links else ""


def _flags(options: list[Option]) -> str:
    parser = argparse.ArgumentParser(add_help=False)
    add_options(parser, options)
    rows = []
    for action in parser._actions:
        words = action.metavar or "|".join(action.choices or ()) or action.dest.upper()
        value = "" if action.nargs == 0 else words if isinstance(words, str) else " ".join(words)
        written = f"{', '.join(action.option_strings)} {value}".strip()
        rows.append([f"`{written}`", _sentence((action.help or "").replace("%%", "%"))])
    return _table(["Argument", "Meaning"], rows)


def _keywords(options: list[Option]) -> str:
    def row(option: Option) -> list[str]:
        default, declared = option.parameter.default, option.declared
        text = "; ".join(filter(None, [declared.help, getattr(declared, "python", "")]))
        shown = "" if default is option.parameter.empty else f"={default!r}"
        return [f"`{option.name}{shown}`", _sentence(text)]

    return _table(["Keyword", "Meaning"], map(row, options))


def _sentence(text: str) -> str:
    return re.sub(r"(?<![`\w])--[a-z-]+", r"`\g<0>`", text[:1].upper() + text[1:])


def _command(command: Command) -> list[str]:
    options, shared = _own(options_of(command.function()))
    return [f"## {command.name}", f"{_sentence(command.summary)}.{shared}", _flags(options)]


def _function(name: str, function: Any) -> list[str]:
    options, shared = _own(options_of(function))
    answer = inspect.signature(function).return_annotation
    parts = [
        f"## {name}",
        f"{inspect.getdoc(inspect.unwrap(function))}{shared}",
        _keywords(options),
    ]
    if isinstance(answer, type) and issubclass(answer, Answer):
        classes = answer.__mro__[: answer.__mro__.index(Answer)]
        keys = dict.fromkeys(key for each in classes for key in inspect.get_annotations(each))
        keys.pop("python_only", None)
        parts.append(f"The answer may have {', '.join(f'`{key}`' for key in keys)}.")
    return parts


def _port_table(found: re.Match[str]) -> str:
    design = hwhop.design(neurons=64, weight_bits=4)
    ports = documented_ports(design, _INTERFACES[found[1]].settled(design, preloaded=True))
    if found[1] == "wishbone":  # Its other ports are in the table for AXI4-Lite.
        ports = [port for port in ports if port.name.startswith("wb_")]
    rows = ([f"`{port.name}`", port.direction, str(port.bits), port.meaning] for port in ports)
    return f"{found[1]} -->\n\n{_table(['Port', 'Direction', 'Bits', 'Meaning'], rows)}\n\n"


def pages() -> dict[str, str]:
    commands = ["# Commands", f"Each command takes `--json`, and `--help` prints the same. {_MADE}"]
    commands += [part for command in COMMANDS for part in _command(command)]
    functions = ["# Functions", f"[The Python API](python.md) shows how they fit together. {_MADE}"]
    for name in filter(str.islower, hwhop.__all__):
        functions += _function(name, getattr(hwhop, name))
    for title, shared in _SHARED.items():
        commands += [f"## {title.capitalize()}", _flags(shared)]
        functions += [f"## {title.capitalize()}", _keywords(shared)]
    datasheet = Path(__file__).with_name("datasheet.md").read_text("utf-8")
    return {
        "commands.md": "\n\n".join(filter(None, commands)) + "\n",
        "functions.md": "\n\n".join(filter(None, functions)) + "\n",
        "datasheet.md": _PORT_TABLE.sub(_port_table, datasheet),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, "utf-8")
