from pathlib import Path

import dimod
import numpy as np
import pytest

import hwhop
from hwhop.problems.ising.capping import capped
from hwhop.problems.ising.penalties import splits
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.sampler import HopfieldSampler
from tests.plain import penalties
from tests.plain.graphs import all_bits

CASES = Path(__file__).parent / "cases"
FAMILIES = (
    penalties.forbidden_pairs,
    penalties.tied_pairs,
    penalties.one_hot_groups,
    penalties.knapsack,
    penalties.assignment,
)


@pytest.mark.parametrize(
    ("name", "value"),
    [("pair.qubo", -11), ("one-hot.qubo", -5_999_991), ("knapsack.qubo", -844_723_024)],
)
def test_a_light_objective_is_found_under_heavy_penalties(name, value):
    assert hwhop.qubo(CASES / name).value == value


def test_one_heavy_edge_does_not_hide_the_others():
    answer = hwhop.maxcut(CASES / "heavy-edge.txt")
    assert answer.cut == 100_025
    assert "cannot move the optimum" in answer.notes[0]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("power", [3, 6, 9, None])
def test_the_defaults_reach_the_enumerated_optimum(family, power):
    """Without a power, each constraint has a penalty of its own."""
    rng = np.random.default_rng(power or 0)
    matrix = family(rng, lambda: np.rint(10 ** (power or rng.uniform(3, 9))))
    assert hwhop.qubo(matrix, threads=1).value == penalties.least_value(matrix)


def test_fractions_and_maximising_make_no_difference():
    rng = np.random.default_rng(0)
    matrix = penalties.one_hot_groups(rng, lambda: np.pi * 1e7) + np.diag(rng.normal(size=18))
    found = hwhop.qubo(-matrix, maximize=True).value
    assert found == pytest.approx(-penalties.least_value(matrix), abs=1e-5)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_sampler_reaches_the_optimum(family, vartype):
    matrix = family(np.random.default_rng(1), lambda: 1e7)
    bqm = dimod.BQM(matrix, "BINARY").change_vartype(vartype, inplace=False)
    samples = HopfieldSampler().sample(bqm, num_reads=64, num_sweeps=256, seed=0, threads=1)
    assert samples.first.energy == penalties.least_value(matrix)


def test_run_gives_true_energies_also_from_a_saved_file(tmp_path):
    matrix = penalties.one_hot_groups(np.random.default_rng(2), lambda: 1e8)
    answer = hwhop.run(QuboProblem(matrix).network(), save=tmp_path / "n.hwhop", energy_trace=True)
    again = hwhop.run(tmp_path / "n.hwhop")
    assert answer.energy == again.energy == penalties.least_value(matrix)
    assert answer.energy in answer.energy_trace[:, 1]


def test_the_answer_is_a_state_that_the_verilog_reaches():
    matrix = penalties.assignment(np.random.default_rng(0), lambda: 1e6, side=3)
    options = {"runs": 4, "sweeps": 64, "weight_bits": 8}
    answer = hwhop.qubo(matrix, backend="rtl", **options)
    assert answer.state.tolist() in (answer.results["state"] > 0).tolist()
    assert np.array_equal(answer.results["state"], hwhop.qubo(matrix, **options).results["state"])


@pytest.mark.parametrize("states", ["binary", "bipolar"])
def test_capping_keeps_the_set_of_lowest_states(states):
    rng, changed = np.random.default_rng(0), 0
    for _ in range(150):
        heavy = 10 ** rng.integers(2, 9, (7, 7)) * (rng.random((7, 7)) < 0.15)
        terms = rng.integers(-4, 5, (7, 7)) * (1 + heavy) * (rng.random((7, 7)) < 0.6)
        network = hwhop.Network(np.triu(terms, 1) + np.triu(terms, 1).T, terms.diagonal(), states)
        smaller = capped(network)
        before, after = network.energy(all_bits(7)), smaller.energy(all_bits(7))
        assert np.array_equal(before == before.min(), after == after.min())
        changed += smaller is not network
    assert changed > 75


@pytest.mark.parametrize("family", FAMILIES)
def test_a_split_adds_up_to_its_network(family):
    network = QuboProblem(family(np.random.default_rng(3), lambda: 12_345.0)).network()
    whole = splits(network)[0].narrowed(np.inf)
    assert np.array_equal(whole.weights.toarray(), network.weights)
    assert np.array_equal(whole.biases, network.biases)


def test_an_ordinary_problem_is_left_as_it_is():
    network = QuboProblem(np.random.default_rng(0).integers(-100, 100, (40, 40))).network()
    assert capped(network) is network
    assert splits(network) == []


def test_a_loss_is_stated_beside_the_small_coefficients():
    notes = " ".join(hwhop.qubo(CASES / "knapsack.qubo", runs=4, sweeps=32).notes)
    assert "A better state may have been missed" in notes
    assert "lost nothing" not in notes


def test_a_descent_names_the_terms_that_it_loses():
    network = hwhop.Network([[0, 1e9, 0], [1e9, 0, 1], [0, 1, 0]])
    assert "2 variables (from 0: 1, 2) became zero" in hwhop.run(network, starts=[1, 1, 1]).notes[0]
    assert "0.00%" not in str(hwhop.quantise(network, 16)[1])


def test_the_anneal_of_a_tour_ends_cold_enough(data):
    """dwave-samplers reaches −757,773 with the same effort."""
    answer = hwhop.qubo(data / "gset" / "qubo" / "TSP48cities.qubo.gz", runs=10, sweeps=1000)
    assert answer.value < -770_000
