"""Recall of noisy letters at radius 2, under each schedule."""

import cocotb

from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.task import recall_task
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.neighbourhood import NeighbourhoodDesign
from hwhop.verification.testbench import CocotbLink, run_against_model


@cocotb.test()
@cocotb.parametrize(schedule=SCHEDULES)
async def noisy_letters_come_back(dut, schedule):
    task = recall_task(glyphs("HO"), radius=2, noise=0.05, schedule=schedule, weight_bits=4)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["flips"].min() > 0
    assert task.problem.answer(task.job, results).matches == [0, 1]


def test_neighbourhood(simulate):
    design = NeighbourhoodDesign(rows=8, columns=8, radius=2, weight_bits=4)
    assert simulate(design) == len(SCHEDULES)
