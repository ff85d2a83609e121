"""An array beside the peers: clocks from the Verilog ÷ the clock rate that a build met."""

import argparse
import math
import statistics
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import timing
from annealers import SWEEPS, Sample, graph_named, on_dwave, on_model, on_openjij
from timing import duration, print_table, ratio

# isort: split
from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.fpga.boards import board_named
from hwhop.fpga.outputs import read_record
from hwhop.problems.ising.arrays import sparse_job
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.task import Task
from hwhop.spec.design import Design
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.kinds import make_design
from hwhop.spec.protocol import END
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence

BITS_A_BYTE = 10
"""On the serial link, with the start and stop bits."""
JOB_RUNS = 1000
MODEL_RUNS = 1024
SPARSE_GRAPHS = ("G1", "G11", "G14", "G22")


class Hardware(NamedTuple):
    design: Design
    mhz: float
    baud: int

    def link_seconds(self, count: int) -> float:
        return count * BITS_A_BYTE / self.baud


class CountingCore(VerilatedCore):
    """Counts the bytes of requests and of replies. Heartbeats go while the array works."""

    sent = received = 0

    def send(self, data: bytes) -> None:
        self.sent += len(data)
        super().send(data)

    def receive(self) -> bytes:
        data = super().receive()
        self.received += 0 if data == bytes([END]) else len(data)
        return data


def checked_run(core: CountingCore, driver: Driver, job: AnyJob) -> Results:
    """The Verilog's results, which equal the model's. What the core holds is not sent again."""
    core.sent = core.received = 0
    results = driver.run(job, reuse=True)
    if divergence := first_divergence(run_model(job), results):
        raise SystemExit(f"the Verilog and the model differ: {divergence}")
    return results


def bipolar_table(hardware: Hardware, graph: str, options: argparse.Namespace) -> None:
    problem = graph_named(graph, options.data)
    task, model = on_model(problem, 256, options.sweeps)
    with CountingCore(core_verilog(hardware.design)) as core:
        results = checked_run(core, Driver(core), task.job.part(0, options.runs))
    clocks, loading = results["clocks"].mean(), hardware.link_seconds(core.sent)
    dwave = on_dwave(problem, task, options.peer_runs)
    samples = {
        # The model has just been seen to give the same bits, and it gives many more runs.
        f"Array at {hardware.mhz:g} MHz": Sample(model.cuts, clocks / hardware.mhz / 1e6, loading),
        "hwhop's model": model,
        "dwave-samplers": dwave,
        "OpenJij": on_openjij(problem, task, options.peer_runs),
    }
    print(
        f"{graph}: {clocks:,.0f} clocks and {results['flips'].mean():,.0f} flips per run; "
        f"{core.sent:,} bytes loaded"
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
    print_table(["Solver", "Loading or set-up", "Time per run", "Mean cut", "Speed"], rows)


def on_sparse_model(problem: MaxcutProblem, sweeps: int) -> tuple[Task, Sample]:
    def set_up() -> AnyJob:
        job = sparse_job(problem.task(runs=MODEL_RUNS, sweeps=sweeps).job)
        return with_settings(job, counted=False)

    setup, job = timing.timed(set_up)
    seconds, results = timing.timed(lambda: run_model(job, threads=1), 2)
    return Task(job, problem), Sample(problem.scores(results), seconds / MODEL_RUNS, setup)


def with_settings(job: AnyJob, **changes: object) -> AnyJob:
    return replace(job, settings=replace(job.settings, **changes))


class Costs(NamedTuple):
    """Of the sparse array, in seconds. All but `loading` are for one batch."""

    loading: float
    annealing: float
    reading_best: float
    reading_all: float


def sparse_costs(hardware: Hardware, job: AnyJob) -> Costs:
    design, batch = hardware.design, job.part(0, hardware.design.batch_size)
    no_sweeps = with_settings(batch, sweeps=0, settle=0)
    with CountingCore(core_verilog(design)) as core:
        driver = Driver(core)
        checked_run(core, driver, no_sweeps)
        loaded = core.sent
        checked_run(core, driver, no_sweeps)
        all_states = core.received
        clocks = checked_run(core, driver, with_settings(batch, best_only=True))["clocks"].sum()
    return Costs(
        hardware.link_seconds(loaded),
        clocks / hardware.mhz / 1e6,
        hardware.link_seconds(core.received),
        hardware.link_seconds(all_states),
    )


class Software(NamedTuple):
    """The model's `job` has the fewest sweeps tried that cut as well as dwave-samplers."""

    job: AnyJob
    model: Sample
    dwave: Sample
    encoding_seconds: float


def sparse_software(design: Design, graph: str, options: argparse.Namespace) -> Software:
    problem, sweeps = graph_named(graph, options.data), options.sweeps
    task, model = on_sparse_model(problem, sweeps)
    dwave = on_dwave(problem, task, options.peer_runs)
    while not model.is_as_good_as(dwave):
        sweeps += math.ceil(options.sweeps / 4)
        task, model = on_sparse_model(problem, sweeps)
    encoding = timing.timed(lambda: design.encode_job(task.job))
    return Software(task.job, model, dwave, encoding.seconds)


def sparse_tables(hardware: Hardware, graphs: list[str], options: argparse.Namespace) -> None:
    lanes, runs, jobs, speeds = hardware.design.batch_size, [], [], []
    batches = math.ceil(JOB_RUNS / lanes)
    measured = [sparse_software(hardware.design, graph, options) for graph in graphs]
    for graph, (job, model, dwave, encoding) in zip(graphs, measured, strict=True):
        costs = sparse_costs(hardware, job)
        array = model._replace(seconds=costs.annealing / lanes)
        speeds.append([dwave.seconds / sample.seconds for sample in (array, model)])
        each = [
            f"{duration(ours.seconds)} ({ratio(dwave.seconds, ours.seconds)})"
            for ours in (array, model)
        ]
        cuts = [model.mean_cut, dwave.mean_cut]
        runs.append([graph, f"{job.settings.sweeps:,}", *each, duration(dwave.seconds), *cuts])

        host = model.setup_seconds + encoding
        parts = [host, costs.loading, batches * costs.annealing, batches * costs.reading_best]
        others = [sample.setup_seconds + JOB_RUNS * sample.seconds for sample in (model, dwave)]
        times = [*parts, sum(parts), batches * costs.reading_all, *others]
        jobs.append([graph, *map(duration, times), ratio(others[-1], sum(parts))])

    solvers = [f"Array at {hardware.mhz:g} MHz", "hwhop's model", "dwave-samplers"]
    print_table(["Graph", "Sweeps", *solvers, "Mean cut", "Its mean cut"], runs)
    means = [statistics.geometric_mean(column) for column in zip(*speeds, strict=True)]
    print(f"\nGeometric mean: the array {means[0]:.0f}×, the model {means[1]:.0f}×")
    print(f"\n{JOB_RUNS:,} runs, in {batches} batches:")
    steps = ["Host", "Loading", "Annealing", "Reading the best", "In all", "Reading every state"]
    print_table(["Graph", *steps, "hwhop's model", "dwave-samplers", "Speed"], jobs)


def hardware_of(options: argparse.Namespace) -> Hardware:
    if options.build:
        record = read_record(options.build)
        return Hardware(make_design(**record["design"]), record["clock_mhz"], record["baud"])
    chosen = choose(options.design)
    board = board_named(chosen.build["board"])
    return Hardware(chosen.design, options.clock, board.baud(board.clock(options.clock)))


def main() -> None:
    parser = timing.command_line(__doc__)
    clock = parser.add_mutually_exclusive_group(required=True)
    clock.add_argument("--build", type=Path, metavar="DIR", help="the folder of `hwhop build`")
    clock.add_argument("--clock", type=float, metavar="MHZ", help="that --design has met")
    parser.add_argument("--design", type=Path, default=timing.ROOT / "boards" / "ulx3s-85f.toml")
    parser.add_argument("--graph", nargs="+", help="default: dense512, or four of the Gset")
    parser.add_argument("--runs", type=int, default=4, help="on bipolar Verilog (default 4)")
    parser.add_argument("--peer-runs", type=int, default=64)
    parser.add_argument("--sweeps", type=int, default=SWEEPS, help="of every solver")
    options = parser.parse_args()
    hardware = hardware_of(options)
    timing.print_machine()
    print(f"{hardware.design} at {hardware.mhz:g} MHz and {hardware.baud:,} baud")
    if hardware.design.kind == "sparse":
        sparse_tables(hardware, options.graph or list(SPARSE_GRAPHS), options)
    else:
        for graph in options.graph or ["dense512"]:
            bipolar_table(hardware, graph, options)


if __name__ == "__main__":
    main()
