"""The bipolar model beside dwave-samplers and OpenJij; threads; size; the cost of a flip."""

import multiprocessing
import resource
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

import timing
from annealers import (
    BEST_KNOWN,
    DENSE,
    SWEEPS,
    Sample,
    graph_named,
    on_dwave,
    on_model,
    on_openjij,
    peer_runs,
)
from timing import Rows, duration, print_table, ratio, timed

# isort: split
import numpy as np
from numba import njit

import hwhop
from hwhop.backends.model import run_model
from hwhop.model.bipolar.arrangement import arrange
from hwhop.model.vectors import LANES, cast, load, store
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.task import Task
from hwhop.toolchain.process import available_cores

GOAL = 0.995


def peers(options: Namespace) -> None:
    def rows() -> Rows:
        for name in options.graphs:
            problem = graph_named(name, options.data)
            task, ours = on_model(problem, options.runs)
            runs = peer_runs(problem, options.peer_runs)
            dwave = on_dwave(problem, task, runs)
            samples = {
                "hwhop": ours,
                "hwhop, a run at a time": _singly(task, ours),
                **_until_as_good(problem, options.runs, ours, dwave),
                "dwave-samplers": dwave,
                "OpenJij": on_openjij(problem, task, runs),
            }
            best = BEST_KNOWN.get(name) or max(sample.cuts.max() for sample in samples.values())
            for solver, sample in samples.items():
                worse = "" if sample.is_as_good_as(dwave) else " (worse)"
                yield [
                    name if solver == "hwhop" else "",
                    solver,
                    duration(sample.setup_seconds),
                    duration(sample.seconds),
                    sample.mean_cut + worse,
                    duration(sample.time_to(GOAL * best)),
                    ratio(dwave.seconds, sample.seconds),
                ]

    header = ["Graph", "Solver", "Set-up", "Time per run", "Mean cut", "Time to 99.5%", "Speed"]
    print_table(header, rows())


def _until_as_good(
    problem: MaxcutProblem, runs: int, ours: Sample, peer: Sample
) -> dict[str, Sample]:
    """Where the same sweeps give a lower cut, the speed that counts is that with more sweeps."""
    longer = {}
    for times in (2, 4, 8):
        if ours.is_as_good_as(peer):
            break
        longer[f"hwhop, {times}× the sweeps"] = ours = on_model(problem, runs, times * SWEEPS)[1]
    return longer


def _singly(task: Task, batch: Sample, runs: int = 8) -> Sample:
    """The same runs give the same cuts, so only their time is measured again."""
    parts = [task.job.part(run, run + 1) for run in range(runs)]
    seconds = timed(lambda: [run_model(part, threads=1) for part in parts]).seconds
    return batch._replace(seconds=seconds / runs)


def threads(options: Namespace) -> None:
    def rows() -> Rows:
        for name in options.graphs:
            runs = options.runs * (4 if name in BEST_KNOWN else 1) // (4 if name == DENSE[1] else 1)
            job = graph_named(name, options.data).task(runs=runs, sweeps=SWEEPS).job
            times = [
                timed(lambda n=n, job=job: run_model(job, threads=n), wall=True).seconds
                for n in counts
            ]
            yield [
                name,
                f"{runs:,}",
                duration(times[0]),
                *(f"{times[0] / t:.2f}×" for t in times[1:]),
            ]

    counts = sorted({1, 2, available_cores()})
    print_table(["Graph", "Runs", "1 thread", *(f"{n} threads" for n in counts[1:])], rows())


def size(options: Namespace) -> None:
    """Each size has a process of its own, so that its peak memory is its own."""

    def rows() -> Rows:
        for nodes in options.nodes:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "graph.txt")
                with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
                    pool.apply(_write_graph, (path, nodes))
                    yield [f"{nodes:,}", f"{2 * nodes:,}", *pool.apply(_solve, (path,))]

    header = ["Nodes", "Edges", "Reading and set-up", "One run", "64 runs", "Peak memory"]
    print_table(header, rows())


def _write_graph(path: Path, nodes: int) -> None:
    """Degree 4, with weights of ±1: two random cycles through all nodes that share no edge."""
    rng = np.random.default_rng(nodes)
    edges = np.zeros((0, 2), int)
    while len(np.unique(edges @ [nodes, 1])) < 2 * nodes:
        cycles = [rng.permutation(nodes) for _ in range(2)]
        edges = np.sort(np.vstack([np.column_stack([c, np.roll(c, 1)]) for c in cycles]), axis=1)
    table = np.column_stack([edges + 1, rng.choice([-1, 1], len(edges))])
    np.savetxt(path, table, "%d", header=f"{nodes} {len(edges)}", comments="")


def _solve(path: Path) -> list[str]:
    hwhop.maxcut(path, kind="bipolar")
    peak = _peak_bytes()
    setup, task = timed(lambda: read_graph(path).task(runs=64, sweeps=256), 1, warm=False)
    one, all_runs = (
        timed(lambda job=job: run_model(job, threads=1), 2, warm=False).seconds
        for job in (task.job.part(0, 1), task.job)
    )
    return [duration(setup), duration(one), duration(all_runs), f"{peak / 1e6:,.0f} MB"]


def _peak_bytes() -> int:
    """Linux passes `ru_maxrss` on from the parent process, so its own count comes first."""
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


@njit
def _read_rows(values: Any, places: int, neurons: Any, total: Any) -> None:
    summed = cast(0, values)
    for neuron in neurons:
        for at in range(neuron * places, (neuron + 1) * places, LANES):
            summed = summed ^ load(values, at)
    store(total, 0, summed)


def flips(options: Namespace) -> None:
    """A single run's time for each flip, beside the time to read the same rows and do nothing."""

    def rows() -> Rows:
        for name in options.graphs:
            job = graph_named(name, options.data).task(runs=1, sweeps=SWEEPS).job
            if not (layout := arrange(job.network)).dense:
                continue
            neurons = run_model(job, trace=True).traces[0][:, 1].copy()
            arguments = (layout.rows.values, layout.places, neurons, np.zeros(LANES, np.int8))
            flip = timed(lambda job=job: run_model(job, threads=1), 5).seconds / len(neurons)
            read = timed(lambda a=arguments: _read_rows(*a), 5).seconds / len(neurons)
            yield [name, f"{len(neurons):,}", f"{layout.places:,}", duration(flip), duration(read)]

    print_table(["Graph", "Flips per run", "Bytes per row", "A flip", "Reading its row"], rows())


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--graphs", nargs="+", default=[*BEST_KNOWN, *DENSE], metavar="NAME")
    parser.add_argument("--runs", type=int, default=256, help="of hwhop (default 256)")
    parser.add_argument("--peer-runs", type=int, default=64, help="of each peer (default 64)")
    parser.add_argument("--nodes", nargs="+", type=int, default=[10**4, 10**5], metavar="N")
    timing.print_tables(parser, peers, threads, size, flips)


if __name__ == "__main__":
    main()
