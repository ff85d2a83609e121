"""Checks the iCEBreaker's sparse array, as synthesised, against the model. Takes minutes.

The netlist runs on Yosys's models of the iCE40's cells, SPRAM and DSP blocks included.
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
from hwhop.verification.board import check_board
from hwhop.verification.cases import Case, sample_cases

sys.path.insert(0, str(timing.ROOT))
from tests.fpga.netlist import netlist_board


def main() -> bool:
    parser = timing.command_line(__doc__)
    parser.add_argument("--graph", default="G14")
    parser.add_argument("--sweeps", type=int, default=64)
    parser.add_argument("--cases", type=int, default=0, help="random ones besides; minutes each")
    options = parser.parse_args()
    chosen = choose(timing.ROOT / "boards" / "icebreaker-sparse.toml")
    design, problem = chosen.design, graph_named(options.graph, options.data)
    build = build_in_time(design, {}, board_named("icebreaker"), chosen.build["clock"], None)
    job = sparse_job(problem.task(runs=design.batch_size, sweeps=options.sweeps).job)
    cases = [Case.of(options.graph, job, trace=False), *sample_cases(design, options.cases, seed=0)]
    with tempfile.TemporaryDirectory() as scratch, netlist_board(build, Path(scratch)) as board:
        report = check_board(Driver(board), cases)
    print(f"{design}: {build.usage}; Fmax {build.fmax_mhz} MHz at {build.clock.mhz:g} MHz")
    print(f"{report.cases} cases, {report.runs} runs, {len(report.divergences)} mismatches")
    print(*report.divergences, sep="\n")
    return bool(report.divergences)


if __name__ == "__main__":
    sys.exit(main())
