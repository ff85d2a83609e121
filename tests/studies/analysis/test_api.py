import sys

import numpy as np
import pytest

import hwhop
from hwhop.problems.recall.patterns import random_patterns
from hwhop.studies.analysis.groups import cube_patterns


def test_the_cube(cli, examples, tmp_path):
    plot = tmp_path / "cube.svg"
    found = cli(
        "analyze", examples / "cube.txt", "--states", "binary", "--plot", plot, "--json"
    ).json
    assert (found["fixed_points"], found["spurious"], found["starts_in_cycles"]) == (6, 0, 178)
    assert found["basins"] == [13] * 6
    assert sum(attractor["basin"] for attractor in found["attractors"]) == 256
    symmetry = found["symmetry"]
    assert symmetry["patterns"]["order"] == symmetry["weights"]["order"] == 48
    assert symmetry["equal_basins_assured"]
    assert plot.stat().st_size


@pytest.mark.parametrize(
    ("patterns", "options", "reason"),
    [
        (cube_patterns()[:5], {}, "orbits"),
        (cube_patterns(), {"schedule": "sequential"}, "only synchronous"),
        (cube_patterns(), {"rule": "storkey"}, "weights lack"),
    ],
)
def test_equal_basins_are_not_promised_without_the_condition(patterns, options, reason):
    answer = hwhop.analyze(patterns, curves=False, **options)
    assert not answer.symmetry["equal_basins_assured"]
    assert reason in answer.text


def test_curves_follow_theory_and_large_networks_are_sampled():
    answer = hwhop.analyze(random_patterns(10, 120, np.random.default_rng(0)), samples=300)
    assert (answer.exhaustive, answer.starts) == (False, 300)
    assert {"negative", "pattern", "2-cycle"} <= {found["kind"] for found in answer.attractors}
    for point in answer.capacity + answer.noise:
        assert point["first_step_errors"] == pytest.approx(point["hebb_theory"], abs=0.02)
    assert answer.capacity[0]["recalled"] == 1 > 0.1 > answer.capacity[-1]["recalled"]


def test_saved_networks(cli, examples, tmp_path):
    saved = tmp_path / "saved.hwhop"
    hwhop.rooks(3, save=saved)
    found = cli("analyze", saved, "--json").json
    assert found["symmetry"]["weights"]["order"] == 2 * 6 * 6
    assert sum(attractor["energy"] == -12 for attractor in found["attractors"]) == 6
    assert cli("analyze", saved, "--rule", "hebb").status == 2
    hwhop.recall(examples / "letters", save=saved)
    assert all(hwhop.analyze(saved, curves=False).stable)
    assert not all(hwhop.analyze(saved, curves=False, rule="hebb").stable)
    hwhop.recall(examples / "letters", radius=1, save=saved)
    assert cli("analyze", saved).status == cli("analyze", saved, examples / "letters").status == 2


def test_a_network_from_python():
    answer = hwhop.analyze(hwhop.Network([[0, 1], [1, 0]]))
    assert (answer.fixed_points, answer.two_cycles) == (2, 1)


def test_without_igraph_the_rest_is_still_given(cli, examples, monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    result = cli("analyze", examples / "cube.txt", "--json")
    assert (result.status, result.json["symmetry"]) == (0, None)
    assert "[symmetry]" in result.err


def test_the_rules_that_learn_in_integers(examples):
    letters = examples / "letters"
    found = hwhop.analyze(letters, rule="perceptron", samples=10)
    assert all(found.stable)
    assert (found.capacity[3]["patterns"], found.capacity[3]["recalled"]) == (39, 1)
    assert all(hwhop.analyze(letters, rule="trained", weight_bits=2, curves=False).stable)
    with pytest.raises(hwhop.InputError, match="leave out --states"):
        hwhop.analyze(letters, rule="trained", states="binary")
