"""An annealed tour of five cities."""

import cocotb
import numpy as np

from hwhop.problems.tsp.anneal import tsp_task
from hwhop.spec.bipolar import BipolarDesign
from hwhop.verification.testbench import CocotbLink, run_against_model

CORNERS = [(0, 0), (4, 3), (0, 3), (2, 0), (4, 0)]


@cocotb.test()
async def the_tour_follows_the_rectangle(dut):
    task = tsp_task(np.array(CORNERS, float), runs=4, sweeps=256)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert task.problem.answer(task.job, results).length == 14


def test_tsp(simulate):
    assert simulate(BipolarDesign(neurons=25, weight_bits=8)) == 1
