from itertools import permutations

import numpy as np
import pytest
from scipy.cluster.hierarchy import cophenet, single
from scipy.spatial.distance import squareform

from hwhop.problems.tsp.anneal import tsp_network
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.costs import bottlenecks, leg_costs, with_clusters_closer

TOURS = np.array(list(permutations(range(6))))


@pytest.mark.parametrize("shape", [(6, 2), (6, 6)], ids=["points", "one-way"])
@pytest.mark.parametrize("seed", range(5))
def test_costs_and_energy_rank_tours_as_distances_do(shape, seed):
    cities = Cities.from_array(np.random.default_rng(seed).random(shape))
    costs = Cities(leg_costs(cities.distances)).lengths(TOURS)
    states = np.eye(6)[TOURS].transpose(0, 2, 1).reshape(-1, 36)
    energies = tsp_network(cities, penalty=20).energy(states)
    for measure in (costs, energies):
        assert np.corrcoef(cities.lengths(TOURS), measure)[0, 1] == pytest.approx(1)


def test_bottlenecks_are_the_heights_of_single_linkage():
    distances = Cities.from_points(np.random.default_rng(0).random((20, 2))).distances
    heights = squareform(cophenet(single(squareform(distances))))
    assert (np.maximum(bottlenecks(distances), 0) == heights).all()


def test_only_legs_between_clusters_shrink_and_all_alike():
    grid = np.argwhere(np.ones((3, 3)))
    distances = Cities.from_points(np.vstack([grid, grid + 30]) ** 1.01).distances
    taken = distances - with_clusters_closer(distances)
    assert not taken[:9, :9].any()
    assert taken[:9, 9:] == pytest.approx(np.full((9, 9), taken[0, 9]))
    assert taken[0, 9] > 20


def test_costs_do_not_depend_on_the_unit():
    distances = Cities.from_points(np.random.default_rng(0).random((9, 2))).distances
    assert np.allclose(leg_costs(distances), leg_costs(distances * 1e6), atol=1e-5)
