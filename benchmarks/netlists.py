"""Checks synthesised iCE40 netlists against the model, through the UART. Each takes minutes.

Synthesis moves registers and adders into DSP blocks, and has been seen to do so wrongly. The
netlist runs on Yosys's models of the iCE40's cells, SPRAM and DSP blocks included.
"""

import timing  # isort: skip

import sys
import tempfile
from pathlib import Path

from annealers import graph_named

from hwhop.backends.driver import Driver
from hwhop.designs.choice import choose
from hwhop.fpga.bitstream import build_in_time
from hwhop.fpga.boards import board_named
from hwhop.problems.ising.arrays import sparse_job
from hwhop.spec.design import Design
from hwhop.spec.graded import GradedDesign
from hwhop.verification.board import check_board
from hwhop.verification.cases import Case, Report, sample_cases

sys.path.insert(0, str(timing.ROOT))
from tests.fpga.netlist import netlist_board

KINDS = ("cellular", "graded", "sparse")
RANDOM_CASES = 8
GRAPH, SWEEPS = "G14", 64


def design_and_clock(kind: str) -> tuple[Design, float | None]:
    if kind == "graded":  # boards/ has no graded design that fits the iCEBreaker.
        return GradedDesign(neurons=36, weight_bits=12, lanes=6), None
    chosen = choose(timing.ROOT / "boards" / f"icebreaker-{kind}.toml")
    return chosen.design, chosen.build["clock"]


def cases_for(design: Design, data: Path) -> list[Case]:
    """The sparse array gets one graph, since a random case that fills its memory is far slower."""
    if design.kind != "sparse":
        return sample_cases(design, RANDOM_CASES, seed=0)
    task = graph_named(GRAPH, data).task(runs=design.batch_size, sweeps=SWEEPS)
    return [Case.of(GRAPH, sparse_job(task.job), trace=False)]


def checked(kind: str, data: Path) -> Report:
    design, mhz = design_and_clock(kind)
    build = build_in_time(design, {}, board_named("icebreaker"), mhz, None)
    with tempfile.TemporaryDirectory() as scratch, netlist_board(build, Path(scratch)) as board:
        return check_board(Driver(board), cases_for(design, data))


def main() -> int:
    parser = timing.command_line(__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    options = parser.parse_args()
    reports = {kind: checked(kind, options.data) for kind in options.kinds}
    timing.print_table(
        ("Kind", "Cases", "Runs", "Mismatches"),
        ((kind, each.cases, each.runs, len(each.divergences)) for kind, each in reports.items()),
    )
    mismatches = [line for report in reports.values() for line in report.divergences]
    print(*mismatches, sep="\n")
    return int(bool(mismatches))


if __name__ == "__main__":
    sys.exit(main())
