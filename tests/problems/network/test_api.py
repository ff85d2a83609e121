import numpy as np
import pytest

import hwhop

# Three neurons that want to agree, and a fourth that wants to differ from them.
WEIGHTS = np.array([[0, 1, 1, -1], [1, 0, 1, -1], [1, 1, 0, -1], [-1, -1, -1, 0]]) * 0.5


def test_a_network_anneals_to_its_lowest_energy_in_its_own_units():
    answer = hwhop.run(hwhop.Network(WEIGHTS, [0.25, 0, 0, 0]))
    assert (answer.state.tolist(), answer.energy) == ([1, 1, 1, -1], -3.25)


def test_starts_descend_each_on_its_own():
    answer = hwhop.run(WEIGHTS, starts=[[0, 1, 1, 0], [1, 0, 0, 1]])
    assert answer.states.tolist() == [[1, 1, 1, -1], [-1, -1, -1, 1]]


def test_binary_states_follow_the_zero_one_rule():
    # With ±1 states the first neuron would push the second on.
    network = hwhop.Network([[0, -2], [-2, 0]], [-1, -1], states="binary")
    assert hwhop.run(network, starts=[0, 0]).state.tolist() == [-1, -1]


def test_a_saved_run_repeats_and_can_be_retuned(cli, tmp_path):
    saved = tmp_path / "rooks.hwhop"
    first = cli("rooks", 6, "--seed", 3, "--save", saved, "--json").json
    assert cli("run", saved, "--json").json == first
    assert (
        cli("run", saved, "--seed", 4, "--json").json == cli("rooks", 6, "--seed", 4, "--json").json
    )
    assert cli("run", saved, "--runs", 5, "--json").json["runs"] == 5
    assert cli("run", saved, "--weight-bits", 7).status == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n2,0\n", "line 1: weights must be symmetric"),
        ("0,nan\nnan,0\n", "line 1"),
        ("0,1,2\n1,0,2\n", "w.csv"),
    ],
)
def test_a_faulty_matrix_file_is_bad_input(cli, tmp_path, text, message):
    (tmp_path / "w.csv").write_text(text)
    done = cli("run", tmp_path / "w.csv")
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    "options", [("--twin",), ("-o", "x.png"), ("--kind", "graded", "--schedule", "random")]
)
def test_an_option_of_another_array_is_refused(cli, examples, options):
    done = cli("run", examples / "triangle-weights.csv", *options)
    assert (done.status, "leave" in done.err) == (2, True)


def test_a_saved_cellular_network_writes_the_same_image(cli, examples, tmp_path):
    first, second, saved = (tmp_path / name for name in ("a.png", "b.png", "edge.hwhop"))
    cli("cellular", "edge", examples / "shapes.png", "-o", first, "--save", saved)
    assert cli("run", saved, "-o", second).status == 0
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("text", ["c,-5\nb,5\nA,5\n", "c,b,A\n-5,5,5\n", "c,-5\nb,5\nb,5\n"])
def test_biases_that_name_only_some_neurons_are_not_taken_in_their_own_order(tmp_path, text):
    (tmp_path / "w.csv").write_text(",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\n")
    (tmp_path / "b.csv").write_text(text)
    with pytest.raises(hwhop.InputError, match=r"b\.csv: no bias is labelled 'a'"):
        hwhop.run(tmp_path / "w.csv", biases=tmp_path / "b.csv")
