"""Recall against radius and dilution, with the memory saved. Draws docs/neighbourhood.png."""

import timing  # isort: skip

from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from hwhop.backends.driver import Driver
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.formats.figures import save_plot
from hwhop.problems.recall.options import DILUTIONS
from hwhop.problems.recall.task import recall_task
from hwhop.problems.solve import solve
from hwhop.toolchain.verilog import core_verilog

SIDE, PATTERNS, NOISE, CUES = 32, 10, 0.1, 10
RADII = (1, 2, 3, 4, 5, 6, 8, 11)
SHARES = (0.005, 0.01, 0.02, 0.04, 0.07, 0.1, 0.2, 0.4)
RULES = ("projection", "hebb")

Rates = NDArray[np.float64]
"""A row of `recall_rates` for each radius, or for each share."""


def recall_rates(patterns: NDArray[Any], **choices: Any) -> tuple[float, float]:
    """The shares of cues that end exactly at their pattern, and of pixels that end right."""
    task = recall_task(patterns, noise=NOISE, runs=CUES, sweeps=50, **choices)
    right = solve(task, {}).states == patterns.repeat(CUES, axis=0)
    return right.all(axis=(1, 2)).mean(), right.mean()


def memory_share(radius: int) -> float:
    return (2 * radius + 1) ** 2 / SIDE**2


def draw(
    by_radius: dict[str, Rates], by_share: dict[tuple[str, str], Rates], figure: Figure
) -> None:
    figure.set_size_inches(8, 4.8)
    figure.set_dpi(90)
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    for row, label in enumerate(("cues recalled exactly", "pixels right")):
        left, right = grid[row]
        for colour, rule in enumerate(RULES):
            style = {"color": f"C{colour}", "marker": "o", "markersize": 3}
            left.plot(RADII, by_radius[rule][:, row], label=rule, **style)
            for dilute, line in zip(DILUTIONS, ("-", "--"), strict=True):
                rates = by_share[rule, dilute][:, row]
                right.semilogx(SHARES, rates, line, label=f"{rule}, {dilute}", **style)
        left.set_ylabel(label)
    for axes in grid.flat:
        axes.grid(alpha=0.3)
    left.set_xticks(RADII, [f"{r}\n{100 - 100 * memory_share(r):.0f}" for r in RADII])
    left.set_xlabel("--radius, and below it the memory saved in %")
    right.set_xticks(SHARES, [f"{share:g}\n{100 - 100 * share:g}" for share in SHARES])
    right.set_xlabel("--keep, and below it the weights saved in %")
    for axes in (left, right):
        axes.legend(fontsize=8)
        axes.tick_params(labelsize=9)


def hardware_rows() -> timing.Rows:
    chosen = choose(timing.ROOT / "boards" / "ulx3s-85f-neighbourhood.toml")
    design, mhz = chosen.design, chosen.build["clock"]
    patterns = np.random.default_rng(0).choice([-1, 1], (2, design.rows, design.columns))
    with VerilatedCore(core_verilog(design)) as core:
        driver = Driver(core)
        for schedule in ("sequential", "synchronous"):
            task = recall_task(patterns, radius=1, noise=0.05, schedule=schedule, sweeps=20)
            results = driver.run(task.job)
            sweep = results["clocks"].sum() / results["sweeps"].sum()
            each = patterns[0].size / sweep
            yield schedule, f"{sweep:,.0f}", f"{each:.1f}", f"{sweep / mhz:.0f} µs at {mhz} MHz"


def quality(options: Namespace) -> None:
    rates = partial(recall_rates, np.random.default_rng(0).choice([-1, 1], (PATTERNS, SIDE, SIDE)))
    by_radius = {rule: np.array([rates(rule=rule, radius=r) for r in RADII]) for rule in RULES}
    by_share = {
        (rule, dilute): np.array([rates(rule=rule, keep=keep, dilute=dilute) for keep in SHARES])
        for rule in RULES
        for dilute in DILUTIONS
    }
    timing.print_table(
        ("Radius", "Memory saved", *RULES),
        (
            (r, f"{1 - memory_share(r):.1%}", *(f"{by_radius[rule][at, 0]:.2f}" for rule in RULES))
            for at, r in enumerate(RADII)
        ),
    )
    timing.print_table(
        ("Kept", *map(", ".join, by_share)),
        (
            (keep, *(f"{column[at, 0]:.2f}" for column in by_share.values()))
            for at, keep in enumerate(SHARES)
        ),
    )
    save_plot(partial(draw, by_radius, by_share), options.plot)


def clocks(options: Namespace) -> None:
    header = ("Schedule", "Clocks per sweep", "Neurons per clock", "A sweep")
    timing.print_table(header, hardware_rows())


def main() -> None:
    parser = timing.command_line(__doc__)
    parser.add_argument("--plot", type=Path, default=timing.ROOT / "docs" / "neighbourhood.png")
    timing.print_tables(parser, quality, clocks)


if __name__ == "__main__":
    main()
