"""Runs the benchmarks that the manual names, and puts their tables in place of the old ones.

A page shows a command in a console block. Its tables are those from there to the next heading or
console block. Sentences that speak of the figures are left for you to check.
"""

import argparse
import re
import shlex
import subprocess
import sys

from timing import ROOT

from hwhop.formats.atomic import write_file

_MEASUREMENT = re.compile(
    r"(?ms)^```console\n\$ python (?P<command>benchmarks/[^\n]+)\n```\n.*?(?=^#|^```console|\Z)"
)
_TABLE = re.compile(r"(?m)(?:^\|.*\n)+")


def commands_of(page: str) -> list[str]:
    """Those that have tables."""
    return [found["command"] for found in _MEASUREMENT.finditer(page) if _TABLE.search(found[0])]


def renewed(page: str, command: str, output: str) -> str:
    def with_new_tables(found: re.Match[str]) -> str:
        if found["command"] != command:
            return found[0]
        old, new = _TABLE.findall(found[0]), _TABLE.findall(output)
        if len(old) != len(new):
            raise SystemExit(f"{command} printed {len(new)} tables, and the page has {len(old)}")
        return _TABLE.sub(lambda _: new.pop(0), found[0])

    return _MEASUREMENT.sub(with_new_tables, page)


def run(command: str) -> str:
    print(f"$ python {command}", flush=True)
    arguments = [sys.executable, *shlex.split(command)]
    done = subprocess.run(arguments, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8")
    print(done.stdout, flush=True)
    if done.returncode:
        raise SystemExit(f"{command} failed, so its tables are left as they were")
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only commands that hold one (default: all)")
    words = parser.parse_args().words
    for path in sorted((ROOT / "docs").glob("*.md")):
        for command in commands_of(path.read_text("utf-8")):
            if not words or any(word in command for word in words):
                output = run(command)
                write_file(path, renewed(path.read_text("utf-8"), command, output))


if __name__ == "__main__":
    main()
