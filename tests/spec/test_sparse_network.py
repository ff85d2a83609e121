"""The sparse array's network, order, settings and noise."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from hwhop.spec.bipolar import BipolarNetwork
from hwhop.spec.errors import InputError
from hwhop.spec.sparse import SparseNetwork, SparseSettings
from hwhop.spec.sparse.noise import draw, flip_probability, temperature_code
from tests.plain import sparse as plain
from tests.plain.graphs import ring_network


@pytest.mark.parametrize("matrix", [np.array, csr_array])
@pytest.mark.parametrize(("low", "high", "bits"), [(-1, 1, 1), (-3, 3, 3), (-128, 127, 9)])
def test_a_bipolar_network_is_converted_without_loss(matrix, low, high, bits):
    rng = np.random.default_rng(high)
    upper = np.triu(rng.integers(low, high + 1, (30, 30)) * (rng.random((30, 30)) < 0.2), 1)
    upper[0, 1] = low
    weights = upper + upper.T
    bipolar = BipolarNetwork(matrix(weights), rng.integers(-9, 9, 30), 8, 0.5, 3)
    network, states = SparseNetwork.from_bipolar(bipolar), rng.choice([-1, 1], (2, 5, 30))
    assert (network.weight_bits, network.scale, network.offset) == (bits, 0.5, 3)
    assert network.energy(states).ravel().tolist() == bipolar.energy(np.vstack(states)).tolist()
    assert network.largest_field == (np.abs(weights).sum(1) + np.abs(bipolar.biases)).max()
    rows = network.rows
    visited = csr_array((rows.weights, rows.columns, rows.starts), shape=weights.shape)
    assert visited.has_sorted_indices
    assert (visited.toarray() == weights[np.ix_(network.order, network.order)]).all()


def test_edges_may_come_in_any_order_and_direction():
    network = SparseNetwork([[3, 1], [0, 2], [1, 0]], [1, 2, 3], [0] * 4, 3)
    assert network.pairs.tolist() == [[0, 1], [0, 2], [1, 3]]
    assert network.weights.tolist() == [3, 2, 1]


def test_the_order_is_by_colour_unless_the_network_is_dense():
    order = SparseNetwork.from_bipolar(ring_network(11)).order
    assert order.tolist() == [0, 2, 4, 6, 8, 1, 3, 5, 7, 9, 10]
    assert SparseNetwork.from_bipolar(ring_network(6)).order.tolist() == list(range(6))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pairs": [[0, 1], [1, 0]]}, "0 and 1 are joined twice"),
        ({"pairs": [[0, 1], [2, 2]]}, "joins neuron 2 to itself"),
        ({"pairs": [[0, 1], [1, 3]]}, "ends of edges must be whole numbers from 0 to 2"),
        ({"pairs": [[0, 1]]}, r"must have shape \(2, 2\)"),
        ({"weights": [1, 0]}, "weight of zero"),
        ({"weights": [1, -2]}, "2-bit weights must be whole numbers from -1 to 1"),
        ({"biases": [0.5, 0, 0]}, "biases must be whole"),
        ({"biases": []}, "number of neurons"),
        ({"weight_bits": 17}, "weight bits"),
        ({"order": [0, 1, 1]}, "each neuron once"),
    ],
)
def test_a_bad_network_is_refused(change, message):
    good = {"pairs": [[0, 1], [1, 2]], "weights": [1, -1], "biases": [0, 0, 0], "weight_bits": 2}
    with pytest.raises(InputError, match=message):
        SparseNetwork(**good | change)


@pytest.mark.parametrize(
    ("hot", "cold", "sweeps"),
    [(2, 0.2, 1024), (1, 1, 2**31), (1.01, 1, 100), (2**20, 0.1, 1024), (0.9, 0.15, 10**7)],
)
def test_cooling_ends_where_it_was_asked_to(hot, cold, sweeps):
    settings = SparseSettings().annealed(hot, cold, sweeps)
    for temperatures in (settings.temperatures(), settings.lasting(300).temperatures()):
        assert (temperatures[0], temperatures[-1]) == pytest.approx((hot, cold), rel=0.01)


@pytest.mark.parametrize("temperature", [0.15, 1, 7.3, 1000, 2**22])
def test_flips_are_within_a_hundredth_of_metropolis(temperature):
    supports = np.unique(np.linspace(0, 11 * temperature, 2000).astype(int))
    shares = flip_probability(supports, temperature_code(temperature))
    assert shares == pytest.approx(np.exp(-supports / temperature), rel=0.01)


def test_a_draw_is_the_plain_one():
    for key, counter in np.random.default_rng(0).integers(2**32, size=(50, 2)).tolist():
        assert draw(key, counter + 2**32) == plain.draw(key, counter)
