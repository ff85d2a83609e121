import numpy as np
import pytest

import hwhop
from hwhop.problems.recall.patterns import random_patterns
from hwhop.problems.recall.task import relearnt

PATTERNS = random_patterns(6, 24, np.random.default_rng(0))
CUES = np.where(np.arange(24) < 16, PATTERNS, np.nan)


@pytest.mark.parametrize(
    "options",
    [
        {"rule": "hebb"},
        {"keep": 0.5},
        {"rule": "perceptron", "weight_bits": 3},
        {"rule": "hebb", "hold_known": True},
    ],
)
def test_the_sparse_array_reaches_the_same_states(options):
    bipolar, sparse = (
        hwhop.recall(PATTERNS, CUES, noise=0.2, runs=3, kind=kind, **options)
        for kind in ("bipolar", "sparse")
    )
    assert np.array_equal(bipolar.states, sparse.states)
    for key in ("flips", "correct", "outcomes"):
        assert bipolar.values[key] == sparse.values[key]


@pytest.mark.parametrize("rule", ["hebb", "perceptron"])
def test_a_saved_sparse_memory_grows_as_it_was_learnt(rule, tmp_path):
    grown, whole = tmp_path / "grown.hwhop", tmp_path / "whole.hwhop"
    hwhop.recall(PATTERNS[:1], rule=rule, kind="sparse", save=grown)
    hwhop.recall([grown, PATTERNS[1:]], save=grown)
    hwhop.recall(grown, save=grown)
    hwhop.recall(PATTERNS, rule=rule, kind="sparse", save=whole)
    assert grown.read_bytes() == whole.read_bytes()
    assert hwhop.load(whole).job.network.kind == "sparse"


@pytest.mark.parametrize("bits", [1, 3])
def test_a_sparse_memory_is_learnt_again_at_other_bits(bits, tmp_path):
    hwhop.recall(PATTERNS, rule="perceptron", kind="sparse", save=tmp_path / "m.hwhop")
    network = relearnt(hwhop.load(tmp_path / "m.hwhop"), bits).job.network
    assert (network.kind, network.weight_bits) == ("sparse", bits)
    assert network.order.tolist() == list(range(24))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"radius": 1}, "kind does not go"), ({"schedule": "random"}, "--schedule")],
)
def test_what_the_sparse_array_cannot_do_is_refused(options, message):
    with pytest.raises(hwhop.InputError, match=message):
        hwhop.recall(PATTERNS, rule="hebb", kind="sparse", **options)
