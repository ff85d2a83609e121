"""Tours round a circle, with two-way and then one-way roads, on one permutation array."""

import cocotb
import numpy as np

from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.permutation import Annealing
from hwhop.spec.permutation import PermutationDesign
from hwhop.verification.testbench import CocotbLink, run_against_model

COUNT = 9
HOURS = np.random.default_rng(0).permutation(COUNT)
CLOCKWISE = (HOURS - HOURS[:, None]) % COUNT
ROADS = {"two-way": np.minimum(CLOCKWISE, CLOCKWISE.T), "one-way": CLOCKWISE}


@cocotb.test()
@cocotb.parametrize(roads=list(ROADS))
async def the_tour_goes_round_once(dut, roads):
    task = Annealing.of(Cities(ROADS[roads]), weight_bits=8).task(runs=2, sweeps=96)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["flips"].min() > 0
    assert task.problem.answer(task.job, results).length == COUNT


def test_permutation(simulate):
    assert simulate(PermutationDesign(cities=10, weight_bits=8, lanes=3)) == len(ROADS)
