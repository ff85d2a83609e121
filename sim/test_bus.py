"""The bus wrappers, driven by cocotbext-axi and cocotbext-wishbone, running jobs for the driver."""

import cocotb
import pytest
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles

from hwhop.backends.driver import Driver
from hwhop.export.files import exported_files
from hwhop.spec.bus import BUSES, SIGNATURE, Flag, Register
from hwhop.spec.protocol import END, HELLO, decode_identity, decode_reply
from hwhop.toolchain.cosim import run_testbench
from sim.masters import started_bus
from tests.virtual import SMALL, divergence, sample_jobs

IDLE_READS = 200


class BusLink:
    def __init__(self, bus):
        self.bus = bus

    def send(self, data):
        resume(self.write)(data)

    def receive(self):
        return resume(self.read)()

    async def write(self, data):
        whole = len(data) - len(data) % 4
        words = [(Register.SEND_WORD, data[at : at + 4]) for at in range(0, whole, 4)]
        await self.bus.write(words + [(Register.SEND_BYTE, bytes([byte])) for byte in data[whole:]])

    async def read(self):
        data, idle = bytearray(), 0
        while END not in data[-1:] and idle < IDLE_READS:
            word = await self.bus.read(Register.RECEIVE)
            idle = 0 if word & (Flag.WAITING | Flag.BUSY) else idle + 1
            if word & Flag.WAITING:
                data.append(word & 0xFF)
        return bytes(data)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def only_receive_takes_a_byte_and_irq_shows_one(dut):
    link = BusLink(await started_bus(dut))
    assert await link.bus.read(Register.RECEIVE) == SIGNATURE
    await link.bus.write([(Register.STATUS, b"junk"), (Register.RECEIVE, b"junk")])
    await link.write(HELLO.frame(7))
    await ClockCycles(link.bus.clock, 100)
    for register in (Register.STATUS, Register.SEND_BYTE, Register.SEND_WORD):
        assert await link.bus.read(register) == SIGNATURE | Flag.WAITING
        assert dut.irq.value == 1
    reply = decode_reply((await link.read())[:-1])
    assert (reply.tag, decode_identity(reply.data)) == (7, SMALL)
    assert dut.irq.value == 0


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def jobs_equal_the_model(dut):
    link = BusLink(await started_bus(dut))
    driver = await bridge(Driver)(link)
    for job in sample_jobs(2):
        assert divergence(job, await bridge(driver.run)(job, read_back=True)) is None
    assert driver.faults == 0


@pytest.mark.parametrize("bus", BUSES)
def test_wrapper(bus, simulator):
    files, top = exported_files(SMALL, bus=bus), f"hwhop_{bus}"
    verilog = files[f"{top}.v"] + files["hwhop_core.v"]
    assert run_testbench("sim.test_bus", verilog, simulator, top=top) == 2
