"""The bus wrappers, driven by cocotbext-axi and cocotbext-wishbone, running jobs for the driver."""

import random

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles, Timer

from hwhop.backends.driver import Driver
from hwhop.export.files import exported_files
from hwhop.spec.bus import BUSES, REGISTER_BYTES, SIGNATURE, Flag, Register
from hwhop.spec.protocol import END, HELLO, decode_identity, decode_reply
from hwhop.toolchain.cosim import run_testbench
from tests.virtual import SMALL, divergence, sample_jobs

IDLE_READS = 200


class Axi:
    def __init__(self, dut):
        from cocotbext.axi import AxiLiteBus, AxiLiteMaster

        self.clock, self.reset, self.active = dut.aclk, dut.aresetn, 0
        self.master = AxiLiteMaster(
            AxiLiteBus.from_prefix(dut, "s_axi"), dut.aclk, dut.aresetn, reset_active_level=False
        )
        writes, reads, rng = self.master.write_if, self.master.read_if, random.Random(0)
        channels = (writes.aw_channel, writes.w_channel, writes.b_channel)
        for channel in (*channels, reads.ar_channel, reads.r_channel):
            channel.set_pause_generator(iter(lambda: rng.random() < 0.3, None))
        writes.log.setLevel("WARNING")

    async def write(self, accesses):
        """Queued all at once, so that they overlap."""
        started = [
            cocotb.start_soon(self.master.write(register * REGISTER_BYTES, data))
            for register, data in accesses
        ]
        for write in started:
            assert (await write).resp == 0

    async def read(self, register):
        reply = await self.master.read(register * REGISTER_BYTES, REGISTER_BYTES)
        assert reply.resp == 0
        return int.from_bytes(reply.data, "little")


class Wishbone:
    def __init__(self, dut):
        from cocotbext.wishbone.driver import WBOp, WishboneMaster

        self.clock, self.reset, self.active = dut.wb_clk_i, dut.wb_rst_i, 1
        names = {name: f"{name}_i" for name in ("cyc", "stb", "we", "adr", "sel")}
        names |= {"datwr": "dat_i", "datrd": "dat_o", "ack": "ack_o"}
        self.master = WishboneMaster(dut, "wb", self.clock, timeout=16, signals_dict=names)
        self.operation, self.rng = WBOp, random.Random(0)

    async def write(self, accesses):
        cycle = [
            self.operation(
                int(register),
                int.from_bytes(data, "little"),
                idle=self.rng.randrange(2),
                sel=(1 << len(data)) - 1,
                acktimeout=16,
            )
            for register, data in accesses
        ]
        assert len(await self.master.send_cycle(cycle)) == len(cycle)

    async def read(self, register):
        [reply] = await self.master.send_cycle([self.operation(int(register), acktimeout=16)])
        return int(reply.datrd)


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


async def started(dut):
    await Timer(1, "ns")
    bus = Axi(dut) if dut._name == "hwhop_axi" else Wishbone(dut)
    bus.reset.value = bus.active
    await Timer(1, "ns")
    Clock(bus.clock, 10, "ns", impl="gpi").start(start_high=False)
    await ClockCycles(bus.clock, 4)
    bus.reset.value = 1 - bus.active
    return BusLink(bus)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def only_receive_takes_a_byte_and_irq_shows_one(dut):
    link = await started(dut)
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
    link = await started(dut)
    driver = await bridge(Driver)(link)
    for job in sample_jobs(2):
        assert divergence(job, await bridge(driver.run)(job, read_back=True)) is None
    assert driver.faults == 0


@pytest.mark.parametrize("bus", BUSES)
def test_wrapper(bus, simulator):
    files, top = exported_files(SMALL, bus=bus), f"hwhop_{bus}"
    verilog = files[f"{top}.v"] + files["hwhop_core.v"]
    assert run_testbench("sim.test_bus", verilog, simulator, top=top) == 2
