"""The samplers and `--seconds` as a user calls them, set-up included, beside dwave-samplers."""

import csv
import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

import timing
from annealers import SWEEPS, Sample
from timing import Rows, duration, print_table, ratio, timed

# isort: split
import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler
from scipy import sparse

import hwhop
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.qubo.files import read_qubo
from hwhop.sampler import BoltzmannSampler, HopfieldSampler

sys.path.append(str(timing.ROOT))
from tests.plain import penalties

K2000 = "K2000.npy.gz"


def _graph(name: str, options: Namespace) -> tuple[Any, float]:
    """A spin model, and the sum of its weights: a cut is (that sum − the energy) / 2."""
    edges = sparse.triu(sparse.coo_array(read_graph(options.data / "gset" / name).matrix))
    couplings = (edges.row, edges.col, edges.data)
    model = dimod.BQM.from_numpy_vectors(np.zeros(edges.shape[0]), couplings, 0, "SPIN")
    return model, float(edges.data.sum())


def _ours(model: Any, total: float, reads: int, kind: str, sweeps: int = SWEEPS) -> Sample:
    """`seconds` is the whole call."""
    sample = partial(HopfieldSampler(kind=kind, seed=1, threads=1).sample, model, num_reads=reads)
    sample(num_sweeps=8)
    seconds, samples = timed(lambda: sample(num_sweeps=sweeps), 2, warm=False)
    return Sample((total - samples.record.energy) / 2, seconds, 0)


def _dwave(model: Any, total: float, reads: int) -> Sample:
    """Its default schedule. A call of one sweep measures its set-up."""
    sample = partial(SimulatedAnnealingSampler().sample, model, seed=1)
    setup = timed(lambda: sample(num_reads=1, num_sweeps=1), 1, warm=False).seconds
    seconds, samples = timed(lambda: sample(num_reads=reads, num_sweeps=SWEEPS), 1, warm=False)
    return Sample((total - samples.record.energy) / 2, (seconds - setup) / reads, setup)


def speed(options: Namespace) -> None:
    def rows() -> Rows:
        for name in options.graphs or ("G1", "G11", "G14", "G22", K2000):
            model, total = _graph(name, options)
            peer = _dwave(model, total, 4 if name == K2000 else options.peer_reads)
            cases = [("sparse", 1024), ("sparse", 128), ("bipolar", 128)]
            for row, (kind, reads) in enumerate(cases[name == K2000 :]):
                ours = _ours(model, total, reads, kind)
                theirs = peer.setup_seconds + reads * peer.seconds
                yield [
                    "" if row else name.partition(".")[0],
                    *(kind, f"{reads:,}", duration(ours.seconds)),
                    ours.mean_cut + ("" if ours.is_as_good_as(peer) else " (worse)"),
                    *(duration(theirs), "" if row else peer.mean_cut, ratio(theirs, ours.seconds)),
                ]

    header = ["Graph", "Kind", "Reads", "Time", "Mean cut", "Its time", "Its mean cut", "Speed"]
    print_table(header, rows())


def seconds(options: Namespace) -> None:
    def rows() -> Rows:
        for name in options.graphs or ("G14", "G22", "G55", "G70", "G81"):
            call = partial(hwhop.maxcut, options.data / "gset" / name, seconds=options.seconds)
            taken, answer = timed(call, 1, warm=False, wall=True)
            best = int(best_known[name])
            yield [
                *(name, duration(taken), f"{answer.runs:,}", f"{answer.repeat['sweeps']:,}"),
                *(f"{answer.cut:,}", f"{best:,}", f"{1 - answer.cut / best:.3%}"),
            ]

    with (options.data / "gset" / "expected.csv").open() as table:
        best_known = dict(csv.reader(table))
    print_table(["Graph", "Wall time", "Runs", "Sweeps", "Cut", "Best known", "Short by"], rows())


def k2000(options: Namespace) -> None:
    """The expected time is that of a call, over the chance that a call reaches the cut."""

    def rows() -> Rows:
        for cut, reads, sweeps in ((33_000, 256, 128), (33_337, 256, 4096)):
            sampler = HopfieldSampler(kind="sparse", threads=1, num_reads=reads, num_sweeps=sweeps)
            calls = [
                timed(partial(sampler.sample, model, seed=seed), 1, warm=False)
                for seed in range(options.calls)
            ]
            hits = [int(((total - call.result.record.energy) / 2 >= cut).sum()) for call in calls]
            each, successes = np.mean([call.seconds for call in calls]), np.count_nonzero(hits)
            yield [
                *(f"{cut:,}", f"{reads} × {sweeps:,}", duration(each)),
                f"{sum(hits):,} of {reads * len(calls):,}",
                f"{successes} of {len(calls)}",
                duration(each * len(calls) / successes if successes else math.inf),
            ]

    model, total = _graph(K2000, options)
    HopfieldSampler(kind="sparse").sample(model, num_sweeps=8)
    header = ["Cut", "Reads × sweeps", "A call", "Reads that reach it", "Calls", "Expected time"]
    print_table(header, rows())


def penalised(options: Namespace) -> None:
    """Energies are given above the lowest that either sampler reached."""

    def problems() -> Iterator[tuple[str, Any, int]]:
        tour = options.data / "gset" / "qubo" / "TSP48cities.qubo.gz"
        yield "TSP48cities", read_qubo(tour, False).matrix, 10
        rng = np.random.default_rng(options.seed)
        yield "Partition, 40 numbers below 1,000", penalties.partition(rng, 40, 1000), 100
        for size in (200, 10**6):
            penalty = partial(float, size)
            yield f"Assignment, 10 × 10, P = {size:,}", penalties.assignment(rng, penalty, 10), 100
            yield f"Knapsack, 22 items, P = {size:,}", penalties.knapsack(rng, penalty, 30, 8), 100

    def rows() -> Rows:
        for name, matrix, reads in problems():
            entries = sparse.coo_array(matrix)
            off = entries.row != entries.col
            couplings = entries.row[off], entries.col[off], entries.data[off]
            model = dimod.BQM.from_numpy_vectors(entries.diagonal(), couplings, 0, "BINARY")
            HopfieldSampler(threads=1).sample(model, num_reads=reads)  # It may have to compile.
            calls = [
                timed(
                    partial(peer.sample, model, num_reads=reads, num_sweeps=SWEEPS, seed=1),
                    1,
                    warm=False,
                )
                for peer in (HopfieldSampler(threads=1), SimulatedAnnealingSampler())
            ]
            lowest = min(call.result.first.energy for call in calls)
            cells = [name, reads, f"{lowest:,.0f}"]
            for taken, samples in calls:
                above = samples.record.energy - lowest
                cells += [f"{above.min():,.0f}; {above.mean():,.0f}", duration(taken)]
            yield cells

    header = [
        "Problem",
        "Reads",
        "Lowest",
        "hwhop: best; mean",
        "Time",
        "dwave: best; mean",
        "Time",
    ]
    print_table(header, rows())


def boltzmann(options: Namespace) -> None:
    """Total variation from the exact distribution, on models with all terms uniform in ±1."""
    reads, places = 100_000, 2 ** np.arange(6)
    states = ((np.arange(64)[:, None] & places) > 0) * 2 - 1

    def distances(seed: int, beta: float, bits: int | None) -> tuple[float, ...]:
        model = dimod.generators.uniform(6, "SPIN", low=-1, high=1, seed=seed)
        exact = np.exp(-beta * model.energies((states, range(6))))
        exact /= exact.sum()
        samples = BoltzmannSampler().sample(
            model, beta=beta, num_reads=reads, seed=seed, weight_bits=bits, threads=1
        )
        found = np.bincount((samples.record.sample > 0) @ places, minlength=64)
        independent = np.random.default_rng(seed).multinomial(reads, exact)
        ours, ideal = (np.abs(counts / reads - exact).sum() / 2 for counts in (found, independent))
        return ours, ideal, samples.info["rounding_shift"]

    def rows() -> Rows:
        for beta, bits in ((0.3, 16), (1, 16), (2, 16), (1, 8), (1, 6), (1, 4)):
            table = np.array([distances(seed, beta, bits) for seed in range(options.models)])
            ours, ideal, shift = table.T
            figures = (ours.mean(), ours.max(), ideal.mean(), shift.mean())
            yield [beta, bits, *(f"{figure:.2g}" for figure in figures)]

    header = ["β", "Bits", "Mean", "Worst", "Independent exact draws", "Shift"]
    print_table(header, rows())


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--graphs", nargs="+", metavar="NAME", help="for speed and seconds")
    parser.add_argument("--peer-reads", type=int, default=24, help="for speed (default 24)")
    parser.add_argument("--seconds", type=float, default=20, help="default 20")
    parser.add_argument("--calls", type=int, default=8, help="for k2000 (default 8)")
    parser.add_argument("--models", type=int, default=6, help="for boltzmann (default 6)")
    parser.add_argument("--seed", type=int, default=2026, help="of the penalised problems")
    timing.print_tables(parser, speed, seconds, k2000, penalised, boltzmann)


if __name__ == "__main__":
    main()
