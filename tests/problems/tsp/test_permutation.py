import json
from contextlib import closing
from itertools import permutations

import numpy as np
import pytest

import hwhop
from hwhop.backends.virtual.board import VirtualBoard
from hwhop.backends.virtual.ports import open_port
from hwhop.backends.virtual.server import serve
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.problems.tsp.drawing import positions
from hwhop.problems.tsp.methods import named_method, usual_method
from hwhop.problems.tsp.scaling import scaled
from hwhop.spec.errors import InputError
from hwhop.spec.kinds import make_design
from hwhop.verification.compare import first_divergence
from tests.problems.tsp.test_api import INSTANCES
from tests.virtual import BAUD, in_background


def least_length(cities):
    tours = np.array([(0, *rest) for rest in permutations(range(1, len(cities)))])
    return cities.lengths(tours).min()


def circle(count, rng):
    angles = rng.permutation(count) * 2 * np.pi / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("name", INSTANCES)
def test_small_instances_are_solved_to_the_optimum(name):
    length = hwhop.tsp(INSTANCES[name], method="permutation").length
    assert length == pytest.approx(least_length(Cities.from_array(INSTANCES[name])), 1e-9, 0)


@pytest.mark.parametrize("seed", range(40))
def test_odd_matrices_give_the_optimum_or_say_that_there_is_no_tour(seed):
    rng = np.random.default_rng(seed)
    shape = (rng.integers(2, 8),) * 2
    values = rng.integers(-3, rng.choice([-2, 3, 1000]), shape) * rng.choice([1, 0.37, 1e6])
    values = np.where(rng.random(shape) < rng.choice([0, 0.3, 0.7]), np.inf, values)
    cities = Cities(np.maximum(values, values.T) if seed % 2 else values)
    answer, least = hwhop.tsp(cities, method="permutation"), least_length(cities)
    assert answer.length == (None if least == np.inf else pytest.approx(least))
    assert answer.ok == answer.valid == (answer.valid_runs > 0)


@pytest.mark.parametrize(
    ("name", "optimum"), [("att48.tsp", 10628), ("berlin52.tsp", 7542), ("ftv47.atsp", 1776)]
)
def test_public_instances(name, optimum, data):
    answer = hwhop.tsp(data / "tsplib" / name)
    assert (answer.method, answer.length) == ("permutation", optimum)


def test_tight_clusters_are_ordered_and_resolved():
    rng = np.random.default_rng(0)
    points = 1e4 * circle(6, rng).repeat(8, axis=0) + np.tile(circle(8, rng), (6, 1))
    answer = hwhop.tsp(points)
    assert "24 bits" in answer.notes[0]
    # Round the hexagon of clusters, and at most round each cluster's circle.
    assert answer.length < 6 * (1e4 + 2 * np.pi)


@pytest.mark.parametrize("closed", [np.inf, 1e9])
@pytest.mark.parametrize("one_way", [False, True])
def test_a_tour_is_found_among_few_open_roads(closed, one_way):
    rng, count = np.random.default_rng(1), 40
    roads, planted = rng.random((count, count)) < 1.5 / count, rng.permutation(count)
    roads[planted, np.roll(planted, -1)] = True
    distances = Cities.from_points(rng.random((count, 2))).distances
    cities = Cities(np.where(roads if one_way else roads | roads.T, distances, closed))
    assert hwhop.tsp(cities, runs=4).length <= cities.lengths(planted) + 1e-9


@pytest.mark.parametrize("method", ["anneal", "graded", "permutation"])
def test_no_method_takes_a_closed_road(method):
    distances = Cities.from_points(CLASSIC_TEN[:6]).distances
    distances[0, 1] = distances[1, 0] = distances[1, 2] = distances[2, 1] = np.inf
    assert hwhop.tsp(distances, method=method).length < np.inf
    distances[0, 2:] = distances[2:, 0] = np.inf
    assert not hwhop.tsp(distances, method=method).valid


def test_a_given_tour_with_a_closed_road_is_named(tmp_path):
    distances = np.ones((4, 4))
    distances[1, 2] = np.inf
    (tour := tmp_path / "a.tour").write_text("1 2 3 4")
    assert "closed road from 2 to 3" in hwhop.tsp(distances, evaluate=tour).text
    with pytest.raises(InputError, match="closed road from 2 to 3"):
        hwhop.tsp(distances, compare=tour)


def test_two_thousand_cities_keep_the_answers_keys(cli, tmp_path):
    points = np.random.default_rng(0).random((2000, 2))
    np.savetxt(path := tmp_path / "cities.csv", points, delimiter=",")
    found = json.loads(cli("tsp", path, "--runs", 1, "--sweeps", 2000, "--json").out)
    assert set(found) >= set(hwhop.tsp(CLASSIC_TEN[:4]).values)
    board = np.frombuffer(found["state"].encode(), "S1").reshape(2000, 2000) == b"1"
    reached = board.argmax(axis=0) + 1
    assert board.sum() == 2000
    assert found["tour"] == np.roll(reached, -reached.argmin()).tolist()
    assert found["length"] < 0.85 * 2000**0.5


def test_a_saved_file_repeats_the_answer(tmp_path):
    points, path = np.random.default_rng(0).random((40, 2)), tmp_path / "a.hwhop"
    answer = hwhop.tsp(points, runs=2, sweeps=64, save=path, plot=tmp_path / "a.svg")
    again = hwhop.run(path)
    assert (again.tour, again.flips, again.method) == (answer.tour, answer.flips, "permutation")
    start = np.array(answer.tour) - 1
    assert hwhop.run(path, starts=[start], sweeps=0).tour == answer.tour


@pytest.mark.parametrize("method", ["anneal", "graded", "permutation"])
def test_seconds_reports_what_repeats_it(method):
    timed = hwhop.tsp(CLASSIC_TEN[:6], method=method, seconds=0.1)
    again = hwhop.tsp(CLASSIC_TEN[:6], method=method, **timed.repeat)
    assert all(np.array_equal(again.results[n], c) for n, c in timed.results.columns.items())


def test_the_method_follows_the_options_then_the_board_then_the_size():
    board = make_design("permutation", cities=8)
    assert named_method(None, {"anneal": {"--penalty": None}}, board) == "permutation"
    assert named_method(None, {"anneal": {"--penalty": 2}}, board) == "anneal"
    assert named_method(None, {}, make_design("bipolar", neurons=9, weight_bits=8)) == "anneal"
    assert [usual_method(count, None) for count in (32, 33)] == ["anneal", "permutation"]
    assert [usual_method(40, lanes) for lanes in (3, 64)] == ["permutation", "anneal"]
    assert hwhop.tsp(CLASSIC_TEN[:4], twin=True).method == "graded"
    with pytest.raises(InputError, match="finds no tours"):
        named_method(None, {}, make_design("genes", genes=4, regulators=2))


@pytest.mark.parametrize(("largest", "bits"), [(100, 16), (60_000, 16), (10**7, 24)])
def test_whole_distances_are_held_exactly(largest, bits):
    distances = np.random.default_rng(0).integers(1, largest, (30, 30)).astype(float)
    whole, legs = scaled(distances), ~np.eye(30, dtype=bool)
    assert (whole.weight_bits, whole.exact) == (bits, True)
    assert np.ptp((distances - whole.distances * whole.step)[legs]) < 1e-6


def test_too_few_bits_are_mentioned():
    distances = Cities.from_points(np.random.default_rng(0).random((50, 2))).distances
    assert ["blurs" in str(scaled(distances, bits)) for bits in (6, 16)] == [True, False]


def test_a_board_decides_the_method_and_the_bits(caplog):
    points, design = CLASSIC_TEN[:7], make_design("permutation", cities=8, weight_bits=10)
    with (
        VirtualBoard.of(design, None, BAUD) as board,
        closing(open_port(None)) as port,
        in_background(lambda stop: serve(board, port, stop)),
    ):
        answer = hwhop.tsp(points, runs=2, sweeps=32, backend="board", port=port.name, baud=BAUD)
    model = hwhop.tsp(points, method="permutation", runs=2, sweeps=32, weight_bits=10)
    assert first_divergence(model.results, answer.results) is None
    assert "--weight-bits 10" in caplog.text


def test_a_map_is_made_from_distances_alone():
    cities = Cities.from_points(np.random.default_rng(0).random((150, 2)))
    drawn = Cities.from_points(positions(Cities(cities.distances)))
    assert np.allclose(drawn.distances, cities.distances)
