"""A tour of three cities on sigmoid neurons and a memory on tanh neurons, with a lane for each."""

import cocotb
import numpy as np

from hwhop.problems.network.graded import graded_task
from hwhop.problems.recall.learning import learn
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.graded import graded_tsp_task, tsp_network
from hwhop.spec.graded import GradedDesign
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.verification.testbench import CocotbLink, run_against_model


@cocotb.test()
async def three_cities_make_a_tour(dut):
    cities = Cities.from_points([(0, 0), (3, 0), (0, 4)])
    task = graded_tsp_task(cities, tsp_network(cities), runs=1, sweeps=256)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert task.problem.answer(task.job, results).length == 12


@cocotb.test()
async def a_faint_cue_grows_into_its_pattern(dut):
    pattern = np.array([1, -1, -1, 1, 1, 1, -1, 1])
    cue = 0.3 * pattern * [-1, 1, 1, 1, 1, 1, 0, 1]
    task = graded_task(RealNetwork.of(learn([pattern], "hebb")), cue)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["converged"][0] and (results["state"][0] == pattern).all()


def test_graded(simulate):
    assert simulate(GradedDesign(neurons=9, weight_bits=12)) == 2
