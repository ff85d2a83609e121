"""Associative recall: store patterns, start from cues, and see which pattern each one reaches."""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.pictures import plot_patterns, side_by_side
from hwhop.problems.recall.learning import DEFAULT_RULE, RULES, learn, quantise_memory
from hwhop.problems.recall.patterns import Signs, as_signs, with_noise
from hwhop.problems.task import Problem, Score
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import Loss
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network

MAX_CUE_PIXELS = 1 << 27
_MOST_DRAWN, _MOST_LISTED, _MOST_PLOTTED = 3, 20, 10
_UNSETTLED = {Outcome.LIMIT: "; it had not settled", Outcome.TWO_CYCLE: "; it is in a 2-cycle"}


class RecallAnswer(Solution):
    match: int | None
    """The pattern, counted from 0, that the first cue reached."""
    states: NDArray[np.int8]
    matches: list[int | None]
    nearest: NDArray[np.intp]
    distances: NDArray[np.intp]
    """For each run, the pixels that differ from its `nearest` pattern."""
    names: list[str]
    outcomes: list[str]


@dataclass(frozen=True, eq=False)
class RecallProblem(Problem[RecallAnswer]):
    """`patterns` has one pattern, of one or two axes, on each row of axis 0, oldest first."""

    name: ClassVar[str] = "recall"

    patterns: Signs
    names: tuple[str, ...] = ()
    rule: str = DEFAULT_RULE

    def __post_init__(self) -> None:
        object.__setattr__(self, "patterns", np.atleast_2d(as_signs(self.patterns)))
        require_choice("the rule", self.rule, RULES)
        if len(self.names) not in (0, len(self.patterns)):
            raise InputError(f"{len(self.names)} names for {len(self.patterns)} patterns")

    @property
    def shape(self) -> tuple[int, ...]:
        return self.patterns.shape[1:]

    @property
    def rows(self) -> Signs:
        return self.patterns.reshape(len(self.patterns), -1)

    def cues(self, cues: ArrayLike | None, noise: float = 0, runs: int = 1, seed: int = 0) -> Signs:
        """Starting states as rows: `runs` of each cue (by default, of each pattern), with noise."""
        given = self.patterns if cues is None else as_signs(cues, "cues")
        pixels = self.rows.shape[1]
        flat = given.shape[-1] == pixels or (len(self.shape) == 1 and given.size == pixels)
        if not flat and given.shape[-len(self.shape) :] != self.shape:
            raise InputError(
                f"the cue has shape {given.shape} and the patterns {self.shape}; make them agree"
            )
        require_range("the number of runs", runs, 1, max(MAX_CUE_PIXELS // given.size, 1))
        starts = given.reshape(-1, pixels).repeat(runs, axis=0)
        return with_noise(starts, noise, seed) if noise else starts

    def nearest(self, states: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp], Any]:
        """For each state: the nearest pattern, its distance, and whether it is one's negative."""
        pixels = self.rows.shape[1]
        if states[0].size != pixels:
            raise InputError(f"the network has {states[0].size} neurons and the patterns {pixels}")
        signs = np.where(states.reshape(-1, pixels) > 0, np.float32(1), np.float32(-1))
        overlaps = (signs @ self.rows.T.astype(np.float32)).astype(np.intp)
        return overlaps.argmax(1), (pixels - overlaps.max(1)) // 2, overlaps.min(1) == -pixels

    def label(self, index: int) -> str:
        named = self.names and self.names[index]
        return f"pattern {index}" + (f" ({self.names[index]})" if named else "")

    def answer(self, job: AnyJob, results: Results) -> RecallAnswer:
        nearest, distances, negated = self.nearest(results["state"])
        states = results["state"].reshape(-1, *self.shape)
        matches = [None if far else int(near) for near, far in zip(nearest, distances, strict=True)]
        values = {
            "state": states[0],
            "match": matches[0],
            "states": states,
            "matches": matches,
            "nearest": nearest,
            "distances": distances,
            "names": list(self.names),
            **work_done(results),
        }
        if "outcome" in results:
            values["outcomes"] = [Outcome(code).name.lower() for code in results["outcome"]]

        def verdict(run: int) -> str:
            label, far = self.label(nearest[run]), distances[run]
            text = f"no match: {far} of {states[0].size} pixels differ from {label}"
            text = "no match: the negative of a pattern" if negated[run] else text
            ending = _UNSETTLED.get(results["outcome"][run], "") if "outcome" in results else ""
            return (text if far else f"recalled {label}") + ending

        def pictures(run: int) -> list[tuple[str, NDArray[Any]]]:
            cue = [] if job.starts is None else [("cue", job.starts[run].reshape(self.shape))]
            return [*cue, ("result", states[run])]

        count = len(states)
        if count <= _MOST_DRAWN:
            lines = [f"{side_by_side(pictures(run))}\n{verdict(run)}" for run in range(count)]
        else:
            lines = [f"cue {run}: {verdict(run)}" for run in range(min(count, _MOST_LISTED))]
            lines += [f"and {count - _MOST_LISTED:,} more"] * (count > _MOST_LISTED)
        if count > 1:
            lines.append(f"{count - matches.count(None):,} of {count:,} cues reached a pattern")
        shown = [
            [*pictures(run), (f"pattern {nearest[run]}", self.patterns[nearest[run]])]
            for run in range(min(count, _MOST_PLOTTED))
        ]
        grid = shown if count == 1 else list(zip(*shown, strict=True))
        return RecallAnswer(values, "\n".join(lines), plot=partial(plot_patterns, rows=grid))

    def score(self, job: AnyJob, results: Results) -> Score:
        if job.starts is None:
            return super().score(job, results)
        reached, distances, _ = self.nearest(results["state"])
        right = (distances == 0) & (reached == self.nearest(job.starts)[0])
        return Score("share recalled", float(right.mean()) or None, 1)

    def real_network(self) -> Network:
        return learn(self.rows, self.rule)

    def rounded(self, network: Network, weight_bits: int) -> tuple[BipolarNetwork, Loss]:
        return quantise_memory(network, weight_bits)


def stable_patterns(weights: Any, biases: NDArray[Any], rows: Signs) -> NDArray[np.bool_]:
    """Which rows of ±1 no neuron would leave."""
    fields = (weights @ rows.T.astype(np.float64)).T + biases
    return np.asarray(((fields >= 0) == (rows > 0)).all(axis=1))
