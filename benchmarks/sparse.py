"""The sparse array's model: the time of a visit, and how far runs depend on each other."""

import gzip
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import timing
from timing import Rows, duration, print_table, timed

# isort: split
import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.model.sparse.cost import BATCH_RUNS, batch_seconds
from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseNetwork, SparseSettings
from hwhop.spec.sparse.network import largest_weight

SWEEPS = 1024


def network_named(name: str, data: Path) -> SparseNetwork:
    """A Gset graph, or K2000. NAME:B has its edges, with random weights of B bits."""
    graph, _, bits = name.partition(":")
    if graph == "K2000":
        with gzip.open(data / "gset" / "K2000.npy.gz") as file:
            upper = np.triu(np.load(file), 1).astype(int)
        nodes, pairs, weights = len(upper), np.argwhere(upper), -upper[upper != 0]
    else:
        header, *lines = (data / "gset" / graph).read_text().splitlines()
        table = np.loadtxt(lines, int)
        nodes, pairs, weights = int(header.split()[0]), table[:, :2] - 1, -table[:, 2]
    if bits:
        weights = _random_weights(len(weights), int(bits))
    return SparseNetwork(pairs, weights, np.zeros(nodes, int), int(bits or 1))


def _random_weights(count: int, bits: int) -> NDArray[np.int64]:
    rng = np.random.default_rng(bits)
    return rng.integers(1, largest_weight(bits) + 1, count) * rng.choice([-1, 1], count)


def _anneal(network: SparseNetwork, sweeps: int) -> SparseSettings:
    usual_field = np.sqrt(2 * np.square(network.weights, dtype=float).sum() / network.neurons)
    return SparseSettings(runs=BATCH_RUNS).annealed(0.45 * usual_field, 0.06 * usual_field, sweeps)


def speed(options: Namespace) -> None:
    def rows() -> Rows:
        for name in options.graphs:
            network = network_named(name, options.data)
            job = Job(network, _anneal(network, SWEEPS))
            seconds = timed(lambda job=job: run_model(job, threads=1)).seconds
            yield [
                f"{name.replace(':', ', ')}-bit weights" if ":" in name else name,
                f"{network.neurons:,}",
                f"{2 * network.edges / network.neurons:,.0f}",
                duration(seconds / SWEEPS / network.neurons),
                duration(seconds),
                duration(
                    batch_seconds(network.neurons, network.edges, network.weight_bits, SWEEPS)
                ),
            ]

    print_table(["Graph", "Neurons", "Degree", "A visit", "256 runs", "Estimated"], rows())


def dependence(options: Namespace) -> None:
    """Runs of one seed share noise, and runs of different seeds do not."""

    def rows() -> Rows:
        for name, network, settings in _cases(options.data):
            jobs = (Job(network, replace(settings, seed=seed)) for seed in range(BATCH_RUNS))
            results = (run_model(job, threads=1) for job in jobs)
            measured = [(r["energy"], r["state"].sum(axis=1), r["state"][:, 0]) for r in results]
            tables = np.array(measured, float).swapaxes(0, 1)
            energies = tables[0]
            neighbours = np.corrcoef(energies[:, 1:].ravel(), energies[:, :-1].ravel())[0, 1]
            lowest = [
                (energies.min(axis).mean() - energies.mean()) / energies.std() for axis in (1, 0)
            ]
            yield [
                name,
                f"{neighbours:z.2f}",
                *(f"{table.var() / table.mean(axis=1).var():.0f}" for table in tables),
                "{:.1f}σ ({:.1f}σ)".format(*lowest),
            ]

    worth = ["Worth for the energy", "For Σs", "For one spin"]
    print_table(["Network", "Correlation", *worth, "Lowest energy (if independent)"], rows())


def _cases(data: Path) -> Iterator[tuple[str, SparseNetwork, SparseSettings]]:
    def held(temperature: float) -> SparseSettings:
        settings = SparseSettings(runs=BATCH_RUNS, settle=0, laziness=2)
        return settings.annealed(temperature, temperature, 200)

    for name in ("G11", "G14"):
        network = network_named(name, data)
        yield f"{name}, annealed", network, _anneal(network, 256)
    yield "G14 at β = 0.5", network, held(1)
    for spins in (6, 100):
        pairs = np.argwhere(np.tri(spins, k=-1))
        weights = _random_weights(len(pairs) + spins, 8)
        network = SparseNetwork(pairs, weights[spins:], weights[:spins], 8)
        yield f"{spins} spins, all joined at random", network, held(40 * spins**0.5)
    ring = np.column_stack([np.arange(100), np.roll(np.arange(100), 1)])
    yield "A ferromagnetic ring of 100", SparseNetwork(ring, [1] * 100, [0] * 100, 1), held(1)
    yield "100 free spins, equally biased", SparseNetwork([], [], [1] * 100, 1), held(1)


def main() -> None:
    graphs = ["G70", "G81", "G55", "G14", "G22", "G1", "K2000", "G14:8", "G14:16"]
    parser = timing.command_line(__doc__)
    parser.add_argument("--graphs", nargs="+", default=graphs, metavar="NAME")
    timing.print_tables(parser, speed, dependence)


if __name__ == "__main__":
    main()
