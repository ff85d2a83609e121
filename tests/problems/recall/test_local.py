import numpy as np
import pytest

import hwhop
from hwhop.backends.model import run_model
from hwhop.problems.recall.learning import REAL_RULES
from hwhop.problems.recall.local import diluted
from hwhop.problems.recall.local_learning import learn_locally
from hwhop.problems.recall.options import DILUTIONS
from hwhop.problems.recall.task import recall_task
from hwhop.problems.saved import load_task
from hwhop.spec.neighbourhood import NeighbourhoodDesign, NeighbourhoodNetwork


def grids(count, rows, columns):
    return np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (count, rows, columns))


def as_matrix(weights):
    rows, columns, side, _ = weights.shape
    full = np.zeros((rows, columns, rows + side - 1, columns + side - 1))
    for y, x in np.ndindex(rows, columns):
        full[y, x, y : y + side, x : x + side] = weights[y, x]
    r = side // 2
    return full[:, :, r:-r, r:-r].reshape(rows * columns, -1)


@pytest.mark.parametrize("rule", REAL_RULES)
def test_a_radius_that_spans_the_grid_gives_the_full_rule(rule):
    patterns = grids(4, 4, 5)
    local, full = as_matrix(learn_locally(patterns, 4, rule)), hwhop.learn(patterns, rule).weights
    local, full = (w / np.abs(w).max(axis=1, keepdims=True) for w in (local, full))
    assert np.abs(local - full).max() < 1e-3


@pytest.mark.parametrize("count", [3, 20])
def test_projection_is_each_neurons_least_squares(count):
    patterns = grids(count, 5, 6)
    weights, rows = as_matrix(learn_locally(patterns, 1, "projection")), patterns.reshape(count, -1)
    y, x = np.divmod(np.arange(30), 6)
    for i in range(30):
        near = np.maximum(abs(y - y[i]), abs(x - x[i])) == 1
        assert not weights[i, ~near].any()
        assert weights[i, near] == pytest.approx(
            np.linalg.pinv(rows[:, near]) @ rows[:, i], abs=1e-4
        )


@pytest.mark.parametrize("rule", REAL_RULES)
def test_asymmetry_is_reported_exactly_when_it_is_there(rule):
    task = recall_task(grids(3, 6, 7), radius=2, rule=rule)
    matrix = as_matrix(task.job.network.weights)
    asymmetric = (matrix != matrix.T).any()
    assert asymmetric == (rule == "projection") == any("asymmetric" in note for note in task.notes)


def test_a_grid_too_large_for_a_full_network_recalls_and_is_saved(tmp_path):
    patterns = grids(3, 100, 90)
    answer = hwhop.recall(patterns, radius=4, noise=0.05, save=tmp_path / "m.hwhop")
    assert answer.matches == [0, 1, 2]
    job = load_task(tmp_path / "m.hwhop").job
    assert job.network.weights.size == 100 * 90 * 9**2
    assert (run_model(job)["state"] == patterns.reshape(3, -1)).all()


def test_unstable_patterns_are_counted():
    task = recall_task(grids(12, 8, 8), radius=1)
    moved = int(np.count_nonzero(run_model(task.job)["flips"]))
    assert moved and any(f"{moved} of 12 patterns are not stable" in note for note in task.notes)


@pytest.mark.parametrize("dilute", DILUTIONS)
def test_dilution_keeps_its_share_of_the_pairs(dilute):
    upper = np.triu(np.random.default_rng(0).integers(1, 4, (40, 40)), 1)
    full = hwhop.Network(upper + upper.T)
    kept = diluted(full, 0.25, dilute).weights
    assert np.count_nonzero(kept) == 40 * 39 // 4
    assert (kept[kept != 0] == full.weights[kept != 0]).all()
    assert (kept[kept != 0].min() == 3) == (dilute == "magnitude")
    assert (kept != diluted(full, 0.25, dilute, seed=1).weights).any()
    assert (diluted(full, 1, dilute).weights == full.weights).all()


def test_training_learns_again_with_the_pairs_that_are_kept():
    patterns = grids(12, 8, 8)
    tasks = {
        rule: recall_task(patterns, rule=rule, keep=0.3, dilute="random")
        for rule in ("trained", "perceptron")
    }
    for task in tasks.values():
        assert 0.25 < np.count_nonzero(task.job.network.weights) / (64 * 63) < 0.301
    moved = {rule: np.count_nonzero(run_model(task.job)["flips"]) for rule, task in tasks.items()}
    assert moved["trained"] < 3 < moved["perceptron"]


@pytest.mark.parametrize(
    "options", [("--radius", 3), ("--keep", 0.6), ("--keep", 0.9, "--dilute", "random")]
)
def test_a_noisy_letter_comes_back(cli, examples, options):
    letters = [examples / "letters" / f"{name}.pbm" for name in "OH"]
    done = cli("recall", *letters, "--cue", examples / "noisy-H.txt", *options, "--json")
    assert done.json["match"] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"radius": 0}, "the radius must be"),
        ({"radius": 40}, "use radius 13 or a smaller grid"),
        ({"radius": 1, "keep": 0.5}, "either --radius or --keep"),
        ({"dilute": "random"}, "goes with --keep"),
        ({"radius": 1, "rule": "trained"}, "with --radius, the rule must be one of hebb"),
        ({"keep": 0}, "above 0 and at most 1"),
        ({"keep": float("nan")}, "above 0 and at most 1"),
    ],
)
def test_bad_choices_are_refused(options, message):
    side = 200 if "radius" in options else 4
    with pytest.raises(hwhop.InputError, match=message):
        recall_task(grids(1, side, side), **options)


def test_weights_from_beyond_the_edge_and_too_small_a_design_are_refused():
    with pytest.raises(hwhop.InputError, match="beyond the edge"):
        NeighbourhoodNetwork(np.ones((2, 2, 3, 3), int), 4)
    job = recall_task(grids(5, 5, 5), radius=2).job
    for sizes, cure in (({}, "radius = 2"), ({"radius": 2, "weight_bits": 4}, "--weight-bits 4")):
        with pytest.raises(hwhop.InputError, match=cure):
            NeighbourhoodDesign(rows=5, columns=5, **sizes).check_fit(job)
