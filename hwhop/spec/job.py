"""A job is what a backend runs, and results are what it returns, for every array kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.errors import InputError, require_range
from hwhop.spec.noise import run_seeds

MAX_RUNS = 1 << 24

Progress = Callable[[float, int], None]
"""Called now and then with the work done and the total."""


def counting(progress: Progress | None, unit: str) -> Progress | None:
    """`progress` for a stage of the work that is not counted in runs. A terminal names the unit."""
    in_unit = getattr(progress, "counting", None)
    return in_unit(unit) if in_unit else progress


class FixedNetwork(ABC):
    """A network in integers. Subclasses are frozen dataclasses that validate themselves."""

    kind: ClassVar[str]

    @abstractmethod
    def check_starts(self, starts: NDArray[Any]) -> NDArray[Any]:
        """Return starting states (one a run, on axis 0) in the kernel's type, or refuse them."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to run a network. Each kind adds its own."""

    seed: int = 0
    runs: int = 1

    def __post_init__(self) -> None:
        require_range("the seed", self.seed, 0, 2**64 - 1)
        require_range("the number of runs", self.runs, 1, MAX_RUNS)

    def lasting(self, sweeps: int) -> Self:
        """These settings, for runs of another number of sweeps or steps."""
        raise InputError("the length of this kind of run cannot be changed; leave out --sweeps")

    def brief(self) -> Self:
        """These settings, cut down if need be so that a run can be traced on a slow simulator."""
        return self

    def reported(self, results: "Results") -> "Results":
        """What is kept of the results of a whole job, once its parts are joined."""
        return results


NetworkT = TypeVar("NetworkT", bound=FixedNetwork)
SettingsT = TypeVar("SettingsT", bound=Settings)


@dataclass(frozen=True, eq=False)
class Job(Generic[NetworkT, SettingsT]):
    """Independent runs of one network. Without `starts`, each run draws its own from its seed."""

    network: NetworkT
    settings: SettingsT
    starts: NDArray[Any] | None = None
    first_run: int = 0

    def __post_init__(self) -> None:
        require_range("the first run's number", self.first_run, 0, 2**48)
        if self.starts is None:
            return
        starts = self.network.check_starts(np.asarray(self.starts))
        if len(starts) != self.runs:
            raise InputError(
                f"{len(starts)} starting states for {self.runs} runs; give one for each run"
            )
        object.__setattr__(self, "starts", starts)

    @property
    def runs(self) -> int:
        return self.settings.runs

    def seeds(self) -> NDArray[np.uint32]:
        """Each run's generator state. It depends on the seed and the run's number alone."""
        return run_seeds(self.settings.seed, self.first_run, self.runs)

    def part(self, start: int, stop: int) -> Self:
        """The runs from `start` up to `stop`, which give the same bits as in the whole job."""
        stop = min(stop, self.runs)
        return replace(
            self,
            settings=replace(self.settings, runs=stop - start),
            starts=None if self.starts is None else self.starts[start:stop],
            first_run=self.first_run + start,
        )


AnyJob = Job[Any, Any]


@dataclass(frozen=True, eq=False)
class Results:
    """Named arrays with one row a run. Hardware adds `clocks`.

    `traces` has a table for each run, with a row for each event and a column for each of
    `Design.trace_fields`. After Ctrl-C, `interrupted` is set and the rows are those reached.
    """

    columns: dict[str, NDArray[Any]]
    traces: list[NDArray[np.int64]] = field(default_factory=list)
    interrupted: bool = False

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @classmethod
    def from_rows(cls, rows: Sequence[Mapping[str, Any]]) -> Self:
        return cls({name: np.array([row[name] for row in rows]) for name in rows[0]})

    @classmethod
    def join(cls, parts: Sequence["Results"]) -> Self:
        return cls(
            {name: np.concatenate([part[name] for part in parts]) for name in parts[0].columns},
            [trace for part in parts for trace in part.traces],
            any(part.interrupted for part in parts),
        )


def uninterrupted(results: Results) -> Results:
    """For runs that are of no use unless they finish: Ctrl-C then ends the whole command."""
    if results.interrupted:
        raise KeyboardInterrupt
    return results
