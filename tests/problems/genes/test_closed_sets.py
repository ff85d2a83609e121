import networkx as nx
import pytest

import hwhop
from hwhop.problems.genes import closed_sets
from hwhop.problems.genes.rules import kauffman
from tests.plain.genes import following, number


def asynchronous(rules=None, **options):
    return hwhop.genes(rules, update="asynchronous", **options)


def blinkers(count):
    return {f"b{gene}": f"!b{gene}" for gene in range(count)}


def constants(count):
    return {f"c{gene}": str(gene % 2) for gene in range(count)}


@pytest.mark.parametrize("seed", range(12))
def test_they_are_the_terminal_components_even_if_one_short_walk_is_made(seed):
    network, graph = kauffman(8, 1 + seed % 3, seed=seed).network, nx.empty_graph(256, nx.DiGraph)
    for state in range(256):
        changes = following(network, state) ^ state
        graph.add_edges_from((state, state ^ 1 << gene) for gene in range(8) if changes >> gene & 1)
    effort = {"runs": 1, "sweeps": 1} if seed % 2 else {}
    answer = asynchronous(random=(8, 1 + seed % 3), seed=seed, **effort)
    found = [list(map(number, states)) for states in answer.attractors]
    assert sorted(found) == sorted(map(sorted, nx.attracting_components(graph)))
    assert answer.exhaustive and sum(answer.basins) + answer.unsettled == answer.starts


def test_the_yeast_cell_cycle_of_irons(cli, data):
    found = cli(
        "genes", data / "bnet" / "irons_yeast.bnet", "--update", "asynchronous", "--json"
    ).json
    assert found["lengths"] == [237_600] == [len(set(states)) for states in found["attractors"]]
    assert found["exhaustive"] and found["basins"] == [found["starts"]]


def test_one_too_large_to_list_is_summarised(monkeypatch):
    monkeypatch.setattr(closed_sets, "_MAX_LISTED_STATES", 2000)
    answer = asynchronous(blinkers(12) | constants(2), runs=4)
    assert (answer.lengths, answer.patterns) == ([4096], ["*" * 12 + "01"])
    assert len(answer.attractors[0]) < 4096 and "too large to list" in answer.text


@pytest.mark.parametrize("padding", [20, 60, 130])
def test_large_ones_of_large_networks_are_exact(padding):
    answer = asynchronous(constants(padding) | blinkers(13) | {"input": "input"}, runs=16)
    assert answer.lengths == [8192, 8192] and sum(answer.basins) == 16
    assert {pattern[padding:] for pattern in answer.patterns} == {"*" * 13 + end for end in "01"}
    assert not answer.exhaustive and "may be incomplete" in answer.text


def test_a_vast_one_is_located_and_hides_no_small_one(monkeypatch):
    monkeypatch.setattr(closed_sets, "_SEARCHED_BITS", 1 << 18)
    answer = asynchronous({"on": "on"} | {f"g{n}": f"on & !g{n}" for n in range(40)}, runs=16)
    assert (answer.attractors, answer.unresolved) == ([["0" * 41]], ["1" + "*" * 40])
    assert answer.text.startswith("at least 2 attractors") and not answer.exhaustive


def test_none_found_is_never_called_zero(monkeypatch):
    monkeypatch.setattr(closed_sets, "_SEARCHED_BITS", 1 << 18)
    for answer in (asynchronous(blinkers(40), runs=4), hwhop.genes(blinkers(3), sweeps=1)):
        assert answer.text.startswith("at least 1 attractor") and not answer.ok
        assert "the search is incomplete" in answer.text


def test_one_start_gives_only_what_it_leads_to():
    answer = asynchronous({"a": "a", "b": "!b"}, start="10")
    assert (answer.attractors, answer.exhaustive) == ([["10", "11"]], False)
