import numpy as np
import pytest

import hwhop
from hwhop.backends.model import run_model
from hwhop.problems.recall.cues import fields
from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.holding import holding
from hwhop.problems.recall.patterns import random_patterns
from hwhop.problems.recall.task import recall_task
from hwhop.spec.bipolar.samples import sample_job
from hwhop.spec.job import Job

HALF_KNOWN = "##....##\n" * 3 + "########\n" + "????????\n" * 4


def without_right_half(patterns):
    cues = patterns.astype(float)
    cues[..., cues.shape[-1] // 2 :] = np.nan
    return cues


@pytest.mark.parametrize("options", [(), ("--hold-known",), ("--radius", 7), ("--keep", 0.8)])
def test_half_a_drawing_gives_its_letter(options, cli, examples, tmp_path):
    (cue := tmp_path / "half-known.txt").write_text(HALF_KNOWN)
    answer = cli("recall", examples / "letters", "--cue", cue, *options, "--json").json
    assert (answer["names"][answer["match"]], answer["correct"]) == ("H", 1)
    assert "50.0% of the cues' pixels are unknown" in answer["notes"]


def test_what_lies_under_a_mask_is_not_used():
    letters = glyphs()
    masked = np.ma.array(
        np.where(np.arange(8) < 4, letters, -letters), mask=np.isnan(without_right_half(letters))
    )
    expected = hwhop.recall(letters, without_right_half(letters)).states
    assert np.array_equal(hwhop.recall(letters, masked).states, expected)
    assert np.array_equal(hwhop.recall(letters, list(masked > 0)).states, expected)
    with pytest.raises(hwhop.InputError, match="only a cue may have unknown pixels"):
        hwhop.recall(masked)


def test_half_of_each_public_digit_is_enough(data):
    files = sorted((data / "images").glob("digits32/*_0.pbm"))
    assert hwhop.recall(files, without_right_half(hwhop.recall(files).states)).correct == 10


def test_a_heavy_load_is_completed_from_half_of_its_pixels():
    patterns = random_patterns(40, 100, np.random.default_rng(0))
    assert hwhop.recall(patterns, without_right_half(patterns), rule="projection").correct >= 38


@pytest.mark.parametrize("options", [{}, {"radius": 3}])
def test_known_pixels_are_corrected_unless_they_are_held(options):
    patterns = random_patterns(2, 64, np.random.default_rng(0)).reshape(2, 8, 8)
    cues = patterns.astype(float)
    cues[:, 6:], cues[:, 0, 0] = np.nan, -cues[:, 0, 0]
    assert hwhop.recall(patterns, cues, runs=2, **options).matches == [0, 0, 1, 1]
    held = hwhop.recall(patterns, cues, runs=2, hold_known=True, **options)
    assert np.array_equal(held.states, np.where(np.isnan(cues), patterns, cues).repeat(2, axis=0))


@pytest.mark.parametrize("case", range(12))
def test_holding_is_descent_that_skips_the_known_neurons(case):
    rng = np.random.default_rng(case)
    network = sample_job(16, int(rng.integers(2, 9)), rng, case).network
    [state] = random_patterns(1, network.neurons, rng)
    cue = state * (rng.random(network.neurons) < 0.5)
    settings = recall_task([state], rule="hebb").job.settings
    [held] = run_model(Job(holding(network, cue), settings, [state]))["state"]
    for _ in range(50):
        for neuron in np.flatnonzero(cue == 0):
            state[neuron] = 1 if fields(network, state[None])[0, neuron] >= 0 else -1
    assert np.array_equal(held, state)


@pytest.mark.parametrize("hold_known", [False, True])
def test_the_verilog_gives_the_same(hold_known):
    patterns = random_patterns(3, 16, np.random.default_rng(0))
    options = {"noise": 0.2, "schedule": "random", "rule": "hebb", "hold_known": hold_known}
    model, rtl = (
        hwhop.recall(patterns, without_right_half(patterns), backend=backend, **options)
        for backend in ("model", "rtl")
    )
    assert np.array_equal(model.states, rtl.states)
    assert model.flips == rtl.flips


def test_unknown_pixels_are_shown_also_from_a_saved_file(tmp_path):
    from matplotlib.figure import Figure

    hwhop.recall(glyphs(), without_right_half(glyphs("O")), save=tmp_path / "m.hwhop")
    answer = hwhop.run(tmp_path / "m.hwhop")
    assert answer.text.count("?") == 2 * 32
    answer.plot(figure := Figure())
    assert (figure.axes[0].images[0].get_array()[:, 4:] == 0.5).all()


@pytest.mark.parametrize(
    ("cue", "options", "message"),
    [
        ([np.nan] * 4, {}, "every pixel of cue 0 is unknown"),
        ([1, 0, -1, 1], {}, "NaN for an unknown pixel"),
        ([1, 1, -1, 1], {"hold_known": True}, "no cue has an unknown pixel"),
        ([1, np.nan, 1, 1], {"hold_known": True, "save": "m.hwhop"}, "save does not go with"),
    ],
)
def test_faults_are_named(cue, options, message):
    with pytest.raises(hwhop.InputError, match=message):
        hwhop.recall([[1, 1, -1, 1]], cue, rule="hebb", **options)
