"""The repressilator under each update, on a folded gene array with room to spare."""

import cocotb

from hwhop.problems.genes.glass import glass_task
from hwhop.problems.genes.problem import genes_task
from hwhop.spec.genes import GeneDesign
from hwhop.studies.reproduce.genes import PERIOD, REPRESSILATOR
from hwhop.verification.testbench import CocotbLink, run_against_model


async def answer_of(dut, task):
    return task.problem.answer(task.job, await run_against_model(CocotbLink(dut), task.job))


@cocotb.test()
async def synchronous_cycles(dut):
    answer = await answer_of(dut, genes_task(REPRESSILATOR, entries=4))
    assert answer.lengths == answer.basins == [6, 2]


@cocotb.test()
async def asynchronous_cycle(dut):
    task = genes_task(REPRESSILATOR, update="asynchronous", sweeps=15, entries=4)
    assert (await answer_of(dut, task)).lengths == [6]


@cocotb.test()
async def glass_oscillation(dut):
    answer = await answer_of(dut, glass_task(REPRESSILATOR, time_step=1 / 32, entries=12))
    # So coarse a step makes every switch late.
    assert PERIOD < answer.switch_times[-1] - answer.switch_times[-7] < 1.15 * PERIOD


def test_genes(simulate):
    assert simulate(GeneDesign(genes=5, regulators=2, lanes=2, entries=12)) == 3
