"""Stream cores between cocotbext-axi's source and sink, with back-pressure and sudden resets."""

import random
from dataclasses import replace

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles, Timer

from hwhop.backends.model import run_model
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.interface import Interface
from hwhop.spec.layout import pack_state
from hwhop.spec.register_map import RegisterMap
from hwhop.toolchain.cosim import run_testbench
from hwhop.toolchain.verilog import core_verilog, preload_of
from hwhop.verification.cases import cue_cases
from sim.masters import Axi, pauses, power_up, pulse_reset
from tests.random_designs import SMALL_DESIGNS
from tests.virtual import sample_jobs

CORES = {
    "cues": (
        BipolarDesign(neurons=20, weight_bits=3, annealer=0),
        Interface(name="stream", beat_bits=8, write_port=True),
    ),
    "pixels": (SMALL_DESIGNS["cellular"], Interface(name="stream", write_port=True)),
}


def first_job(name):
    design, interface = CORES[name]
    return interface.job_as_run(replace(sample_jobs(1, design)[0], starts=None))


def as_bytes(values):
    if np.ndim(values) == 2:
        return np.asarray(values, "<i2").tobytes()
    return pack_state(values).to_bytes(3, "little")


def sent(job):
    return as_bytes(job.network.image if job.starts is None else job.starts[0])


class Bench:
    async def start(self, dut):
        from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

        await Timer(1, "ns")
        clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), **clocking)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), **clocking)
        for seed, end in enumerate((self.source, self.sink)):
            end.set_pause_generator(pauses(seed, 0.4))
            end.log.setLevel("ERROR")
        self.port = Axi(dut)
        self.job = first_job(dut._name)
        self.design, interface = CORES[dut._name]
        self.map = RegisterMap(self.design, interface)
        await power_up(dut.aclk, dut.aresetn, 0)
        return self

    async def check(self, jobs):
        """All are offered at once, so each waits at the input while the last is worked on."""
        for job in jobs:
            await self.source.send(sent(job))
        for job in jobs:
            assert bytes((await self.sink.recv()).tdata) == as_bytes(run_model(job)["state"][0])

    async def load(self, job):
        writes = self.map.writes(self.map.job_contents(job))
        await self.port.write([(at, value.to_bytes(4, "little")) for at, value in writes])


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def it_works_straight_from_reset_and_after_any_other(dut):
    bench, rng = await Bench().start(dut), random.Random(0)
    jobs = [case.job for case in cue_cases(bench.job, 3, seed=0)]
    await bench.check(jobs)
    for job in jobs:
        await bench.source.send(sent(job))
        await ClockCycles(dut.aclk, rng.randrange(2, 70))
        await pulse_reset(dut.aclk, dut.aresetn, 0)
        bench.sink.clear()
        await bench.check([job])


@cocotb.test(timeout_time=2, timeout_unit="ms")
async def the_write_port_takes_turns_with_runs(dut):
    bench = await Bench().start(dut)
    jobs = [case.job for case in cue_cases(bench.job, 3, seed=1)]
    rewriting = cocotb.start_soon(bench.load(bench.job))  # the same network, in between
    await bench.check(jobs)
    await rewriting
    other = sample_jobs(3, bench.design)[2].part(0, 1)
    await bench.load(other)
    await bench.check([other])


@pytest.mark.parametrize("name", CORES)
def test_stream(name, simulator):
    design, interface = CORES[name]
    contents = preload_of(design, first_job(name), interface)
    verilog = core_verilog(design, contents, name=name, interface=interface)
    assert run_testbench("sim.test_stream", verilog, simulator, top=name) == 2
