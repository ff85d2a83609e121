from itertools import permutations

import numpy as np
import pytest

import hwhop
from hwhop.problems.tsp.anneal import tsp_task
from hwhop.problems.tsp.cities import CLASSIC_TEN, Cities
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.errors import InputError

RNG = np.random.default_rng(0)
INSTANCES = {
    **{f"{count} points": RNG.random((count, 2)) for count in range(1, 10)},
    **{f"{count} one-way": RNG.random((count, count)) * (1 - np.eye(count)) for count in (2, 3, 8)},
    "one place": np.zeros((6, 2)),
    "equal distances": np.ones((6, 6)),
    "pairs": RNG.random((4, 2)).repeat(2, axis=0),
    "a remote city": np.vstack([RNG.random((7, 2)), [[1000, 0]]]),
    "closed roads": np.where(RNG.random((8, 8)) < 0.3, 1e9, RNG.random((8, 8))),
    "two continents": RNG.random((8, 2)) + np.repeat([[0], [1000]], 4, axis=0),
    "negative": -RNG.random((7, 7)),
    "tiny": RNG.random((7, 2)) * 1e-200,
}


@pytest.mark.parametrize("name", INSTANCES)
def test_small_instances_are_solved_to_the_optimum(name):
    cities = Cities.from_array(INSTANCES[name])
    tours = np.array([(0, *rest) for rest in permutations(range(1, len(cities)))])
    length = hwhop.tsp(INSTANCES[name]).length
    assert length == pytest.approx(cities.lengths(tours).min(), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(3))
def test_the_classic_ten(seed):
    answer = hwhop.tsp(CLASSIC_TEN, seed=seed)
    assert answer.length == pytest.approx(2.690671, abs=1e-6)
    board = answer.state.reshape(10, 10) > 0
    reached = board.argmax(axis=0) + 1
    assert board.sum() == 10
    assert answer.tour == np.roll(reached, -reached.argmin()).tolist()


def test_the_classic_ten_on_the_sparse_array():
    answer = hwhop.tsp(CLASSIC_TEN, kind="sparse")
    assert (answer.method, answer.length) == ("anneal", pytest.approx(2.690671, abs=1e-6))


def test_ten_cities_fit_a_hundred_neurons_of_eight_bits():
    job = tsp_task(CLASSIC_TEN).job
    assert BipolarDesign.fitting(job, 4) == BipolarDesign(neurons=100, weight_bits=8, lanes=4)
    BipolarDesign.fitting(job).check_fit(job)


@pytest.mark.parametrize(
    ("name", "optimum", "allowed"),
    [
        ("burma14.tsp", 3323, 0),
        ("gr17.tsp", 2085, 0),
        ("br17.atsp", 39, 0),
        ("ulysses16.tsp", 6859, 0.01),
        ("gr24.tsp", 1272, 0.05),
        ("fri26.tsp", 937, 0.1),
    ],
)
def test_public_instances(name, optimum, allowed, data):
    assert optimum <= hwhop.tsp(data / "tsplib" / name).length <= optimum * (1 + allowed)


def test_an_invalid_tour_is_not_mended(cli, examples):
    result = cli("tsp", examples / "ten-cities.csv", "--penalty", 0.2, "--json")
    assert result.status == 1
    assert [result.json[key] for key in ("valid", "tour", "valid_runs")] == [False, None, 0]


def test_tours_are_written_compared_and_evaluated(cli, examples, tmp_path):
    cities, tour = examples / "capitals.csv", tmp_path / "a.tour"
    found = cli("tsp", cities, "-o", tour, "--plot", tmp_path / "a.svg", "--json").json
    assert found["route"][0] == "Amsterdam"
    assert cli("tsp", cities, "--evaluate", tour, "--json").json["length"] == found["length"]
    tour.write_text(" ".join(map(str, range(1, 13))))
    assert cli("tsp", cities, "--compare", tour, "--json").json["excess"] < -0.3


def test_too_many_cities_are_refused_with_what_would_work(cli, tmp_path):
    (path := tmp_path / "large.tsp").write_text("DIMENSION: 1000\n")
    result = cli("tsp", path, "--method", "anneal")
    assert result.status == 2
    assert "the limit is 128 cities" in result.err


@pytest.mark.parametrize(
    ("cities", "options", "message"),
    [
        ([[0, 0], [1, np.nan], [2, 2]], {}, "row 2 has nan"),
        (np.ones((5, 4)), {}, "neither points"),
        ([[0, 0], [1]], {}, "rows of"),
        (CLASSIC_TEN, {"penalty": 0}, "above zero"),
        (CLASSIC_TEN, {"method": "anneal", "twin": True}, "for --method graded"),
        (CLASSIC_TEN, {"method": "graded", "penalty": 2}, "for --method anneal"),
        (CLASSIC_TEN, {"method": "permutation", "penalty": 2}, "for --method anneal"),
        (CLASSIC_TEN, {"method": "permutation", "weight_bits": 25}, "from 2 to 24"),
        (CLASSIC_TEN, {"method": "swap"}, "must be one of"),
        (CLASSIC_TEN, {"seconds": 0}, "above zero"),
    ],
)
def test_faults_are_named(cities, options, message):
    with pytest.raises(InputError, match=message):
        hwhop.tsp(cities, **options)
