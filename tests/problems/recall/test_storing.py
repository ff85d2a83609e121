import numpy as np
import pytest

import hwhop
from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.patterns import random_patterns
from hwhop.problems.recall.task import recall_task, relearnt

HEAVY = random_patterns(20, 40, np.random.default_rng(0))


def weights(path):
    return hwhop.load(path).job.network.weights


def test_the_default_rule_follows_the_load_also_when_patterns_are_added(tmp_path):
    grown, whole = tmp_path / "grown.hwhop", tmp_path / "whole.hwhop"
    assert hwhop.recall(HEAVY[:4], save=grown).rule == "projection"
    answer = hwhop.recall([grown, HEAVY[4:]], save=grown)
    assert answer.rule == hwhop.recall(HEAVY, save=whole).rule == "trained"
    assert "took --rule trained" in answer.notes[0]
    assert grown.read_bytes() == whole.read_bytes()


def test_a_trained_memory_keeps_its_weights_until_something_changes(tmp_path):
    first, again = tmp_path / "first.hwhop", tmp_path / "again.hwhop"
    hwhop.recall(HEAVY[:8], rule="trained", weight_bits=3, seed=5, save=first)
    hwhop.recall(first, noise=0.1, seed=6, save=again)
    assert np.array_equal(weights(first), weights(again))
    assert hwhop.recall(first, weight_bits=5, seed=5, save=again).rule == "trained"
    assert np.array_equal(weights(again), relearnt(hwhop.load(first), 5).job.network.weights)
    assert relearnt(recall_task(HEAVY, rule="hebb"), 5) is None


@pytest.mark.parametrize(
    ("count", "options", "sign", "cures"),
    [
        (12, {"rule": "hebb"}, "patterns are not stable", "--rule trained or --rule projection"),
        (20, {"rule": "projection"}, "of cues with 10% flipped come back", "--rule trained"),
        (
            12,
            {"rule": "perceptron", "weight_bits": 2},
            "not stable",
            "--rule trained or --weight-bits 8",
        ),
        (40, {"rule": "trained"}, "overloaded", "fewer or larger patterns"),
    ],
)
def test_an_overload_is_named_with_its_cure(count, options, sign, cures):
    note = recall_task(random_patterns(count, 40, np.random.default_rng(0)), **options).notes[-1]
    assert note.startswith("the memory is overloaded")
    assert sign in note
    assert note.endswith(f"; try {cures}")


def test_a_light_load_is_no_overload_even_if_two_patterns_are_nearly_the_same():
    patterns = random_patterns(3, 60, np.random.default_rng(0))
    patterns[1, 4:] = patterns[0, 4:]
    assert recall_task(patterns, rule="perceptron").notes == ()


@pytest.mark.parametrize("rule", ["perceptron", "hebb"])
def test_the_verilog_learns_the_models_weights_and_they_are_saved(rule, tmp_path):
    patterns = np.tile(glyphs("HOP")[:, ::2, ::3], (6, 1, 1))  # Hebb's weights saturate.
    options = {"rule": rule, "weight_bits": 5, "noise": 0.1, "on_chip": True}
    chip, model, again = (tmp_path / f"{name}.hwhop" for name in ("chip", "model", "again"))
    answer = hwhop.recall(patterns, backend="rtl", save=chip, **options)
    assert answer.matches == hwhop.recall(patterns, save=model, **options).matches
    assert chip.read_bytes() == model.read_bytes()
    hwhop.recall(chip, save=again)
    assert np.array_equal(weights(again), weights(chip))
    assert (weights(chip).min() == -16) == (rule == "hebb")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"rule": "trained"}, "must be one of perceptron, hebb"), ({"keep": 0.5}, "a full network")],
)
def test_what_the_chip_cannot_learn_is_refused(options, message):
    with pytest.raises(hwhop.InputError, match=message):
        hwhop.recall(HEAVY, on_chip=True, **options)
