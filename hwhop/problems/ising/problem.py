"""What max-cut and QUBO share: a quadratic function, its task and its answer."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.lists.entries import MAX_COEFFICIENT, MAX_VARIABLES
from hwhop.problems.answer import Solution, state_text, work_done
from hwhop.problems.ising.preparing import Request, prepare
from hwhop.problems.task import Problem, Score, Task
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Matrix, Network, canonical, stored_values

_SCORED_AT_ONCE = 1 << 21
_LONGEST_STATE_SHOWN = 400
_MOST_BARS = 40


def coefficients(matrix: Any, what: str) -> Matrix:
    """`matrix` in float64, if it is square and its numbers are finite and within the limit."""
    try:
        if np.iscomplexobj(matrix):
            raise TypeError("they are complex")
        matrix = canonical(matrix, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a matrix of real numbers: {error}") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(f"{what} must be a square matrix, not of shape {matrix.shape}")
    if matrix.shape[0] > MAX_VARIABLES:
        raise InputError(f"{what} may have up to {MAX_VARIABLES:,} rows, not {matrix.shape[0]:,}")
    if not np.abs(stored_values(matrix)).max(initial=0) <= MAX_COEFFICIENT:
        raise InputError(f"{what} must hold finite numbers within ±{MAX_COEFFICIENT:g}; scale it")
    return matrix


class QuadraticAnswer(Solution):
    runs: int
    best_runs: int
    """How many runs reached the best value."""
    repeat: dict[str, int | str]
    """Only with `seconds`: the options that give the same answer in its place."""


QuadraticAnswerT = TypeVar("QuadraticAnswerT", bound=QuadraticAnswer)


@dataclass(frozen=True, eq=False)
class QuadraticProblem(Problem[QuadraticAnswerT]):
    """A value to make large or small, which is computed from the unquantised `matrix`."""

    value_name: ClassVar[str]
    answer_class: ClassVar[type[Any]]

    matrix: Matrix

    @property
    @abstractmethod
    def sense(self) -> int:
        """+1 if larger values are better, else −1."""

    @property
    def value_per_energy(self) -> float:
        return -self.sense

    @abstractmethod
    def network(self) -> Network:
        """A network whose energy falls as the value gets better."""

    @abstractmethod
    def values(self, bits: NDArray[np.float64]) -> NDArray[np.float64]:
        """The value of each column of zeros and ones."""

    @abstractmethod
    def summary(self, value: float, on: int) -> str:
        """A line about a state that has `on` ones."""

    def decode(self, state: NDArray[np.int8]) -> NDArray[np.int8]:
        """A state of ±1 as users want it."""
        return state

    def scores(self, results: Results) -> NDArray[np.float64]:
        """The value that each run reached."""
        states, size = results["state"], self.matrix.shape[0]
        if states.shape[1:] != (size,):
            raise InputError(f"the network has {states[0].size} neurons and the problem {size}")
        step = max(_SCORED_AT_ONCE // size, 1)
        parts = (states[first : first + step].T > 0 for first in range(0, len(states), step))
        return np.concatenate([self.values(part.astype(np.float64, order="C")) for part in parts])

    def _scores_of(self, job: AnyJob, results: Results) -> NDArray[np.float64]:
        """Where only the best state was kept, the others' values follow from their energies."""
        if not getattr(job.settings, "best_only", False):
            return self.scores(results)
        energies = results["energy"]
        best = self.scores(Results({"state": results["state"][[energies.argmin()]]}))
        above = job.network.scale * (energies - energies.min())
        return np.asarray(best + self.value_per_energy * above)

    def answer(self, job: AnyJob, results: Results) -> QuadraticAnswerT:
        scores = self._scores_of(job, results) + 0.0  # Turns −0.0 into 0.0.
        run = int((self.sense * scores).argmax())
        best, state = float(scores[run]), results["state"][run]
        hits = int(np.isclose(scores, best, rtol=1e-14, atol=0).sum())
        values = {
            self.value_name: int(best) if best.is_integer() and abs(best) < 2**53 else best,
            "state": self.decode(state),
            f"mean_{self.value_name}": float(scores.mean()),
            "runs": len(results),
            "best_runs": hits,
            **work_done(results),
        }
        lines = [self.summary(best, int((state > 0).sum()))]
        if len(state) <= _LONGEST_STATE_SHOWN:
            lines.append(f"state {state_text(state)}")
        if len(results) > 1:
            worst = scores[(self.sense * scores).argmin()]
            lines.append(
                f"{hits:,} of {len(results):,} runs reached it; "
                f"the mean was {scores.mean():.7g} and the worst {worst:.15g}"
            )
        plot = partial(self._plot, scores=scores, run=run, on=state > 0)
        answer: QuadraticAnswerT = self.answer_class(values, "\n".join(lines), plot=plot)
        return answer

    def score(self, job: AnyJob, results: Results) -> Score:
        scores = self._scores_of(job, results)
        return Score(self.value_name, float(scores[(self.sense * scores).argmax()]), self.sense)

    def real_network(self) -> Network:
        return self.network()

    def draw(self, axes: Any, on: NDArray[np.bool_]) -> None:
        """The state, in rows."""
        width = math.ceil(math.sqrt(len(on)))
        rows = np.append(on, np.full(-len(on) % width, np.nan)).reshape(-1, width)
        axes.imshow(rows, cmap="Blues", vmin=-0.2, vmax=1.1, interpolation="nearest")
        axes.set_title("state, row by row", fontsize=9)

    def _plot(self, figure: Any, scores: NDArray[np.float64], run: int, on: NDArray[Any]) -> None:
        figure.set_size_inches(7.5, 3.2)
        picture, axes = figure.subplots(1, 2, width_ratios=(2, 3))
        picture.set_axis_off()
        self.draw(picture, on)
        levels, counts = np.unique(scores.astype(np.float32), return_counts=True)
        if len(levels) <= _MOST_BARS:
            axes.vlines(levels, 0, counts, linewidth=5)
            axes.set_ylim(bottom=0)
        else:
            axes.hist(scores, bins=_MOST_BARS)
        axes.ticklabel_format(useOffset=False)
        axes.set(xlabel=self.value_name, ylabel="runs")
        axes.set_title(f"Best {self.value_name} of {len(scores):,} runs: {scores[run]:.12g}")

    def task(
        self,
        *,
        seed: int = 0,
        weight_bits: int | None = None,
        runs: int | None = None,
        sweeps: int | None = None,
        schedule: str | None = None,
    ) -> Task[QuadraticAnswerT]:
        """What is not given is chosen from the problem alone, so all backends get the same job."""
        request = Request(
            seed=seed, weight_bits=weight_bits, runs=runs, sweeps=sweeps, schedule=schedule
        )
        prepared = prepare(self.network(), request)
        return Task(prepared.job, self, prepared.notes)
