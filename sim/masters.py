"""Bus masters from cocotbext-axi and cocotbext-wishbone, which pause at random."""

import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, Timer

from hwhop.spec.bus import REGISTER_BYTES


def pauses(seed, share=0.3):
    rng = random.Random(seed)
    return iter(lambda: rng.random() < share, None)


class Axi:
    def __init__(self, dut):
        from cocotbext.axi import AxiLiteBus, AxiLiteMaster

        self.clock, self.reset, self.active = dut.aclk, dut.aresetn, 0
        self.master = AxiLiteMaster(
            AxiLiteBus.from_prefix(dut, "s_axi"), dut.aclk, dut.aresetn, reset_active_level=False
        )
        writes, reads = self.master.write_if, self.master.read_if
        channels = (writes.aw_channel, writes.w_channel, writes.b_channel)
        for seed, channel in enumerate((*channels, reads.ar_channel, reads.r_channel)):
            channel.set_pause_generator(pauses(seed))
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
        self.master = WishboneMaster(dut, "wb", self.clock, timeout=64, signals_dict=names)
        self.operation, self.rng = WBOp, random.Random(0)

    async def write(self, accesses):
        cycle = [
            self.operation(
                int(register),
                int.from_bytes(data, "little"),
                idle=self.rng.randrange(2),
                sel=(1 << len(data)) - 1,
                acktimeout=64,
            )
            for register, data in accesses
        ]
        assert len(await self.master.send_cycle(cycle)) == len(cycle)

    async def read(self, register):
        [reply] = await self.master.send_cycle([self.operation(int(register), acktimeout=64)])
        return int(reply.datrd)


async def power_up(clock, reset, active):
    reset.value = active
    await Timer(1, "ns")
    Clock(clock, 10, "ns", impl="gpi").start(start_high=False)
    await pulse_reset(clock, reset, active)


async def pulse_reset(clock, reset, active):
    reset.value = active
    await ClockCycles(clock, 2)
    reset.value = 1 - active


async def started_bus(dut):
    await Timer(1, "ns")
    bus = Axi(dut) if hasattr(dut, "aclk") else Wishbone(dut)
    await power_up(bus.clock, bus.reset, bus.active)
    return bus
