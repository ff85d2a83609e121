import csv

import numpy as np
import pytest
from scipy.sparse import csr_array

import hwhop
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.spec.errors import InputError
from tests.plain.graphs import all_bits, ring

LEFT_TO_THE_BENCHMARKS = ("G55", "G70", "G81", "K2000.npy.gz", "qubo/TSP48cities.qubo.gz")


def cut_of(weights, state):
    return weights[np.ix_(state > 0, state <= 0)].sum()


@pytest.mark.parametrize("form", [np.array, csr_array])
@pytest.mark.parametrize("seed", range(4))
def test_maxcut_finds_the_enumerated_optimum(seed, form):
    upper = np.triu(np.random.default_rng(seed).normal(size=(10, 10)) * 1e-3, 1)
    weights = upper + upper.T
    answer = hwhop.maxcut(form(weights))
    assert answer.cut == pytest.approx(max(cut_of(weights, bits) for bits in all_bits(10)))
    assert answer.cut == pytest.approx(cut_of(weights, answer.state))


@pytest.mark.parametrize("form", [np.array, csr_array])
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("size", [1, 2, 11])
def test_qubo_finds_the_enumerated_optimum(size, maximize, form):
    matrix = np.random.default_rng(size).integers(-30, 30, (size, size))
    values = np.einsum("ri,ij,rj->r", all_bits(size), matrix, all_bits(size))
    answer = hwhop.qubo(form(matrix), maximize=maximize)
    assert answer.value == (values.max() if maximize else values.min())
    assert answer.value == answer.state @ matrix @ answer.state


def test_values_are_those_of_the_unquantised_problem():
    upper = np.triu(np.random.default_rng(0).uniform(0, 9, (20, 20)), 1)
    answer = hwhop.maxcut(upper + upper.T, weight_bits=2)
    assert answer.cut == pytest.approx(cut_of(upper + upper.T, answer.state), rel=1e-12)
    assert "changed the weights" in answer.notes[0]


@pytest.mark.parametrize(("largest", "bits"), [(1, 2), (3, 3), (4, 4), (10, 5), (np.pi, 16)])
def test_the_fewest_exact_bits_are_chosen(largest, bits):
    weights = np.array([[0, 1, largest], [1, 0, largest], [largest, largest, 0]])
    assert MaxcutProblem(weights).task().job.network.weight_bits == bits


@pytest.mark.parametrize("nodes", [7, 60, 201])
def test_a_cycle_is_cut_everywhere_that_it_can_be(nodes):
    assert hwhop.maxcut(ring(nodes)).cut == nodes - nodes % 2


def test_heavy_penalties_do_not_hide_a_light_objective():
    planted, rng = 30, np.random.default_rng(1)
    edges = np.triu(rng.random((150, 150)) < 0.3, 1)
    edges[:planted, :planted] = False
    assert hwhop.qubo(100 * edges - np.eye(150)).value <= -planted


def test_only_a_hard_problem_gets_more_effort():
    lattice = ring(100, (1, 10)).toarray()
    upper = np.triu(lattice * np.random.default_rng(0).integers(-100, 100, lattice.shape))
    assert hwhop.maxcut(ring(100, (1, 11))).runs == 32
    assert hwhop.maxcut(upper + upper.T).runs > 32
    assert hwhop.maxcut(upper + upper.T, sweeps=100).runs == 32


def test_a_graph_without_edges():
    assert hwhop.maxcut(np.zeros((3, 3))).cut == 0


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.ones((2, 3)), "square"),
        ([[0, np.nan], [np.nan, 0]], "finite"),
        ([[0, 1], [2, 0]], "symmetric"),
        ([[1, 1], [1, 0]], "diagonal"),
        ([[0, 1j], [1j, 0]], "real numbers"),
        ([[0, 1], [1]], "real numbers"),
        (None, "square"),
    ],
)
def test_bad_matrices_are_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        hwhop.maxcut(matrix)


def test_too_many_runs_are_refused_before_any_work():
    with pytest.raises(InputError, match="use up to"):
        hwhop.maxcut(ring(1000), runs=2**24)


def test_the_commands(cli, examples, tmp_path):
    saved, sides, plot = tmp_path / "p.hwhop", tmp_path / "sides.csv", tmp_path / "p.svg"
    found = cli(
        "maxcut", examples / "petersen.txt", "--save", saved, "-o", sides, "--plot", plot, "--json"
    )
    assert (found.status, found.json["cut"]) == (0, 12)
    assert "".join(sides.read_text().split()) == found.json["state"]
    assert "sweep of run" in plot.read_text()
    assert cli("run", saved, "--json").json == found.json
    assert (
        "value -4 (minimising), with 4 of 10" in cli("qubo", examples / "independent-set.qubo").out
    )


def test_the_verilog_gives_the_same_answer(cli, examples):
    command = ("qubo", examples / "independent-set.qubo", "--runs", 4, "--json")
    on_verilog = cli(*command, "--backend", "rtl").json
    assert on_verilog.pop("clocks") > 0
    assert on_verilog == cli(*command).json


def test_the_energy_trace_is_in_the_units_of_the_problem(examples):
    answer = hwhop.qubo(examples / "independent-set.qubo", sweeps=50, energy_trace=True)
    sweeps, energies = answer.energy_trace.T
    assert sweeps[:51].tolist() == list(range(51))
    assert energies.min() == answer.value < energies[0]


def test_the_public_files_reach_their_best_known_values(data):
    with (data / "gset" / "expected.csv").open() as table:
        for name, best in list(csv.reader(table))[1:]:
            path = data / "gset" / name
            if name in LEFT_TO_THE_BENCHMARKS:
                continue
            if "bqp" in name:
                assert hwhop.qubo(path, maximize=name.endswith(".qubo")).value == int(best)
            else:
                least = 0.997 if name in ("G14", "G22") else 1
                assert int(best) * least <= hwhop.maxcut(path).cut <= int(best)
