"""N rooks."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.rooks.problem import PENALTY, draw_board, rooks_network, rooks_task
from hwhop.spec.job import uninterrupted
from hwhop.studies.reproduce.topic import Finding, Plot, Sample, Topic

SIZES, RUNS = range(1, 33), 20


def study() -> Topic:
    every = boards((np.arange(1 << 16)[:, None] >> np.arange(16)) & 1, 4)
    energies = rooks_network(4).energy(every.reshape(-1, 16)) + 2 * PENALTY * 4
    solved = {size: uninterrupted(run_model(rooks_task(size, runs=RUNS).job)) for size in SIZES}
    placed = {size: boards(results["state"], size) for size, results in solved.items()}
    valid = sum(int(valid_boards(runs).sum()) for runs in placed.values())
    sweeps = [results["sweeps"].mean() for results in solved.values()]
    return Topic(
        "Rooks",
        "E is twice the sum, over all rows and columns, of (Σx − 1)², which 2-bit weights "
        "hold exactly. The array anneals until E is zero.",
        [
            Finding(
                "E is zero exactly on valid boards (all 65,536 boards of side 4)",
                "by construction",
                "24 boards",
                f"{(energies == 0).sum()} boards; the least energy is {energies.min():g}",
                bool(((energies == 0) == valid_boards(every)).all() and energies.min() == 0),
            ),
            Finding(
                f"The network finds a valid board (N from 1 to {SIZES[-1]}, {RUNS} runs each)",
                "by construction",
                "its global minima are valid",
                f"{valid} valid boards in {len(SIZES) * RUNS} runs",
                valid == len(SIZES) * RUNS,
            ),
        ],
        [Plot("Eight rooks, and the work to place N.", partial(_plot, placed[8][0], sweeps))],
        samples=[Sample("10 rooks, 4 runs", rooks_task(10, runs=4, weight_bits=8).job)],
    )


def _plot(board: NDArray[np.bool_], sweeps: list[float], figure: Any) -> None:
    figure.set_size_inches(9, 3)
    left, right = figure.subplots(1, 2, width_ratios=(1, 2))
    draw_board(left, board)
    right.plot(SIZES, sweeps, ".-")
    right.set(xlabel="rooks", ylabel="mean sweeps to a valid board")
