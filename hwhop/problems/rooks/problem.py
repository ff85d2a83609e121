"""N rooks on an N × N board, with one in each row and each column."""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.permutations import boards, exclusion_weights, valid_boards
from hwhop.problems.task import Problem, Score, Task
from hwhop.spec.bipolar.quantise import quantise
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import require_range
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.network import Network
from hwhop.spec.sparse.network import SparseNetwork
from hwhop.spec.sparse.settings import SparseSettings

MAX_ROOKS = 128
PENALTY = 2
EXACT_BITS = 2
"""The fewest weight bits that hold the network without loss."""

# First and last, in units of the field. An attack weighs 2, so noise this cold only stirs the moves
# that cost nothing.
_BIPOLAR_TEMPERATURES = (0.45, 0.2)
_SPARSE_TEMPERATURES = (0.3, 0.08)


class RooksAnswer(Solution):
    valid: bool
    columns: list[int]
    """The rook's column in each row, from 0. None unless `valid`."""
    runs: int
    valid_runs: int


@dataclass(frozen=True)
class RooksProblem(Problem[RooksAnswer]):
    name: ClassVar[str] = "rooks"

    size: int

    def __post_init__(self) -> None:
        require_range("the number of rooks", self.size, 1, MAX_ROOKS)

    def answer(self, job: AnyJob, results: Results) -> RooksAnswer:
        placed = boards(results["state"], self.size)
        valid = valid_boards(placed)
        run = int(valid.argmax())
        board, ok = placed[run], bool(valid[run])
        values = {
            "valid": ok,
            "columns": board.argmax(axis=1).tolist() if ok else None,
            "state": results["state"][run],
            "runs": len(results),
            "valid_runs": int(valid.sum()),
            **work_done(results),
        }
        lines = [" ".join(np.where(row, "R", ".")) for row in board]
        lines.append(
            f"valid: {self.size} rooks, and none attacks another"
            if ok
            else "no valid board was reached; allow more --sweeps or --runs"
        )
        return RooksAnswer(values, "\n".join(lines), ok, partial(plot_board, board=board))

    def score(self, job: AnyJob, results: Results) -> Score:
        valid = valid_boards(boards(results["state"], self.size))
        return Score("share valid", float(valid.mean()) or None, 1)


def plot_board(figure: Any, board: NDArray[np.bool_]) -> None:
    figure.set_size_inches(3, 3)
    draw_board(figure.add_subplot(), board)


def draw_board(axes: Any, board: NDArray[np.bool_]) -> None:
    axes.set(xticks=[], yticks=[])
    axes.imshow(np.indices(board.shape).sum(axis=0) % 2, cmap="binary", vmin=0, vmax=5)
    rows, columns = np.nonzero(board)
    axes.scatter(columns, rows, s=(125 / len(board)) ** 2, color="black", linewidths=0)


def rooks_network(size: int) -> Network:
    """E = A Σ_rows (Σx − 1)² + A Σ_columns (Σx − 1)², less its constant term 2AN."""
    require_range("the number of rooks", size, 1, MAX_ROOKS)
    return Network(-2 * PENALTY * exclusion_weights(size), np.full(size**2, 2 * PENALTY), "binary")


def rooks_task(
    size: int,
    *,
    seed: int = 0,
    weight_bits: int = EXACT_BITS,
    runs: int = 1,
    sweeps: int | None = None,
    sparse: bool = False,
) -> Task[RooksAnswer]:
    """Anneal, and start again if need be, until the energy is that of a valid board.

    The sparse array cannot stop at that energy, so it makes one long anneal that ends frozen.
    """
    # A sparse weight of one bit is ±1 or absent, as a bipolar one of two bits is.
    bits = EXACT_BITS if sparse and weight_bits == 1 else weight_bits
    network, loss = quantise(rooks_network(size), bits)
    if sparse:
        sweeps = 128 + 16 * size if sweeps is None else sweeps
        once = SparseSettings(seed=seed, runs=runs, laziness=4, counted=True)
        once = once.annealed(*_SPARSE_TEMPERATURES, sweeps)
        job = Job(SparseNetwork.from_bipolar(network), once)
        return Task(job, RooksProblem(size), (str(loss),))
    solved = int(network.energy(np.eye(size).ravel()))
    sweeps = 64 + 16 * size if sweeps is None else sweeps
    settings = BipolarSettings(seed=seed, runs=runs, restarts=64, settle=8, target=solved)
    settings = settings.cooled(*_BIPOLAR_TEMPERATURES, sweeps, steps=4)
    return Task(Job(network, settings), RooksProblem(size), (str(loss),))
