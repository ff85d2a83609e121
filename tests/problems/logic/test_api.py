import numpy as np
import pytest

import hwhop


def obeys(path, state):
    """A check that shares nothing with the product's reader."""
    lines = path.read_text().split("%")[0].splitlines()
    numbers = " ".join(line for line in lines if not line.startswith(("c", "p"))).split()
    true = {str(n if bit == "1" else -n) for n, bit in enumerate(state, 1)}
    clauses = " ".join(numbers).removesuffix(" 0").split(" 0 ")
    return all(true & set(clause.split()) for clause in clauses)


@pytest.mark.parametrize("files", ["uf20-91/*", "uf50-218/*", "uf100-430/*", "structured/flat30*"])
def test_satlib_is_solved_with_defaults(files, cli, data):
    paths = list((data / "satlib").glob(files))
    assert paths
    for path in paths:
        done = cli("logic", path, "--json")
        assert (done.status, done.json["satisfied"], done.json["unsatisfied"]) == (0, True, 0)
        assert obeys(path, done.json["state"])


@pytest.mark.parametrize("name", ["uuf50-218/uuf50-01", "structured/hole6", "structured/dubois20"])
def test_no_model_exits_1(name, cli, data):
    done = cli("logic", data / "satlib" / f"{name}.cnf", "--json")
    assert (done.status, done.json["satisfied"], done.json["unsatisfied"]) == (1, False, 1)


def test_giving_up_claims_nothing_and_shows_the_failed_clause(cli, tmp_path):
    (tmp_path / "p.pl").write_text("a. a. b :- a. b :- a. :- b.")
    done = cli("logic", tmp_path / "p.pl")
    assert done.status == 1
    assert "does not show that there is none" in done.out
    assert "clause 5: <- b." in done.out
    assert "unsatisfiable" not in (done.out + done.err).lower()


@pytest.mark.parametrize(
    "learning", [[], ["--learning", "hebbian"], ["--draws", 500], ["--events"]]
)
def test_a_program_is_answered_by_name_without_its_auxiliaries(learning, cli, examples):
    events = [examples / "garden-events.csv"] * (learning == ["--events"])
    done = cli("logic", examples / "garden.pl", *learning, *events, "--json")
    assert done.status == 0
    assert len(done.json["state"]) == len(done.json["atoms"]) == 11
    assert {"cloudy", "cold", "rain", "wet_grass", "slippery"} <= set(done.json["true_atoms"])
    assert not {"sprinkler", "summer"} & set(done.json["true_atoms"])


def test_weights_are_shown(cli, examples):
    assert "J(A, B, C) = 0.0625" in cli("logic", examples / "implication.pl", "--weights").out


def test_a_saved_task_gives_the_same_answer(cli, examples, tmp_path):
    saved, plot = tmp_path / "a.hwhop", tmp_path / "a.png"
    first = cli("logic", examples / "garden.pl", "--save", saved, "--plot", plot, "--json")
    assert cli("run", saved, "--json").json == first.json
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_reweighting_escapes_a_trap_and_its_last_task_is_saved(cli, data, tmp_path):
    path, saved = data / "satlib" / "structured" / "aim-50-1_6-yes1-1.cnf", tmp_path / "a.hwhop"
    assert cli("logic", path, "--rounds", 0).status == 1
    found = cli("logic", path, "--save", saved, "--json").json
    assert found["rounds"] > 0
    assert obeys(path, found["state"])
    assert cli("run", saved, "--json").json["state"] == found["state"]


@pytest.mark.parametrize("seed", range(2))
def test_large_horn_programs_with_long_rules_are_solved(seed):
    rng, atoms = np.random.default_rng(seed), 100
    model = rng.choice([-1, 1], atoms)
    clauses = []
    while len(clauses) < 400:
        clause = -1 - rng.choice(atoms, rng.integers(1, 8), replace=False)
        clause[0] *= rng.choice([-1, -1, -1, 1])
        if (np.sign(clause) == model[abs(clause) - 1]).any():
            clauses.append(clause)
    assert hwhop.logic(clauses).satisfied


@pytest.mark.parametrize(
    ("clauses", "unsatisfied"), [([[1, -1]], 0), ([[1], []], 1), ([[1, 1], [-1, 2, 2]], 0)]
)
def test_clauses_that_say_little(clauses, unsatisfied):
    assert hwhop.logic(clauses).unsatisfied == unsatisfied


def test_events_that_fail_a_clause_are_told(caplog):
    assert hwhop.logic([[1, -2]], events=[[1, 1], [0, 1], [0, 0]]).satisfied
    assert "1 of 3 events fail a clause" in caplog.text
    with pytest.raises(hwhop.InputError, match="no event obeys"):
        hwhop.logic([[1, -2]], events=[[0, 1]])


@pytest.mark.parametrize(
    "options",
    [
        ["--learning", "direct", "--draws", 5],
        ["--draws", 0],
        ["--sweeps", -8],
        ["--runs", 0],
        ["--restarts", 0],
        ["--weight-bits", 1],
        ["--seed", -1],
    ],
)
def test_bad_options_exit_2(options, cli, examples):
    assert cli("logic", examples / "garden.pl", *options).status == 2
