"""The script for a register core: the reads and writes that a processor would make."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hwhop.spec.job import Results
from hwhop.spec.layout import Field
from hwhop.spec.register_map import Command, Control, State
from hwhop.verification.cases import Case, Report, expected_outputs, run_contents, trace_signature
from hwhop.verification.compare import first_divergence
from hwhop.verification.player import Action, Log
from hwhop.verification.script import WHOLE_WORD, Script

_INTERRUPT_CLOCKS = 12
"""The interrupt follows the run's last clock by less than this."""


class _Batch(NamedTuple):
    """The numbers of the steps for one start of the core, which makes `runs` runs."""

    runs: int
    played: range
    wait: int
    reads: dict[str, list[int]]


class RegisterScript(Script):
    def add_runs(self, case: Case) -> None:
        self.add(Action.WRITE, Control.INTERRUPT, 1)
        firsts = range(0, case.job.runs, self.design.batch_size)
        batches = [self._add_batch(case, first) for first in firsts]
        self.judges.append(partial(self._judge, case, batches))

    def _load_run(self, case: Case, run: int) -> None:
        contents = run_contents(self.design, case.job, run)
        if case.preloaded and run == 0 and self.design.batch_size == 1 and not case.shortened:
            del contents["inputs"]  # These are preloaded too.
        self.load(contents)

    def _add_batch(self, case: Case, first: int) -> _Batch:
        design, runs = self.design, min(self.design.batch_size, case.job.runs - first)
        self._load_run(case, first)
        start = self.add(Action.WRITE, Control.COMMAND, Command.START)
        wait = self.add(Action.WAIT, subject="the interrupt")
        self._expect_status(State.DONE)
        window = self.map.windows["outputs"]
        known = [window.split(data) for data in expected_outputs(design, case.expected, first)]
        # The outputs of a batch of several runs are not those of its first. `_judge` checks them.
        alone = case.job.runs == 1 or design.batch_size == 1
        reads: dict[str, list[int]] = {"outputs": []}
        for address, value, mask in zip(window.addresses(window.region.size), *known, strict=True):
            subject = f"run {first}, word {address - window.base} of outputs"
            step = self.add(Action.READ, address, value, mask if alone else 0, subject)
            reads["outputs"].append(step)
        for name, size in design.result_sizes(case.job).items():
            addresses = self.map.windows[name].addresses(size)
            reads[name] = [self.add(Action.READ, address, subject=name) for address in addresses]
        events = np.concatenate(case.expected.traces[first : first + runs])
        signature = int.from_bytes(trace_signature(events, design.trace_fields()))
        end = self.add(Action.TRACE, 0, signature, (1 << 64) - 1, "the trace")
        self.add(Action.WRITE, Control.STATUS, State.DONE)
        return _Batch(runs, range(start, end + 1), wait, reads)

    def _expect_status(self, status: int) -> None:
        self.add(Action.READ, Control.STATUS, status, WHOLE_WORD, "the status")

    def _judge(self, case: Case, batches: list[_Batch], log: Log, report: Report) -> str | None:
        """Decodes what was read into results, and compares those and the trace with the model's."""
        design, fields = self.design, self.design.trace_fields()
        rows: list[dict[str, Any]] = []
        traces, clock_fault = [], None
        for batch in batches:
            memories = {
                name: self.map.windows[name].joined([log.replies[n].value or 0 for n in steps])
                for name, steps in batch.reads.items()
            }
            outputs = design.outputs.unpack(memories.pop("outputs"))
            rows += design.decode_batch(case.job, outputs, memories)[: batch.runs]
            events = [event for step in batch.played for event in log.events.get(step, ())]
            if None in events:
                return "an event of the trace is undefined"
            table = [_unpacked(event or 0, fields) for event in events]
            traces += np.array_split(np.array(table, np.int64).reshape(-1, len(fields)), batch.runs)
            waited = log.replies[batch.wait].clocks
            if abs(waited - outputs["clocks"]) > _INTERRUPT_CLOCKS:
                clock_fault = f"clocks: expected about {waited}; got {outputs['clocks']}"
        got = Results(design.reported(case.job, Results.from_rows(rows)).columns, traces)
        report.runs += len(got)
        report.events += sum(map(len, traces))
        return first_divergence(case.expected, got, fields) or clock_fault

    def add_upsets(self, case: Case) -> None:
        windows = self.map.windows
        with self.check("accesses that are refused"):
            for action, name in ((Action.WRITE, "outputs"), (Action.READ, "settings")):
                self.add(action, windows[name].base, 0, WHOLE_WORD, "a refused read")
                self._expect_status(State.REFUSED)
                self.add(Action.WRITE, Control.STATUS, State.REFUSED)
                self._expect_status(0)
        upsets = {
            "an aborted run": (Action.WRITE, Control.COMMAND, Command.ABORT),
            "a reset": (Action.RESET, 5, 0),
        }
        for name, upset in upsets.items():
            with self.check(name):
                self._load_run(case, 0)
                self.add(Action.WRITE, Control.COMMAND, Command.START)
                self.add(*upset)
                self._expect_status(0)
                self.add(Action.TRACE, subject="the trace")
                self.add_runs(case)


def _unpacked(event: int, fields: tuple[Field, ...]) -> list[int]:
    """The fields of a `trace_data`, the first of which is lowest."""
    values = []
    for field in fields:
        values.append(field.read(event))
        event >>= field.bits
    return values
