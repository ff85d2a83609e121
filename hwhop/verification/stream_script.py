"""The script for a stream core: the beats that it is sent, and those that it must give back."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.bipolar.showing import Showing
from hwhop.spec.layout import pack_state
from hwhop.verification.cases import Case, Report, run_contents
from hwhop.verification.player import Action, Log
from hwhop.verification.script import Script


class StreamScript(Script):
    """Without a write port, every run of a case must have the seed of its first."""

    def add_runs(self, case: Case) -> None:
        firsts = []
        for run in range(case.job.runs):
            if self.interface.bus and (run or not case.preloaded):
                inputs = run_contents(self.design, case.job, run)["inputs"]
                self.load({"inputs": inputs[: self.map.inputs.region.size]})
            self._send(case, run)
            firsts.append(self._take(case, run))
        self.judges.append(partial(self._count, case, firsts))

    def _beats(self, values: ArrayLike) -> list[int]:
        """A state or an image as the beats of a stream."""
        width = self.interface.beat_bits or 0
        if self.design.kind == "cellular":
            return [int(pixel) % (1 << width) for pixel in np.ravel(values)]
        state, beats = pack_state(values), self.interface.beats(self.design)
        return [(state >> (beat * width)) % (1 << width) for beat in range(beats)]

    def _send(self, case: Case, run: int, share: float = 1) -> None:
        """Sends the run's cue or image, or only the first `share` of its beats."""
        job = case.job
        beats = self._beats(job.network.image if job.starts is None else job.starts[run])
        learn = isinstance(job.settings, Showing)
        for beat in beats[: round(share * len(beats))]:
            self.add(Action.SEND, learn, beat)

    def _take(self, case: Case, run: int) -> int:
        """Returns the first step that waits for the result."""
        first, low = len(self.steps), 0
        for field in self.interface.status_fields(self.design):
            value = int(case.expected[field.name][run]) if field.name in case.expected else 0
            mask = ((1 << field.bits) - 1) << low
            self.add(Action.LOOK, 0, (value << low) & mask, mask, f"run {run}, {field.name}")
            low += field.bits
        tlast = 1 << (self.interface.beat_bits or 0)
        beats = self._beats(case.expected["state"][run])
        beats[-1] |= tlast
        all_bits = 2 * tlast - 1
        for number, beat in enumerate(beats):
            self.add(Action.TAKE, 0, beat, all_bits, f"run {run}, beat {number} with tlast")
        return first

    def _count(self, case: Case, firsts: list[int], log: Log, report: Report) -> None:
        """A judge that finds no fault: it counts the runs, and notes their `spare_clocks`."""
        design, expected = self.design, case.expected
        report.runs += len(firsts)
        if isinstance(design, BipolarDesign) and design.folds == 1 and case.learnt is None:
            work = design.neurons + 3 * (expected["flips"] + expected["sweeps"])
            if not case.job.settings.sweeps and case.job.settings.restarts == 1:
                clocks = [log.replies[step].clocks for step in firsts]
                report.spare_clocks += (clocks - work).tolist()

    def add_upsets(self, case: Case) -> None:
        for name, share, clocks in (("a cue", 0.5, 0), ("a run", 1, 7), ("a result", 1, 300)):
            with self.check(f"a reset during {name}"):
                self._send(case, 0, share)
                self.add(Action.RESET, clocks)
                self.add_runs(replace(case, preloaded=False))
