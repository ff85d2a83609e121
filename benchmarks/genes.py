"""Exhaustive attractor search on the model beside NumPy, and its clocks on the Verilog."""

from timing import ROOT, Rows, command_line, duration, print_table, print_tables, ratio, timed

# isort: split

from argparse import Namespace

import numpy as np

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.problems.genes.problem import genes_task
from hwhop.problems.genes.rules import kauffman
from hwhop.spec.genes import GeneNetwork
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence


def numpy_basins(network: GeneNetwork) -> list[int]:
    """Tabulate every successor, then double the steps until each state has seen its whole cycle."""
    states = np.arange(1 << network.genes, dtype=np.int32)
    following = np.zeros_like(states)
    for gene in range(network.genes):
        regulators, table = network.rule(gene)
        entries = np.zeros_like(states)
        for regulator in regulators.tolist():
            entries = 2 * entries + ((states >> regulator) & 1)
        following |= table[entries].astype(np.int32) << gene
    lowest = states
    for _ in range(network.genes):
        lowest, following = np.minimum(lowest, lowest[following]), following[following]
    return sorted(np.unique(lowest[following], return_counts=True)[1].tolist())


def model_rows() -> Rows:
    for genes, regulators in ((16, 3), (20, 3), (24, 3)):
        job = genes_task(kauffman(genes, regulators)).job
        ours = timed(lambda job=job: run_model(job, threads=1), 1)
        peer = timed(lambda job=job: numpy_basins(job.network), 1, warm=False)
        basins = ours.result["counts"][0]
        if sorted(basins[basins > 0]) != peer.result:
            raise SystemExit(f"the basins of {genes} genes differ from NumPy's")
        times = [duration(ours.seconds), duration(peer.seconds), ratio(peer.seconds, ours.seconds)]
        yield [genes, regulators, len(peer.result), *times]


def verilog_rows() -> Rows:
    chosen = choose(ROOT / "boards" / "icebreaker-genes.toml")
    with VerilatedCore(core_verilog(chosen.design)) as core:
        driver = Driver(core)
        for genes in (10, 13, 16):
            job = genes_task(kauffman(genes, 3)).job
            got = driver.run(job)
            taken = int(got["clocks"][0])
            verdict = first_divergence(run_model(job), got) or "yes"
            yield [genes, verdict, f"{taken:,}", duration(taken / (chosen.build["clock"] * 1e6))]


def speed(options: Namespace) -> None:
    print_table(["Genes", "Regulators", "Attractors", "hwhop", "NumPy", "Ratio"], model_rows())


def clocks(options: Namespace) -> None:
    print_table(["Genes", "The model's bits", "Clocks", "On the iCEBreaker"], verilog_rows())


if __name__ == "__main__":
    print_tables(command_line(__doc__), speed, clocks)
