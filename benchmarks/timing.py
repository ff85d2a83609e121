"""What the benchmark scripts share. Import it before NumPy, so that peers keep to one thread."""

import argparse
import math
import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

for _pool in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{_pool}_NUM_THREADS"] = "1"

ROOT = Path(__file__).resolve().parent.parent

Rows = Iterator[Sequence[Any]]


class Timing(NamedTuple):
    seconds: float
    result: Any


def timed(
    work: Callable[[], Any], repeats: int = 3, *, warm: bool = True, wall: bool = False
) -> Timing:
    """The least CPU time (or `wall` time) of `repeats` calls, after one that is not timed."""
    clock = time.perf_counter if wall else time.process_time
    if warm:
        work()
    least, result = math.inf, None
    for _ in range(repeats):
        started = clock()
        result = work()
        least = min(least, clock() - started)
    return Timing(least, result)


def duration(seconds: float) -> str:
    """Three digits and a unit."""
    if not math.isfinite(seconds):
        return "never"
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)):
        if seconds >= size or unit == "ns":
            break
    value = seconds / size
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:#.3g} {unit}"


def ratio(slower: float, faster: float) -> str:
    times = slower / faster
    return f"{times:,.0f}×" if times >= 20 else f"{times:.1f}×"


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A Markdown table, printed row by row as `rows` yields them."""
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        line = "| " + " | ".join(map(str, row)) + " |"
        print(re.sub(r"(?<=[ (])-(?=\d)", "−", line), flush=True)


def command_line(description: str | None) -> argparse.ArgumentParser:
    """A parser that has `--data`, the folder of public benchmark files."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data", type=Path, default=ROOT.parent / "shared" / "data", help="default: ../shared/data"
    )
    return parser


def print_tables(
    parser: argparse.ArgumentParser, *printers: Callable[[argparse.Namespace], None]
) -> None:
    """Parse the command line, and call the printers that `--tables` names, or all of them."""
    named = {printer.__name__: printer for printer in printers}
    parser.add_argument("--tables", nargs="+", choices=named, default=list(named))
    options = parser.parse_args()
    print_machine()
    for name in options.tables:
        named[name](options)


def print_machine() -> None:
    cpu = Path("/proc/cpuinfo")
    lines = cpu.read_text().splitlines() if cpu.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    name = names[0] if names else platform.processor() or platform.machine()
    print(f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}")
