"""Associative recall: store patterns, start from cues, and see which pattern each one reaches."""

import zlib
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.pictures import plot_patterns, side_by_side
from hwhop.problems.recall.learning import (
    DEFAULT_RULE,
    INTEGER_RULES,
    RULES,
    learn,
    quantise_memory,
)
from hwhop.problems.recall.options import DILUTIONS
from hwhop.problems.recall.patterns import Signs, as_signs
from hwhop.problems.task import Problem, Score
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import Loss
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network

_MOST_DRAWN, _MOST_LISTED, _MOST_PLOTTED = 3, 20, 10
_LONGEST_TITLE = 12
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
    correct: int | None
    """The runs that reached their own pattern, or None if it is not known for every cue."""
    rule: str


@dataclass(frozen=True, eq=False)
class RecallProblem(Problem[RecallAnswer]):
    """`patterns` has one pattern, of one or two axes, on each row of axis 0, oldest first.

    `own` and `unknown` describe the runs, and hold only for the starts that have `checksum`.
    """

    name: ClassVar[str] = "recall"

    patterns: Signs
    names: tuple[str, ...] = ()
    rule: str = DEFAULT_RULE
    rule_by_load: bool = False
    """The user named no rule, so it is chosen again when patterns are added."""
    on_chip: bool = False
    """The weights were learnt in the array's own integers."""
    keep: float | None = None
    dilute: str | None = None
    own: NDArray[np.int32] | None = None
    """For each run, the pattern that its cue was made from."""
    unknown: NDArray[np.bool_] | None = None
    """For each run, the pixels that its cue left open."""
    checksum: int = 0
    learnt_bits: int | None = None
    """The weight bits that were asked for. The sparse array takes as many as the weights need."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "patterns", np.atleast_2d(as_signs(self.patterns)))
        require_choice("the rule", self.rule, RULES)
        if len(self.names) not in (0, len(self.patterns)):
            raise InputError(f"{len(self.names)} names for {len(self.patterns)} patterns")
        require_choice("the dilution", self.dilute or DILUTIONS[0], DILUTIONS)
        if self.keep is not None and not (isinstance(self.keep, Real) and 0 < self.keep <= 1):
            raise InputError(
                f"the share of weights to keep must be above 0 and at most 1, not {self.keep!r}"
            )
        if (own := self.own) is not None and not (
            own.ndim == 1 and own.dtype.kind == "i" and np.isin(own, range(len(self.rows))).all()
        ):
            raise InputError("a cue is said to come from a pattern that is not there")
        if (unknown := self.unknown) is not None and (
            unknown.dtype != bool or unknown.shape[1:] != self.rows.shape[1:]
        ):
            raise InputError("the unknown pixels do not fit the patterns")

    @property
    def in_integers(self) -> bool:
        """Whether the fixed-point weights were learnt as they are, with no real ones to round."""
        return self.on_chip or self.rule in INTEGER_RULES

    @property
    def shape(self) -> tuple[int, ...]:
        return self.patterns.shape[1:]

    @property
    def rows(self) -> Signs:
        return self.patterns.reshape(len(self.patterns), -1)

    def with_runs(self, cues: Signs, starts: Signs, own: NDArray[np.int32] | None) -> Self:
        """`cues` are `starts` with 0 for each pixel that was unknown."""
        unknown = None if cues.all() else cues == 0
        return replace(self, own=own, unknown=unknown, checksum=_checksum(starts))

    def nearest(
        self, states: NDArray[Any]
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.bool_]]:
        """For each state: the nearest pattern, its distance, and whether it is one's negative."""
        pixels = self.rows.shape[1]
        if states[0].size != pixels:
            raise InputError(f"the network has {states[0].size} neurons and the patterns {pixels}")
        signs = np.where(states.reshape(-1, pixels) > 0, np.float32(1), np.float32(-1))
        overlaps = (signs @ self.rows.T.astype(np.float32)).astype(np.intp)
        distances = (pixels - overlaps.max(axis=1)) // 2
        return overlaps.argmax(axis=1), distances, overlaps.min(axis=1) == -pixels

    def label(self, index: int) -> str:
        named = self.names and self.names[index]
        return f"pattern {index}" + (f" ({self.names[index]})" if named else "")

    def _title(self, index: int) -> str:
        """Short enough to stand over a small picture."""
        name = self.names[index] if self.names else ""
        return name if 0 < len(name) <= _LONGEST_TITLE else f"pattern {index}"

    def answer(self, job: AnyJob, results: Results) -> RecallAnswer:
        nearest, distances, negated = self.nearest(results["state"])
        states = results["state"].reshape(-1, *self.shape)
        matches = [None if far else int(near) for near, far in zip(nearest, distances, strict=True)]
        correct = self._correct(job, results["state"])
        values = {
            "state": states[0],
            "match": matches[0],
            "states": states,
            "matches": matches,
            "nearest": nearest,
            "distances": distances,
            "names": list(self.names),
            "correct": correct,
            "rule": self.rule,
            **work_done(results),
        }
        if "outcome" in results:
            values["outcomes"] = [Outcome(code).name.lower() for code in results["outcome"]]

        unknown = self._of_runs(self.unknown, job)

        def verdict(run: int) -> str:
            label, distance = self.label(nearest[run]), distances[run]
            ending = _UNSETTLED.get(results["outcome"][run], "") if "outcome" in results else ""
            if not distance:
                return f"recalled {label}{ending}"
            if negated[run]:
                return f"no match: the negative of a pattern{ending}"
            return f"no match: {distance} of {states[0].size} pixels differ from {label}{ending}"

        def pictures(run: int) -> list[tuple[str, NDArray[Any]]]:
            if job.starts is None:
                return [("result", states[run])]
            cue = np.where(False if unknown is None else unknown[run], np.nan, job.starts[run])
            return [("cue", cue.reshape(self.shape)), ("result", states[run])]

        count = len(states)
        if count <= _MOST_DRAWN:
            lines = [f"{side_by_side(pictures(run))}\n{verdict(run)}" for run in range(count)]
        else:
            lines = [f"cue {run}: {verdict(run)}" for run in range(min(count, _MOST_LISTED))]
            if count > _MOST_LISTED:
                lines.append(f"and {count - _MOST_LISTED:,} more")
        if count > 1:
            reached = f"{count - matches.count(None):,} of {count:,} cues reached a pattern"
            if correct is not None:
                reached += f", and {correct:,} the right one"
            lines.append(reached)
        shown = [
            [*pictures(run), (self._title(nearest[run]), self.patterns[nearest[run]])]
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

    def real_network(self) -> Network | None:
        return None if self.in_integers else learn(self.rows, self.rule)

    def rounded(self, network: Network, weight_bits: int) -> tuple[BipolarNetwork, Loss]:
        return quantise_memory(network, weight_bits)

    def _of_runs(self, rows: NDArray[Any] | None, job: AnyJob) -> NDArray[Any] | None:
        """`rows`, unless the job has since been given other starts."""
        if rows is None or job.starts is None or len(rows) != job.runs:
            return None
        return rows if _checksum(job.starts) == self.checksum else None

    def _correct(self, job: AnyJob, states: NDArray[Any]) -> int | None:
        if (own := self._of_runs(self.own, job)) is None:
            return None
        # Comparing states, not indices, counts a pattern that was given twice.
        return int((states == self.rows[own[: len(states)]]).all(axis=1).sum())


def _checksum(starts: Signs) -> int:
    return zlib.crc32(starts.tobytes())


def stable_patterns(weights: Any, biases: NDArray[Any], rows: Signs) -> NDArray[np.bool_]:
    """Which rows of ±1 no neuron would leave."""
    fields = (weights @ rows.T.astype(np.float64)).T + biases
    return np.asarray(((fields >= 0) == (rows > 0)).all(axis=1))
