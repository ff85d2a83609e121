"""Holds the iCE40 netlists of the arrays that use DSP blocks against the model. Takes minutes.

Synthesis moves registers and adders into those blocks, and has been seen to do so wrongly.
"""

import timing  # isort: skip

import sys
import tempfile
from pathlib import Path

from hwhop.backends.driver import Driver
from hwhop.designs.choice import choose
from hwhop.fpga.bitstream import build_in_time
from hwhop.fpga.boards import board_named
from hwhop.spec.graded import GradedDesign
from hwhop.verification.checks import check_board, sample_cases

sys.path.insert(0, str(timing.ROOT))
from tests.fpga.netlist import netlist_board


def check(design):
    build = build_in_time(design, {}, board_named("icebreaker"), 24, None)
    with tempfile.TemporaryDirectory() as scratch, netlist_board(build, Path(scratch)) as board:
        report = check_board(Driver(board), sample_cases(design, 8, seed=0))
    return design, build.usage, f"{build.fmax_mhz} MHz", report.runs, len(report.divergences)


if __name__ == "__main__":
    timing.command_line(__doc__).parse_args()
    designs = (
        choose(timing.ROOT / "boards" / "icebreaker-cellular.toml").design,
        GradedDesign(neurons=36, weight_bits=12, lanes=6),
    )
    rows = [check(design) for design in designs]
    timing.print_table(("Design", "Uses", "Fmax", "Runs", "Mismatches"), rows)
    sys.exit(any(row[-1] for row in rows))
