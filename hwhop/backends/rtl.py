"""The rtl backend: the emitted Verilog, compiled by Verilator, with no Python in the clock loop."""

import os
import struct
import subprocess
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Self

from hwhop.backends.driver import Driver
from hwhop.backends.simulated import SILENCE_CLOCKS, SimulatedLink
from hwhop.spec.errors import LinkError
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.kinds import design_for
from hwhop.spec.protocol import END
from hwhop.toolchain.verilator import compile_simulator
from hwhop.toolchain.verilog import CORE_MODULE, core_verilog

_HARNESS = Path(__file__).with_name("core_harness.cpp")


class VerilatedCore(SimulatedLink):
    """A core in a process of its own. Time passes for it only during `receive`."""

    def __init__(
        self, verilog: str, *, waveform: Path | None = None, top: str = CORE_MODULE
    ) -> None:
        super().__init__()
        program = compile_simulator(
            {f"{top}.v": verilog},
            top,
            _HARNESS.read_text(),
            options=["--trace", "--timescale", "1ns/1ns"] if waveform else [],
        )
        # Answers have their own pipe, since the Verilog may print. The new session keeps Ctrl-C
        # from the simulator, which ends when its input closes.
        reading, writing = os.pipe()
        self._process = subprocess.Popen(
            [program, str(writing), str(SILENCE_CLOCKS), str(END), str(waveform)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            pass_fds=[writing],
            start_new_session=True,
        )
        os.close(writing)
        self._answers = os.fdopen(reading, "rb")
        self._outgoing, self._resetting = bytearray(), True
        self.event_bytes = self._read_number()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._answers.close()
        with suppress(BrokenPipeError):
            self._process.communicate()

    def reset(self) -> None:
        self._resetting = True

    def send(self, data: bytes) -> None:
        self._outgoing += data

    def receive(self) -> bytes:
        assert self._process.stdin is not None
        command = (len(self._outgoing), self._resetting, self.tracing, round(self.stalls * 256))
        with suppress(BrokenPipeError):
            self._process.stdin.write(struct.pack("4I", *command) + self._outgoing)
            self._process.stdin.flush()
        self._outgoing, self._resetting = bytearray(), False
        sent, events, starts, busy = (self._read(self._read_number()) for _ in range(4))
        self.busy_clocks += struct.unpack("I", busy)[0]
        # Events before the first new start belong to the trace that is already open.
        cuts = [0, *memoryview(starts).cast("I"), len(events)]
        for number, (start, stop) in enumerate(pairwise(cuts)):
            if number:
                self.traces.append(bytearray())
            if self.traces:
                self.traces[-1] += events[start:stop]
        return sent

    def _read_number(self) -> int:
        return int(struct.unpack("I", self._read(4))[0])

    def _read(self, size: int) -> bytes:
        data = self._answers.read(size)
        if len(data) < size:
            raise LinkError("the simulation stopped by itself; look for a loop or a $stop in it")
        return data


def run_rtl(
    job: AnyJob, *, lanes: int | None = None, trace: bool = False, progress: Progress | None = None
) -> Results:
    """Run `job` on the Verilog of the smallest design that holds it."""
    with VerilatedCore(core_verilog(design_for(job, lanes))) as core:
        driver = Driver(core)
        if trace:
            return core.run_traced(driver, job, progress=progress)
        return driver.run(job, progress=progress)
