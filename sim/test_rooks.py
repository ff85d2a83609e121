"""Rooks on a folded array that is larger than the network, with stalls on both streams."""

import cocotb

from hwhop.problems.rooks.problem import rooks_task
from hwhop.spec.bipolar import BipolarDesign
from hwhop.verification.testbench import CocotbLink, run_against_model


@cocotb.test()
@cocotb.parametrize(size=[1, 4, 6])
async def no_rook_attacks_another(dut, size):
    link, task = CocotbLink(dut), rooks_task(size, seed=size, runs=3)
    link.stalls = 0.3
    answer = task.problem.answer(task.job, await run_against_model(link, task.job))
    assert answer.valid_runs == 3
    assert sorted(answer.columns) == list(range(size))


def test_rooks(simulate):
    assert simulate(BipolarDesign(neurons=37, weight_bits=3, lanes=8)) == 3
