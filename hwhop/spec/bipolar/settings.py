"""How the bipolar array is run, and how a run can end."""

import enum
from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

from hwhop.spec.checks import require_switch
from hwhop.spec.errors import require_choice
from hwhop.spec.restarts import RestartSettings

Schedule = Literal["sequential", "random", "synchronous"]
SCHEDULES: tuple[Schedule, ...] = get_args(Schedule)


class Outcome(enum.IntEnum):
    LIMIT = 0
    STABLE = 1
    TWO_CYCLE = 2
    TARGET = 3


@dataclass(frozen=True, kw_only=True)
class BipolarSettings(RestartSettings):
    """A run reports the lowest state seen between sweeps, or without `keep_best` the last."""

    schedule: str = "sequential"
    keep_best: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("the schedule", self.schedule, SCHEDULES)
        require_switch("keep_best", self.keep_best)

    def need_of_annealer(self) -> str | None:
        """What these settings do that a design without the annealer cannot."""
        needs = {
            "anneals": self.sweeps > 0,
            "restarts": self.restarts > 1,
            "stops at a target energy": self.target is not None,
            "keeps its best state": self.keep_best,
        }
        return next((need for need, is_needed in needs.items() if is_needed), None)

    def descent(self) -> Self:
        """These settings, without all that needs the annealer."""
        return replace(self, sweeps=0, temperature=0, restarts=1, target=None, keep_best=False)
