"""A register core on each bus, with random pauses, and aborts and resets in mid-run."""

import random

import cocotb
import pytest
from cocotb.triggers import ClockCycles, RisingEdge

from hwhop.spec.bus import BUSES
from hwhop.spec.interface import Interface
from hwhop.spec.job import Results
from hwhop.spec.register_map import Command, Control, RegisterMap, State
from hwhop.toolchain.cosim import run_testbench
from hwhop.toolchain.verilog import core_verilog
from sim.masters import pulse_reset, started_bus
from tests.virtual import SMALL, divergence, sample_jobs

MAP = RegisterMap(SMALL, Interface(name="registers"))


async def write(bus, *writes):
    await bus.write([(int(at), int(value).to_bytes(4, "little")) for at, value in writes])


async def read(bus, name, size):
    window = MAP.windows[name]
    return window.joined([await bus.read(address) for address in window.addresses(size)])


async def start(bus):
    await write(bus, (Control.INTERRUPT, 1), (Control.COMMAND, Command.START))


async def assert_result(dut, bus, job):
    await ClockCycles(bus.clock, 4)
    while not dut.irq.value:
        await RisingEdge(bus.clock)
    outputs = SMALL.outputs.unpack(await read(bus, "outputs", SMALL.outputs.region.size))
    assert divergence(job, Results.from_rows([SMALL.decode_run(job, outputs, {})])) is None


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def runs_equal_the_model_after_aborts_and_resets(dut):
    bus, rng = await started_bus(dut), random.Random(0)
    assert await bus.read(Control.DESIGN) == MAP.signature
    for number, job in enumerate(job.part(0, 1) for job in sample_jobs(4)):
        await write(bus, *MAP.writes(MAP.job_contents(job)))
        await start(bus)
        await ClockCycles(bus.clock, rng.randrange(1, 40))
        assert await bus.read(Control.STATUS) == State.BUSY
        if number % 2:
            await pulse_reset(bus.clock, bus.reset, bus.active)
        else:
            await write(bus, (Control.COMMAND, Command.ABORT))
        assert await bus.read(Control.STATUS) == 0 and not dut.irq.value
        await start(bus)
        await assert_result(dut, bus, job)
        await write(bus, (Control.STATUS, State.DONE))
        assert await bus.read(Control.STATUS) == 0 and not dut.irq.value


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_refused_access_changes_nothing(dut):
    bus, job = await started_bus(dut), sample_jobs(1)[0].part(0, 1)
    contents, weights = MAP.job_contents(job), MAP.windows["weights"]
    await write(bus, *MAP.writes(contents))
    past_the_end = weights.base + weights.region.depth * weights.stride
    for access in ((weights.base, b"\xff"), (past_the_end, b"\xff" * 4)):
        await bus.write([access])
        assert await bus.read(Control.STATUS) == State.REFUSED
        await write(bus, (Control.STATUS, State.REFUSED))
    await start(bus)
    await write(bus, (weights.base, 0xFFFF), (MAP.windows["settings"].base, 0))
    await assert_result(dut, bus, job)
    assert await bus.read(Control.STATUS) == State.DONE | State.REFUSED
    assert await read(bus, "weights", len(contents["weights"])) == contents["weights"]


@pytest.mark.parametrize("bus", BUSES)
def test_registers(bus, simulator):
    verilog = core_verilog(SMALL, interface=Interface(name="registers", bus=bus))
    assert run_testbench("sim.test_registers", verilog, simulator) == 2
