import csv
import math
from collections import Counter

import numpy as np
import pytest

import hwhop
from hwhop.problems.genes.rules import kauffman
from hwhop.studies.reproduce.genes import MASON
from tests.plain.genes import following, number

MODELS = ["faure_cellcycle", "davidich_yeast", "xiao_wnt5a"]
RING = {"a": "!c", "b": "!a", "c": "!b"}
RING_PERIOD = 6 * math.log((1 + math.sqrt(5)) / 2)


def expected(path):
    return dict(csv.reader(path.read_text().splitlines()))


@pytest.mark.parametrize("name", MODELS)
def test_synchronous_attractors_of_published_models(name, cli, data):
    found = cli("genes", data / "bnet" / f"{name}.bnet", "--json").json
    lengths = expected(data / "bnet" / "computed_sync.csv")[f"{name}:sync_attractor_lengths"]
    assert sorted(map(len, found["attractors"])) == list(map(int, lengths.split()))
    assert found["exhaustive"]
    assert sum(found["basins"]) == 2 ** len(found["genes"])


@pytest.mark.parametrize("name", MODELS)
def test_asynchronous_attractors_of_published_models(name, data):
    lengths = hwhop.genes(data / "bnet" / f"{name}.bnet", update="asynchronous").lengths
    published = expected(data / "bnet" / "expected.csv")
    assert lengths.count(1) == int(published[f"{name}:steady_states"])
    assert len(lengths) - lengths.count(1) == int(published[f"{name}:async_cyclic_attractors"])


def test_the_repressilator(cli, examples):
    done = cli("genes", examples / "repressilator.bnet", "--json")
    six = ["100", "101", "001", "011", "010", "110"]
    assert (done.json["attractors"], done.json["basins"]) == ([six, ["000", "111"]], [6, 2])
    assert "exhaustive" in cli("genes", examples / "repressilator.bnet").out
    assert sorted(hwhop.genes(RING, update="asynchronous").attractors[0]) == sorted(six)


def test_the_example_of_mason_is_the_one_in_the_report(examples):
    assert hwhop.genes(examples / "mason.csv").attractors == hwhop.genes(MASON).attractors


@pytest.mark.parametrize("seed", range(6))
def test_basins_equal_those_found_by_brute_force(seed):
    network = kauffman(8, 1 + seed % 3, seed=seed).network
    after, basins = [following(network, state) for state in range(256)], Counter()
    for state in range(256):
        path = [state]
        while path[-1] not in path[:-1]:
            path.append(after[path[-1]])
        basins[frozenset(path[path.index(path[-1]) :])] += 1
    answer = hwhop.genes(random=(8, 1 + seed % 3), seed=seed)
    cycles = [[number(state) for state in cycle] for cycle in answer.attractors]
    assert dict(zip(map(frozenset, cycles), answer.basins, strict=True)) == basins
    assert all([after[state] for state in cycle] == cycle[1:] + cycle[:1] for cycle in cycles)


def test_exhaustive_up_to_24_genes_and_sampled_beyond(cli):
    assert sum(hwhop.genes(random=(24, 2)).basins) == 2**24
    done = cli("genes", "--random", 25, 2)
    assert "sampled from" in done.out
    assert "exhaustive" not in done.out


def test_the_table_grows_unless_its_size_is_given():
    inputs = [([gene], [0, 1]) for gene in range(9)]
    assert len(hwhop.genes(inputs).attractors) == 512
    cut = hwhop.genes(inputs, entries=100)
    assert (len(cut.attractors), cut.unlisted, cut.exhaustive) == (100, 412, False)
    assert "not complete" in cut.text


def test_starts_that_do_not_settle_are_told(cli, examples):
    done = cli("genes", examples / "repressilator.bnet", "--sweeps", 2)
    assert done.status == 1
    assert "8 starts reached no known attractor" in done.out


@pytest.mark.parametrize("start", ["111", "a,b, c", [1, 1, 1]])
def test_one_start(start):
    assert hwhop.genes(RING, start=start).attractors == [["000", "111"]]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("decay", [1, 8])
def test_the_glass_period_is_within_2_percent(seed, decay):
    answer = hwhop.genes(RING, update="glass", decay=decay, seed=seed)
    assert answer.period == pytest.approx(RING_PERIOD / decay, rel=0.02)
    assert len(answer.attractors[0]) == 6


def test_glass_switching_times_follow_the_exponential():
    answer = hwhop.genes(
        {"a": "1", "b": "a"}, update="glass", start="00", decay=[1, 2], threshold=0.25
    )
    first = math.log(4 / 3)
    assert answer.switch_times == pytest.approx([first, first + math.log(2) / 2], rel=0.01)
    assert (answer.attractors, answer.period) == ([["11"]], None)


def test_a_dying_spiral_is_no_cycle():
    answer = hwhop.genes({"a": "!b", "b": "a"}, update="glass")
    assert (answer.period, answer.at_threshold) == (None, ["a", "b"])


def test_chatter_does_not_hide_a_gene_that_is_still_on_its_way():
    rules = {"a": "!a", "b": "1"}
    assert not hwhop.genes(rules, update="glass", start=[0.5, 0], entries=64).ok
    answer = hwhop.genes(rules, update="glass", start=[0.5, 0], sweeps=4000)
    assert (answer.at_threshold, answer.attractors) == (["a"], [["01", "11"]])


@pytest.mark.parametrize("update", ["synchronous", "asynchronous", "glass"])
def test_a_saved_task_gives_the_same_answer(update, cli, examples, tmp_path):
    saved, plot = tmp_path / "a.hwhop", tmp_path / "a.png"
    options = ["--update", update, "--save", saved, "--plot", plot, "--json"]
    first = cli("genes", examples / "repressilator.bnet", *options)
    assert cli("run", saved, "--json").json == first.json
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_kauffman_networks_have_their_bias_and_distinct_regulators():
    network = kauffman(200, 5, bias=0.2).network
    assert network.tables.mean() == pytest.approx(0.2, abs=0.02)
    assert np.diff(np.sort(network.regulators.reshape(200, 5))).all()


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--random 3 4",
        "--random 1000000000 2",
        "--random 100 20",
        "--random 3 2 --bias nan",
        "--random 3 2 --start 01",
        "--random 3 2 --start g9",
        "--random 3 2 --runs 0",
        "--random 3 2 --decay 2",
        "--random 3 2 --update glass --decay 1,2",
        "--random 3 2 --update glass --decay 0",
        "--random 3 2 --update glass --threshold 1",
        "--random 3 2 --update glass --time-step 1e-9",
        "--random 3 2 --update glass --start 0.1,0.2,nan",
        "--random 9000 1 --entries 65536",
    ],
)
def test_bad_options_exit_2(options, cli):
    assert cli("genes", *options.split()).status == 2


@pytest.mark.parametrize("decay", [0.25, 1, 2])
@pytest.mark.parametrize("start", ["a", "10", [True, False]])
def test_a_glass_gene_that_starts_on_does_so_at_any_decay_rate(start, decay):
    answer = hwhop.genes({"a": "a", "b": "b"}, update="glass", start=start, decay=decay)
    assert answer.attractors == [["10"]]
