"""Recall of noisy letters under each schedule, with a lane for every neuron."""

import cocotb

from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.task import recall_task
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.verification.testbench import CocotbLink, run_against_model


@cocotb.test()
@cocotb.parametrize(schedule=SCHEDULES)
async def noisy_letters_come_back(dut, schedule):
    task = recall_task(glyphs("HOP"), noise=0.1, schedule=schedule, weight_bits=4)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["flips"].min() > 0
    assert task.problem.answer(task.job, results).matches == [0, 1, 2]


def test_recall(simulate):
    assert simulate(BipolarDesign(neurons=64, weight_bits=4)) == len(SCHEDULES)
