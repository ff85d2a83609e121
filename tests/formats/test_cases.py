"""Small files that were once misread without a word, each with its right value."""

import logging
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def run(cli, caplog):
    def run(command):
        name, file, *flags = command.split()
        with caplog.at_level(logging.INFO, "hwhop"):
            return cli(name, CASES / file, *flags, "--json")

    return run


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("tsp pandas-square.csv --header", {"length": 40}),
        ("tsp pandas-square.csv --no-header", {"length": pytest.approx(64.4, abs=0.6)}),
        ("tsp hash-names.csv", {"length": pytest.approx(40.770, abs=5e-4)}),
        ("tsp hash-names.csv --comments", {"length": pytest.approx(28.385, abs=5e-4)}),
        ("tsp savetxt-cities.txt", {"length": pytest.approx(6032.68, abs=5e-3)}),
        ("maxcut r-edges.csv", {"cut": 4}),
        ("maxcut networkx.edgelist", {"cut": 66}),
        ("maxcut savetxt-edges.txt", {"cut": 66}),
        ("maxcut both-ways.col", {"cut": 2}),
        ("maxcut long-ids.csv", {"cut": 2, "nodes": [1000001, 1500002, 1900003]}),
        ("qubo three-entries.csv", {"value": -2, "state": "01", "ones": [1]}),
    ],
)
def test_right_values(command, expected, run):
    found = run(command).json
    assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("first-city-blank.csv", "line 2: a coordinate is missing"),
        ("first-city-with-units.csv", "line 2: cell 2 must be a number, not '52.37N'"),
        ("pandas-square.csv", "line 1: '0,1' may be a header, as pandas writes"),
    ],
)
def test_refusals(file, message, cli):
    done = cli("tsp", CASES / file)
    assert done.status == 2 and message in done.err


def test_a_route_has_the_names_and_not_the_index(run):
    assert sorted(run("tsp pandas-named.csv").json["route"]) == list("ABCDEFG")


def test_rounding_that_erases_distances_is_told(run, caplog):
    done = run("tsp unit-square.tsp")
    assert "rounding has erased" in done.err + caplog.text


def test_weights_in_single_precision_run(run):
    assert len(run("run float32-weights.txt").json["state"]) == 10
