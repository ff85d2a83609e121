import operator

import numpy as np
import pytest
from PIL import Image

import hwhop
from hwhop.formats.images import read_ink
from hwhop.problems.answer import state_text
from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.learning import RULES
from hwhop.problems.recall.patterns import random_patterns, with_noise
from hwhop.problems.saved import load_task
from hwhop.spec.bipolar.settings import SCHEDULES

PATTERNS = random_patterns(4, 100, np.random.default_rng(0))


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "trained"])
def test_each_rule_and_schedule_recalls(rule, schedule):
    answer = hwhop.recall(PATTERNS, with_noise(PATTERNS, 0.1), rule=rule, schedule=schedule)
    assert answer.matches == [0, 1, 2, 3]
    assert (answer.states == PATTERNS).all()
    assert answer.flips == 40


def test_pictures_keep_their_shape():
    answer = hwhop.recall(glyphs() > 0, with_noise(glyphs("P"), 0.05)[0] > 0)
    assert answer.match == 2
    assert np.array_equal(answer.state, glyphs("P")[0])


def test_a_negative_is_no_match():
    answer = hwhop.recall(PATTERNS, -PATTERNS[1])
    assert answer.match is None
    assert "negative" in answer.text


def test_a_two_cycle_is_reported():
    answer = hwhop.recall([[1, 1]], [1, -1], rule="hebb", schedule="synchronous")
    assert answer.outcomes == ["two_cycle"]
    assert "2-cycle" in answer.text


def test_the_command(cli, examples, tmp_path):
    files = ("-o", tmp_path / "out.pbm", "--plot", tmp_path / "plot.svg")
    result = cli(
        "recall", examples / "letters", "--cue", examples / "noisy-H.txt", *files, "--json"
    )
    assert result.status == 0
    assert result.json["names"][result.json["match"]] == "H"
    assert result.json["states"] == [result.json["state"]] == [state_text(glyphs("H"))]
    assert (read_ink(tmp_path / "out.pbm") == (glyphs("H")[0] > 0)).all()
    assert "<svg" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize("options", [*(["--rule", rule] for rule in RULES), ["--radius", 2]])
def test_adding_to_a_saved_memory_equals_learning_at_once(options, cli, examples, tmp_path):
    *first, last = (examples / "letters" / f"{letter}.pbm" for letter in "HOP")
    grown, whole = tmp_path / "grown.hwhop", tmp_path / "whole.hwhop"
    assert cli("recall", *first, *options, "--weight-bits", 5, "--save", grown).status == 0
    assert cli("recall", grown, last, "--save", grown).status == 0
    assert cli("recall", *first, last, *options, "--weight-bits", 5, "--save", whole).status == 0
    assert grown.read_bytes() == whole.read_bytes()


def test_correct_counts_the_runs_that_reached_their_own_pattern(cli, examples, tmp_path):
    command = ("recall", examples / "letters", "--noise", 0.3, "--runs", 100)
    assert "358 of 800 cues reached a pattern, and 312 the right one" in cli(*command).out
    answer = cli(*command, "--save", saved := tmp_path / "m.hwhop", "--json").json
    own = np.arange(8).repeat(100).tolist()
    assert answer["correct"] == sum(map(operator.eq, answer["matches"], own)) == 312
    assert hwhop.run(saved).correct == 312
    assert hwhop.run(saved, starts=load_task(saved).job.starts[::-1]).correct is None


def test_a_given_cue_has_its_own_pattern_only_if_it_agrees_with_one():
    assert hwhop.recall(PATTERNS, PATTERNS[[2, 0]], noise=0.1, runs=3).correct == 6
    assert hwhop.recall(PATTERNS, with_noise(PATTERNS, 0.1)).correct is None
    twice = PATTERNS[[0, 1, 0]]
    assert hwhop.recall(twice).correct == hwhop.recall(twice, twice).correct == 3


def test_an_array_can_be_added_to_a_saved_memory(tmp_path):
    hwhop.recall(glyphs("HO"), save=(memory := tmp_path / "m.hwhop"))
    assert hwhop.recall([memory, glyphs("P")[0]], glyphs("P"), save=memory).match == 2
    assert np.array_equal(load_task(memory).problem.patterns, glyphs("HOP"))


@pytest.mark.parametrize(
    "options",
    [("--noise", 2), ("--noise", "nan"), ("--runs", 0), ("--weight-bits", 1), ("--shape", "3x3")],
)
def test_bad_options_exit_2(options, cli, examples):
    assert cli("recall", examples / "letters", *options).status == 2


@pytest.mark.parametrize(
    ("files", "noise"), [("font8x8/[0-9].pbm", 0.05), ("digits32/*_0.pbm", 0.2)]
)
def test_the_public_digits_are_recovered(files, noise, data):
    answer = hwhop.recall(sorted((data / "images").glob(files)), noise=noise, runs=20)
    right = np.reshape(answer.matches, (10, 20)) == np.arange(10)[:, None]
    assert right.mean(axis=1).min() >= 0.9


@pytest.mark.parametrize("odd", ["a", "b", "c"])
def test_the_picture_of_another_size_is_the_one_blamed(odd, cli, tmp_path):
    for name in "abc":
        Image.new("L", (6, 6) if name == odd else (4, 4)).save(tmp_path / f"{name}.png")
    assert f"{odd}.png: this has 6 × 6 pixels, but" in cli("recall", tmp_path).err


def test_a_cue_that_is_also_learnt_gets_a_note(cli, examples):
    letters, note = examples / "letters", "this cue is also one of the stored patterns"
    assert note in cli("recall", letters, "--cue", letters / "H.pbm").err
    assert note not in cli("recall", letters, "--cue", examples / "noisy-H.txt").err


def test_the_energy_trace_is_printed(cli, examples):
    command = ("recall", examples / "letters", "--cue", examples / "noisy-H.txt", "--energy-trace")
    printed = cli(*command).out
    for sweep, energy in cli(*command, "--json").json["energy_trace"]:
        assert f"sweep {sweep:.0f}: {energy:.7g}" in printed
