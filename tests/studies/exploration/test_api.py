import csv
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import hwhop
from hwhop.fpga.area.fabric import Usage
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.problems.network.problem import RawProblem
from hwhop.problems.qubo.problem import QuboProblem
from hwhop.problems.recall.task import recall_task
from hwhop.problems.saved import load_task, save_task
from hwhop.spec.errors import InputError, ToolError
from hwhop.studies.exploration import costs, journal, quality


@pytest.fixture(autouse=True)
def own_journal(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "cache_root", lambda: tmp_path / "cache")


@pytest.fixture(scope="module")
def task():
    """One heavy edge leaves the others no bits, until there are five."""
    upper = np.triu(np.random.default_rng(0).integers(0, 2, (16, 16)), 1)
    upper[0, 1] = 15
    return MaxcutProblem(upper + upper.T).task(runs=4, sweeps=64)


def test_the_command_finds_the_smallest_design_that_keeps_the_quality(cli, task, tmp_path):
    saved, table, plot, chosen = (
        tmp_path / name for name in ("in.hwhop", "t.csv", "p.svg", "out.hwhop")
    )
    save_task(task, saved)
    command = ("explore", saved, "--weight-bits", "2,5-6", "--lanes", "1,16")
    found = cli(*command, "-o", table, "--plot", plot, "--save", chosen, "--json").json
    points = {(point["weight_bits"], point["lanes"]): point for point in found["points"]}
    assert len(points) == 6 and found["smallest"] == points[5, 1]
    assert points[2, 1]["quality"] < 0.95 and points[5, 1]["quality"] == 1
    assert points[5, 1]["luts"] < points[5, 16]["luts"]
    assert points[5, 1]["seconds_per_run"] > points[5, 16]["seconds_per_run"]
    assert {(p["area_from"], p["clocks_from"], p["fmax_mhz"]) for p in points.values()} == {
        ("estimate", "estimate", None)
    }
    assert len(list(csv.DictReader(table.read_text().splitlines()))) == 6
    assert "mathdefault" not in plot.read_text()
    assert load_task(chosen).job.network.weight_bits == 5

    limit = points[5, 16]["seconds_per_run"]
    assert "weight bits 5, lanes 16" in cli(*command, "--seconds", limit).out
    assert cli(*command, "--seconds", limit / 1000).status == 1


def test_quality_is_judged_against_the_saved_width_too(task):
    answer = hwhop.explore(task, weight_bits=[2], lanes=[1])
    assert not answer.ok and answer.smallest is None


def test_it_resumes_after_an_interruption(task, monkeypatch):
    options = {"weight_bits": [5], "lanes": [1, 2, 4], "threads": 1}
    estimate, calls = costs.estimate_area, []

    def estimate_area(design, board):
        calls.append(design.lanes)
        if calls == [1, 2, 4]:
            raise KeyboardInterrupt
        return estimate(design, board)

    monkeypatch.setattr(costs, "estimate_area", estimate_area)
    with pytest.raises(KeyboardInterrupt):
        hwhop.explore(task, **options)
    resumed = hwhop.explore(task, **options)
    assert (calls, resumed.resumed) == ([1, 2, 4, 4], 3)
    afresh = hwhop.explore(task, fresh=True, **options)
    assert (afresh.points, afresh.resumed) == (resumed.points, 0)


def test_estimated_clocks_are_close_to_simulated_ones(task):
    options = {"weight_bits": [5], "lanes": [3, 16]}
    simulated = hwhop.explore(task, simulate=True, **options).points
    for guess, count in zip(hwhop.explore(task, **options).points, simulated, strict=True):
        assert count["clocks_from"] == "simulation"
        assert guess["clocks"] == pytest.approx(count["clocks"], rel=0.1)


def test_a_design_that_fails_to_place_gives_way_to_the_next(task, monkeypatch):
    def build_bitstream(design, *rest):
        if design.lanes == 1:
            raise ToolError("nextpnr-ecp5 failed (status 1):\nERROR: Unable to place cell")
        return SimpleNamespace(usage=Usage(4000, 900, 3, 1), fmax_mhz=81.0)

    monkeypatch.setattr(costs, "build_bitstream", build_bitstream)
    answer = hwhop.explore(task, weight_bits=[5], lanes=[1, 4, 16], place="smallest")
    assert [point["fits"] for point in answer.points] == [False, True, True]
    assert [point["fmax_mhz"] for point in answer.points] == [None, 81, None]
    assert answer.smallest["luts"] == 4000 and 75 <= answer.smallest["clock_mhz"] <= 81


def test_rounding_afresh_equals_asking_for_those_bits():
    patterns = np.random.default_rng(1).choice([-1, 1], (8, 40))
    for make in (
        lambda bits: recall_task(patterns, rule="projection", weight_bits=bits),
        lambda bits: QuboProblem(np.random.default_rng(0).normal(size=(9, 9))).task(
            weight_bits=bits
        ),
    ):
        got, wanted = quality.at_bits(make(8), 4).job.network, make(4).job.network
        np.testing.assert_array_equal(got.weights, wanted.weights)
        np.testing.assert_array_equal(got.biases, wanted.biases)


def test_a_bare_network_of_bits_keeps_its_energies_and_temperatures():
    made = QuboProblem(np.random.default_rng(0).normal(size=(9, 9))).task(weight_bits=12)
    saved = made.job
    rounded = quality.at_bits(replace(made, problem=RawProblem()), 8).job
    states = np.random.default_rng(1).choice([-1, 1], (20, 9))
    before, after = (
        j.network.scale * j.network.energy(states) + j.network.offset for j in (saved, rounded)
    )
    np.testing.assert_allclose(after, before, atol=0.15)
    hot = [job.settings.temperatures()[0] * job.network.scale for job in (saved, rounded)]
    assert hot[0] == pytest.approx(hot[1], rel=1e-3)


def test_no_answer_has_no_quality():
    lengths = [{"score": score, "sense": -1} for score in (None, 110.0, 100.0)]
    assert quality.qualities(lengths) == [0, pytest.approx(0.9), 1]
    assert quality.qualities(lengths[:1]) == [0]


@pytest.mark.parametrize(
    "bad", [{"quality": 99}, {"seconds": 0}, {"lanes": [17]}, {"weight_bits": [1]}, {"board": "x"}]
)
def test_bad_options_are_refused(task, bad):
    with pytest.raises(InputError):
        hwhop.explore(task, **bad)
