from dataclasses import replace

import numpy as np
import pytest

import hwhop
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.network.problem import RawProblem
from hwhop.problems.task import Task
from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseNetwork, SparseSettings
from hwhop.studies.exploration import quality, search


@pytest.fixture(scope="module")
def task():
    """One heavy edge leaves the others no bits, until there are five."""
    upper = np.triu(np.random.default_rng(0).integers(0, 2, (12, 12)), 1)
    upper[0, 1] = 15
    problem = MaxcutProblem(upper + upper.T)
    network = SparseNetwork.from_bipolar(hwhop.quantise(problem.network(), 5)[0])
    return Task(Job(network, SparseSettings(runs=6).annealed(4, 0.2, 64)), problem)


def test_lanes_share_the_runs_and_narrow_weights_lose_edges(task):
    assert [design.lanes for design in search.designs(task, [5], None)] == [1, 4, 6]
    assert [design.edges for design in search.designs(task, [1, 5], [1])] == [
        1,
        task.job.network.edges,
    ]
    answer = hwhop.explore(task, weight_bits=[2, 5], lanes=[1, 4], fresh=True)
    points = {(point["weight_bits"], point["lanes"]): point for point in answer.points}
    assert points[2, 1]["quality"] < 1 and answer.smallest == points[5, 1]
    assert points[5, 1]["luts"] < points[5, 4]["luts"]
    assert points[5, 1]["clocks"] / points[5, 4]["clocks"] == pytest.approx(6 / 2, rel=0.05)
    [counted] = hwhop.explore(task, weight_bits=[5], lanes=[4], simulate=True, fresh=True).points
    assert counted["clocks_from"] == "simulation"
    assert points[5, 4]["clocks"] == pytest.approx(counted["clocks"], rel=0.03)


def test_a_bare_network_keeps_its_energies_at_more_bits(task):
    saved, wider = (
        task.job.network,
        quality.at_bits(replace(task, problem=RawProblem()), 8).job.network,
    )
    states = np.random.default_rng(1).choice([-1, 1], (20, saved.neurons))
    assert wider.weight_bits == 8
    np.testing.assert_allclose(
        wider.scale * wider.energy(states), saved.scale * saved.energy(states)
    )
