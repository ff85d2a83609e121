"""Compares the model and the Verilog on random designs of every kind and interface.

Each finished design is a line of FOLDER/journal.jsonl, so the command goes on where it stopped.
A mismatch is shrunk to a small saved file in FOLDER, with the Python call that shows it.
"""

import argparse
import json
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from soak_designs import PAIRS, SORTS, random_core, widened
from timing import print_table

from hwhop.problems.network.problem import RawProblem
from hwhop.problems.saved import save_task
from hwhop.problems.task import Task
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.interface import INTERFACES, Interface
from hwhop.spec.job import AnyJob
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.cases import Case, sample_cases
from hwhop.verification.cores import check_cases

CASES = 16


def soak(
    design: Design, interface: Interface, verilog: str, width: int, seed: int, folder: Path
) -> dict[str, Any]:
    """`width` is the number of runs in a job."""
    rng = np.random.default_rng(seed)
    cases = [
        case if case.learnt else Case.of(case.name, widened(case.job, width, rng))
        for case in sample_cases(design, CASES, seed, interface)
    ]
    report = check_cases(design, verilog, cases, interface=interface)
    entry: dict[str, Any] = {"runs": report.runs, "mismatches": report.divergences}
    entry["spare_clocks"] = max(report.spare_clocks, default=None)

    def differs(job: AnyJob) -> bool:
        found = check_cases(design, verilog, [Case.of("shrunk", job)], interface=interface)
        return any(divergence.startswith("shrunk") for divergence in found.divergences)

    jobs = (case.job for case in cases if report.divergences and not case.learnt)
    if (faulty := next(filter(differs, jobs), None)) is not None:
        path = folder / f"mismatch-{seed}.hwhop"
        save_task(Task(shrunk(faulty, differs), RawProblem()), path)
        entry["shown_by"] = _verify_call(path, design, interface)
    return entry


def shrunk(job: AnyJob, differs: Callable[[AnyJob], bool]) -> AnyJob:
    while (smaller := next(filter(differs, _smaller(job)), None)) is not None:
        job = smaller
    return job


def _smaller(job: AnyJob) -> Iterator[AnyJob]:
    """Half of the runs, or shorter ones."""
    if job.runs > 1:
        yield from (job.part(0, job.runs // 2), job.part(job.runs // 2, job.runs))
    for name in ("restarts", "sweeps", "steps", "settle"):
        if value := getattr(job.settings, name, 0):
            with suppress(InputError, TypeError):  # Not every kind lets each of these fall.
                yield replace(job, settings=replace(job.settings, **{name: value // 2}))


def _verify_call(path: Path, design: Design, interface: Interface) -> str:
    ports = {key.replace("name", "interface"): value for key, value in asdict(interface).items()}
    options = ", ".join(f"{key}={value!r}" for key, value in (design.sizes | ports).items())
    return f"hwhop.verify({str(path)!r}, preload=False, {options})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument(
        "--designs", type=int, default=10, help="of each kind and interface (default %(default)s)"
    )
    parser.add_argument("--kinds", nargs="+", choices=SORTS, default=SORTS)
    parser.add_argument("--interfaces", nargs="+", choices=INTERFACES, default=INTERFACES)
    parser.add_argument("--width", type=int, default=512, help="runs a job (default %(default)s)")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    journal = arguments.folder / "journal.jsonl"
    done = {}
    for line in journal.read_text().splitlines() if journal.exists() else []:
        with suppress(ValueError):  # A line that an interruption cut short is done again.
            entry = json.loads(line)
            done[entry["seed"]] = entry

    entries = []
    for number, (kind, name) in product(range(arguments.designs), PAIRS):
        if kind not in arguments.kinds or name not in arguments.interfaces:
            continue
        seed = zlib.crc32(f"{arguments.seed} {number} {kind} {name}".encode())
        if seed not in done:
            design, interface = random_core(kind, name, np.random.default_rng(seed))
            verilog = core_verilog(design, interface=interface)
            done[seed] = {
                "seed": seed,
                "sort": kind,
                "design": design.described(),
                "interface": name,
            }
            done[seed] |= soak(design, interface, verilog, arguments.width, seed, arguments.folder)
            with journal.open("a") as file:
                file.write("\n" + json.dumps(done[seed]))
            print(f"{design}, {interface}: {done[seed]['runs']:,} runs", file=sys.stderr)
        entries.append(done[seed])
    _print_totals(entries)
    return int(any(entry["mismatches"] for entry in entries))


def _print_totals(entries: list[dict[str, Any]]) -> None:
    totals: dict[str, Counter[str]] = {}
    for entry in entries:
        counts = {entry["interface"]: 1, "runs": entry["runs"], "wrong": len(entry["mismatches"])}
        for name in (entry["sort"], "~all"):
            totals.setdefault(name, Counter()).update(counts)
        for line in [*entry["mismatches"][:1], *filter(None, [entry.get("shown_by")])]:
            print(f"seed {entry['seed']}: {line}")
    columns = ("link", "registers", "stream", "runs", "wrong")
    print_table(
        ["Kind", "Link designs", "Register designs", "Stream designs", "Runs", "Mismatches"],
        [
            [name.lstrip("~"), *(f"{totals[name][column]:,}" for column in columns)]
            for name in sorted(totals)
        ],
    )
    if spare := [entry["spare_clocks"] for entry in entries if entry["spare_clocks"] is not None]:
        print(
            f"\nA stream with all lanes took up to N + 3 × (flips + sweeps) + {max(spare)} clocks."
        )


if __name__ == "__main__":
    sys.exit(main())
