"""What cocotb testbenches need, inside the simulator: the host's driver on the core's ports."""

import os
import pickle
import random
from collections import deque
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles, FallingEdge

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.simulated import SILENCE_CLOCKS, SimulatedLink
from hwhop.spec.errors import LinkError
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.layout import ceil_div
from hwhop.spec.protocol import END
from hwhop.toolchain.cosim import PLAN_VARIABLE
from hwhop.verification.cases import uncounted
from hwhop.verification.checks import check_simulated
from hwhop.verification.compare import first_divergence

_MOST_BYTES = 4096
"""One `receive` returns after this many, even from a core that never ends its frame."""


class CocotbLink(SimulatedLink):
    """Starts the clock. Use it from a thread made by `cocotb.task.bridge`."""

    def __init__(self, dut: Any) -> None:
        super().__init__()
        self._dut = dut
        self._queue: deque[int] = deque()
        self._random = random.Random(0)
        self._resetting, self._offered, self._was_busy = True, False, False
        self.event_bytes = ceil_div(len(dut.trace_data), 8)
        Clock(dut.clk, 10, "ns", impl="gpi").start(start_high=False)

    def reset(self) -> None:
        self._resetting = True

    def send(self, data: bytes) -> None:
        self._queue += data

    def receive(self) -> bytes:
        return bytes(resume(self._run_to_end_of_frame)())

    async def _run_to_end_of_frame(self) -> bytearray:
        """Ports are read and driven at falling edges, half a clock from those of the core."""
        dut, falling = self._dut, FallingEdge(self._dut.clk)
        sent, quiet = bytearray(), 0
        if self._resetting:
            dut.rst.value, dut.rx_valid.value, dut.rx_data.value, dut.tx_ready.value = 1, 0, 0, 0
            await ClockCycles(dut.clk, 4, rising=False)
            dut.rst.value = 0
            self._resetting = self._offered = False
        while quiet < SILENCE_CLOCKS and len(sent) < _MOST_BYTES and END not in sent[-1:]:
            quiet += 1
            self._offered = self._offered or (bool(self._queue) and not self._stalled())
            dut.rx_valid.value = self._offered
            if self._offered:
                dut.rx_data.value = self._queue[0]
                if _read(dut.rx_ready):
                    self._queue.popleft()
                    self._offered, quiet = False, 0
            if _read(dut.tx_valid):
                dut.tx_ready.value = ready = not self._stalled()
                if ready:
                    sent.append(_read(dut.tx_data))
                    quiet = 0
            self._watch()
            await falling
        return sent

    def _stalled(self) -> bool:
        return self._random.random() < self.stalls

    def _watch(self) -> None:
        """Counts the busy clocks, and keeps each run's trace."""
        busy = bool(_read(self._dut.busy))
        self.busy_clocks += busy
        if self.tracing and busy and not self._was_busy:
            self.traces.append(bytearray())
        if self.tracing and self.traces and _read(self._dut.trace_valid):
            self.traces[-1] += _read(self._dut.trace_data).to_bytes(self.event_bytes, "little")
        self._was_busy = busy


def _read(port: Any) -> int:
    try:
        return int(port.value)
    except ValueError:
        raise LinkError(f"{port._name} is undefined: {port.value}") from None


async def run_against_model(link: CocotbLink, job: AnyJob) -> Results:
    """The Verilog's results, once every event and every result is seen to equal the model's."""
    job = uncounted(job)

    def run() -> Results:
        driver = Driver(link)
        got = link.run_traced(driver, job)
        expected = run_model(job, trace=True)
        if divergence := first_divergence(expected, got, driver.design.trace_fields()):
            raise AssertionError(divergence)
        return got

    results: Results = await bridge(run)()
    return results


@cocotb.test()
async def planned_checks(dut: Any) -> None:
    """`hwhop verify` on a cocotb simulator. The plan comes from the parent process."""
    plan = Path(os.environ[PLAN_VARIABLE])
    design, cases, first_only = pickle.loads(plan.read_bytes())
    report = await bridge(check_simulated)(CocotbLink(dut), design, cases, first_only=first_only)
    plan.write_bytes(pickle.dumps(report))
