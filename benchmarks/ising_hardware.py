"""The 512-neuron array beside the peers: clocks from the Verilog ÷ the clock that a build met."""

from pathlib import Path

import timing
from annealers import SWEEPS, Sample, graph_named, on_dwave, on_model, on_openjij
from timing import duration, print_table, ratio

# isort: split
import numpy as np

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.fpga.outputs import read_record
from hwhop.spec.kinds import make_design
from hwhop.toolchain.verilog import core_verilog

BITS_A_BYTE = 10
"""On the serial link, with the start and stop bits."""


class CountingCore(VerilatedCore):
    """Counts the bytes of requests."""

    sent = 0

    def send(self, data: bytes) -> None:
        self.sent += len(data)
        super().send(data)


def main() -> None:
    parser = timing.command_line(__doc__)
    clock = parser.add_mutually_exclusive_group(required=True)
    clock.add_argument("--build", type=Path, metavar="DIR", help="the folder of `hwhop build`")
    clock.add_argument("--clock", type=float, metavar="MHZ", help="that 512 lanes × 4 bits met")
    parser.add_argument("--graph", default="dense512")
    parser.add_argument("--runs", type=int, default=8, help="on the Verilog (default 8)")
    parser.add_argument("--peer-runs", type=int, default=64)
    parser.add_argument("--sweeps", type=int, default=SWEEPS, help="of every solver")
    options = parser.parse_args()
    usual = {"neurons": 512, "weight_bits": 4, "lanes": 512}
    record = {"design": usual, "clock_mhz": options.clock, "baud": 3_000_000}
    if options.build:
        record = read_record(options.build)
    design, hertz = make_design(**record["design"]), record["clock_mhz"] * 1e6

    problem = graph_named(options.graph, options.data)
    task, model = on_model(problem, 256, options.sweeps)
    job = task.job.part(0, options.runs)
    with CountingCore(core_verilog(design)) as core:
        results = Driver(core).run(job)
    for name, column in run_model(job).columns.items():
        if not np.array_equal(results[name], column):
            raise SystemExit(f"the Verilog and the model differ in {name}")
    loading = core.sent * BITS_A_BYTE / record["baud"]
    clocks = results["clocks"].mean()
    dwave = on_dwave(problem, task, options.peer_runs)
    samples = {
        # The model has just been seen to give the same bits, and it gives many more runs.
        f"Array at {record['clock_mhz']:g} MHz": Sample(model.cuts, clocks / hertz, loading),
        "hwhop's model": model,
        "dwave-samplers": dwave,
        "OpenJij": on_openjij(problem, task, options.peer_runs),
    }

    timing.print_machine()
    print(
        f"{design} on {options.graph}: {clocks:,.0f} clocks and {results['flips'].mean():,.0f} "
        f"flips a run; {core.sent:,} bytes loaded at {record['baud']:,} baud"
    )
    rows = [
        [
            name,
            duration(sample.setup_seconds),
            duration(sample.seconds),
            sample.mean_cut + ("" if sample.is_as_good_as(dwave) else " (worse)"),
            ratio(dwave.seconds, sample.seconds),
        ]
        for name, sample in samples.items()
    ]
    print_table(["Solver", "Loading or set-up", "Time a run", "Mean cut", "Speed"], rows)


if __name__ == "__main__":
    main()
