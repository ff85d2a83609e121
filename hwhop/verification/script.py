"""Scripts for the player: named checks, each a stretch of steps and a way to judge them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.spec.layout import REGISTER_BITS
from hwhop.spec.register_map import Control, RegisterMap
from hwhop.verification.cases import Case, Report, memories_of
from hwhop.verification.player import Action, Log, Step

WHOLE_WORD = (1 << REGISTER_BITS) - 1
_BUS_CLOCKS = 1000
"""Allowed to each step on top of the run's own limit."""
_DESIGN_CHECK = "the design"

Judge = Callable[[Log, Report], str | None]
"""Adds what it compared to the report, and returns the first divergence, if any."""


class Check(NamedTuple):
    """Its `judges` go first, since they can name a fault better than a step's mask does."""

    name: str
    steps: range
    judges: list[Judge]


class Script(ABC):
    """The steps for one core, grouped into checks. `judged` makes a report of their log."""

    def __init__(self, design: Design, interface: Interface) -> None:
        self.design, self.interface = design, interface
        self.map = RegisterMap(design, interface)
        self.steps = [Step(Action.RESET)]
        self.checks: list[Check] = []
        self.judges: list[Judge] = []
        self.runs = 0
        if interface.bus:
            with self.check(_DESIGN_CHECK):
                signature = self.map.signature
                self.add(Action.READ, Control.DESIGN, signature, WHOLE_WORD, "its signature")

    @abstractmethod
    def add_runs(self, case: Case) -> None:
        """The steps that make and check each run of a case that is loaded already."""

    @abstractmethod
    def add_upsets(self, case: Case) -> None:
        """Checks of resets and the like. `case` is loaded, and is run again after each."""

    def add(
        self, action: Action, place: int = 0, data: int = 0, mask: int = 0, subject: str = ""
    ) -> int:
        """Appends a step, and returns its number."""
        self.steps.append(Step(action, int(place), int(data), mask, subject))
        return len(self.steps) - 1

    @contextmanager
    def check(self, name: str) -> Iterator[None]:
        """The steps and the `judges` that are added inside it make up one check."""
        first, self.judges = len(self.steps), []
        yield
        self.steps[first] = replace(self.steps[first], title=name)
        self.checks.append(Check(name, range(first, len(self.steps)), self.judges))

    def add_case(self, case: Case, *, stalls: bool, read_back: bool) -> None:
        contents = self.map.job_contents(case.job)
        with self.check(case.name):
            self.add(Action.PACE, stalls, self.design.clock_limit(case.job) + _BUS_CLOCKS)
            if not case.preloaded:
                self.load(contents)
            elif case.shortened:
                self.load({"settings": contents["settings"]})
            if read_back:
                self.expect(memories_of(contents))
            self.add_runs(case)
            self.expect(case.learnt_memories(self.design))
        self.runs += case.job.runs

    def load(self, contents: Mapping[str, bytes]) -> None:
        for address, value in self.map.writes(contents):
            self.add(Action.WRITE, address, value)

    def expect(self, memories: Mapping[str, bytes]) -> None:
        """Reads back those of `memories` that the core lets a host read."""
        for name, data in memories.items():
            window = self.map.windows[name]
            if self.interface.bus and window.region.readable:
                for number, (address, value) in enumerate(self.map.writes({name: data})):
                    subject = f"word {number // window.parts} of {name}"
                    self.add(Action.READ, address, value, WHOLE_WORD, subject)

    def judged(self, log: Log) -> tuple[Report, int]:
        """The report, and the number of steps up to the end of the first check that failed."""
        report, ends = Report(), []
        for check in self.checks:
            report.cases += 1
            fault = self._fault(check, log, report)
            if fault:
                report.divergences.append(f"{check.name}: {fault}")
                ends.append(check.steps.stop)
            # No later check means anything if the script stopped, or the design is another.
            if fault and (self._stop(check, log) or check.name == _DESIGN_CHECK):
                break
        return report, min(ends, default=len(self.steps))

    def _stop(self, check: Check, log: Log) -> str | None:
        """Why the check's steps were not all played."""
        if log.failure and log.failure[0] < check.steps.stop:
            return log.failure[1]
        answered = (Action.READ, Action.WAIT, Action.TRACE, Action.LOOK, Action.TAKE)
        asked = (number for number in check.steps if self.steps[number].action in answered)
        return None if all(number in log.replies for number in asked) else "the simulation stopped"

    def _fault(self, check: Check, log: Log, report: Report) -> str | None:
        if stop := self._stop(check, log):
            return stop
        asked = [(self.steps[n], log.replies[n].value) for n in check.steps if n in log.replies]
        if undefined := [step.subject for step, value in asked if value is None]:
            return f"{undefined[0]} is undefined"
        for judge in check.judges:
            if fault := judge(log, report):
                return fault
        # A played script logs each event for the judges, and so has no CRC for a TRACE.
        for step, value in asked:
            if step.action != Action.TRACE and ((value or 0) ^ step.data) & step.mask:
                low = (step.mask & -step.mask).bit_length() - 1  # the mask's lowest bit
                wanted, found = ((each & step.mask) >> low for each in (step.data, value or 0))
                return f"{step.subject}: expected {wanted:#x}; got {found:#x}"
        return None
