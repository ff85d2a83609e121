from functools import partial
from itertools import permutations

import numpy as np
import pytest
from scipy import integrate, optimize, sparse

import hwhop
from hwhop.backends.model import run_model
from hwhop.model.graded_twin import lyapunov, trajectory
from hwhop.problems.network.api import run
from hwhop.problems.network.graded import graded_task
from hwhop.problems.saved import load_task
from hwhop.problems.tsp.api import tsp
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.graded import ENERGIES, tsp_network
from hwhop.spec.graded import GradedDesign
from hwhop.spec.graded.quantise import RealNetwork

graded_tsp, run_graded = partial(tsp, method="graded"), partial(run, kind="graded")


def random_network(rng, neurons, states="bipolar"):
    upper = np.triu(rng.normal(size=(neurons, neurons)), 1)
    return hwhop.Network(upper + upper.T, rng.normal(size=neurons), states)


@pytest.mark.parametrize("energy", ENERGIES)
def test_the_classic_ten_cities(cli, examples, energy):
    options = ("--method", "graded", "--energy", energy, "--twin", "--json")
    done = cli("tsp", examples / "ten-cities.csv", *options).json
    assert done["runs"] == 100 and done["valid_runs"] >= 95
    assert done["length"] == done["twin"]["length"] == pytest.approx(2.690671, abs=1e-6)
    assert done["twin"]["same_state_runs"] > 50


def test_random_ten_cities():
    tours = np.array([(0, *rest) for rest in permutations(range(1, 10)) if rest[0] < rest[-1]])
    for points in np.random.default_rng(7).random((8, 10, 2)):
        cities = Cities.from_points(1000 * points)
        answer = graded_tsp(cities)
        assert answer.valid_runs >= 95
        assert answer.length == pytest.approx(cities.lengths(tours).min())


@pytest.mark.parametrize("count", [1, 2, 3, 4, 6, 21])
def test_other_numbers_of_cities(count):
    points = np.random.default_rng(count).random((count, 2))
    assert graded_tsp(Cities.from_points(points), runs=4).valid


def test_the_hopfield_tank_energy_differs_only_by_its_count_term():
    cities, x = Cities.from_points(CLASSIC_TEN), np.random.default_rng(0).random((5, 100))
    nets = [tsp_network(cities, energy) for energy in ENERGIES]
    penalty, counted = (-((x @ net.weights / 2 + net.biases) * x).sum(1) for net in nets)
    assert np.ptp(counted - penalty - 0.2 * (x.sum(1) - 10) ** 2) < 1e-9


@pytest.mark.parametrize("states", ["bipolar", "binary"])
def test_the_lyapunov_function_never_rises_at_a_fixed_gain(states):
    rng = np.random.default_rng(0)
    for gain in (0.05, 0.3, 2, 20):
        real = RealNetwork.of(random_network(rng, 24, states), rng.normal(size=24))
        job = graded_task(real, gain=gain, runs=4, sweeps=300).job
        values = np.array([lyapunov(real, u, gain) for gain, u in trajectory(real, job)])
        assert np.diff(values, axis=0).max() < 1e-10 and (values[-1] < values[0]).all()


@pytest.mark.parametrize(("states", "lowest"), [("bipolar", -1), ("binary", 0)])
def test_the_lyapunov_function_is_the_integral_of_the_inverse(states, lowest):
    real, output = RealNetwork(np.array([[0.5]]), np.array([2.0]), states), 0.8

    def inverse(v):
        return np.arctanh(v if lowest else 2 * v - 1) / 3

    expected = -0.25 * output**2 - 2 * output + integrate.quad(inverse, 0, output)[0]
    assert lyapunov(real, np.array([inverse(output)]), 3) == pytest.approx(expected)


def test_at_a_low_gain_it_rests_where_the_equation_does():
    network = random_network(np.random.default_rng(1), 12)
    answer = run_graded(network, gain=0.1, twin=True)
    rest = optimize.fixed_point(
        lambda u: network.weights @ np.tanh(0.1 * u) + network.biases, np.zeros(12), maxiter=5000
    )
    assert answer.converged and np.abs(answer.outputs - np.tanh(0.1 * rest)).max() < 0.01
    assert 0 < answer.twin["output_gap"] < 0.01


@pytest.mark.parametrize("states", ["bipolar", "binary"])
def test_a_rising_gain_finds_the_ground_state(states):
    network = random_network(np.random.default_rng(2), 10, states)
    corners = (np.arange(1024)[:, None] >> np.arange(10)) & 1
    answer = run_graded(network, runs=8)
    assert network.energy(answer.state) == pytest.approx(network.energy(corners).min())
    assert answer.energy == pytest.approx(network.energy(answer.state), rel=1e-2)


def test_a_large_sparse_memory_recalls_and_is_saved(tmp_path):
    rng = np.random.default_rng(3)
    patterns = rng.choice([-1, 1], (3, 500))
    network = hwhop.Network(sparse.csr_array(hwhop.learn(patterns, "hebb").weights))
    cues = patterns * rng.uniform(-0.3, 1, patterns.shape)
    answer = run_graded(network, starts=cues, weight_bits=16, save=tmp_path / "m.hwhop")
    assert (answer.results["state"] == patterns).all()
    again = run_model(load_task(tmp_path / "m.hwhop").job)
    assert (again["potentials"] == answer.results["potentials"]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gain": (2, 1)}, "must not fall"),
        ({"gain": "high"}, "a number or a pair"),
        ({"gain": np.nan}, "above zero"),
        ({"starts": [2, 0, 0]}, "from -1 to 1"),
        ({"starts": [1, 0]}, "rows of 3"),
        ({"self_weights": [1, 2]}, "self-weights"),
        ({"schedule": "random"}, "schedule does not apply"),
        ({"sweeps": -1}, "number of steps"),
        ({"weight_bits": 17}, "from 2 to 16"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(hwhop.InputError, match=message):
        run_graded(random_network(np.random.default_rng(0), 3), **options)


def test_too_many_cities_and_too_small_a_design_are_refused():
    with pytest.raises(hwhop.InputError, match="64 cities"):
        graded_tsp(Cities.from_points(np.random.default_rng(0).random((65, 2))))
    job = graded_task(RealNetwork.of(random_network(np.random.default_rng(0), 5))).job
    for neurons, bits, cure in ((4, 12, "--neurons 5"), (5, 8, "--weight-bits 8")):
        with pytest.raises(hwhop.InputError, match=cure):
            GradedDesign(neurons=neurons, weight_bits=bits).check_fit(job)
