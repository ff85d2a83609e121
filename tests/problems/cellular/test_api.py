from itertools import product

import numpy as np
import pytest
from scipy import ndimage

import hwhop
from hwhop.backends.model import run_model
from hwhop.formats.images import read_ink, write_ink
from hwhop.problems.cellular.problem import cellular_task
from hwhop.problems.cellular.templates import TEMPLATES, Template
from hwhop.problems.saved import load_task
from hwhop.spec.cellular import CellularDesign
from hwhop.studies.reproduce.cellular import DEFINITIONS

EXACT = [name for name in TEMPLATES if name != "denoise"]


def real_outputs(template, u, steps, mode="constant"):
    """Euler's method in floating point."""
    border = {"mode": mode, "cval": template.boundary if mode == "constant" else 0}
    x = u.copy() if template.initial == "image" else np.full_like(u, template.initial)
    drive = ndimage.correlate(u, template.control, **border) + template.bias
    for _ in range(steps):
        x += template.step * (
            ndimage.correlate(x.clip(-1, 1), template.feedback, **border) + drive - x
        )
    return x.clip(-1, 1)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_horse_equals_the_definition(cli, data, tmp_path, name):
    horse, out = data / "images" / "horse.png", tmp_path / "out.png"
    done = cli("cellular", name, horse, "-o", out, "--json")
    assert done.status == 0 and done.json["converged"] and done.json["steps"] > 0
    assert np.array_equal(read_ink(out), DEFINITIONS[name][1](read_ink(horse) >= 0.5))
    assert done.json["state"].count("1") == read_ink(out).sum()


@pytest.mark.parametrize("name", EXACT)
def test_random_images_equal_the_definition_at_any_step(name):
    rng = np.random.default_rng(0)
    for step in (1, 0.5, 0.1) * 10:
        image = rng.random(rng.integers(1, 40, 2)) < rng.random()
        answer = hwhop.cellular(name, image, step=step, sweeps=10**5)
        assert answer.converged and np.array_equal(answer.image, DEFINITIONS[name][1](image))


def test_components_of_every_row_of_twelve():
    rows = np.array(list(product((False, True), repeat=12)))
    assert np.array_equal(
        hwhop.cellular("components", rows).image, DEFINITIONS["components"][1](rows)
    )


def test_denoising_equals_the_equation_in_floating_point():
    rng = np.random.default_rng(0)
    for share in (0.02, 0.05, 0.1, 0.2, 0.8, 0.9):
        image = rng.random((40, 50)) < share
        expected = real_outputs(TEMPLATES["denoise"], 2.0 * image - 1, 200) > 0
        assert np.array_equal(hwhop.cellular("denoise", image).image, expected)
        assert np.array_equal(hwhop.cellular("denoise", ~image).image, ~expected)


def test_a_wave_has_time_to_wind_through_a_maze():
    maze = np.ones((61, 61), bool)
    maze[1::2, 1:-1] = maze[2:-1:4, -2] = maze[4:-1:4, 1] = maze[0, 1] = False
    answer = hwhop.cellular("hole-fill", maze)
    assert answer.steps > 3000 and np.array_equal(answer.image, maze)


@pytest.mark.parametrize(
    ("boundary", "mode"), [(0.5, "constant"), ("zero-flux", "nearest"), ("periodic", "wrap")]
)
def test_grey_images_follow_the_equation_to_a_grey_level(boundary, mode):
    rng = np.random.default_rng(1)
    template = Template(*rng.uniform(-0.1, 0.1, (2, 5, 5)), 0.1, "image", boundary, 0.25)
    ink = rng.random((11, 13))
    expected = (real_outputs(template, 2 * ink - 1, 6, mode) + 1) / 2
    assert np.abs(hwhop.cellular(template, ink, sweeps=6).image - expected).max() < 1 / 255


def test_every_grey_level_passes_through_unchanged(tmp_path):
    write_ink(tmp_path / "in.png", np.arange(256).reshape(16, 16) / 255)
    hwhop.cellular((0, 1, 0), tmp_path / "in.png", tmp_path / "out.png", step=1)
    assert np.array_equal(read_ink(tmp_path / "in.png"), read_ink(tmp_path / "out.png"))


def test_a_second_image_seeds_a_reconstruction():
    image, marker = np.zeros((2, 5, 9), bool)
    image[1:4, 1:4] = image[1:4, 5:8] = marker[2, 2] = True
    template = ([[0, 1, 0], [1, 3, 1], [0, 1, 0]], 4, 1)
    found = hwhop.cellular(template, image, start=marker).image
    assert np.array_equal(found, ndimage.binary_propagation(marker, mask=image))


def test_a_template_that_never_settles_fails_unless_the_steps_were_chosen(cli, examples, tmp_path):
    (tmp_path / "blink.txt").write_text("A = -2\ninitial = 1\nstep = 1")
    command = ("cellular", tmp_path / "blink.txt", examples / "shapes.png", "--json")
    endless, timed = cli(*command), cli(*command, "--steps", 7)
    assert (endless.status, endless.json["converged"]) == (1, False)
    assert (timed.status, timed.json["steps"]) == (0, 7)


def test_a_saved_run_gives_the_same_bits(examples, tmp_path):
    answer = hwhop.cellular(
        examples / "blur.txt", examples / "shapes.png", save=tmp_path / "b.hwhop"
    )
    task = load_task(tmp_path / "b.hwhop")
    assert np.array_equal(task.problem.ink(run_model(task.job)["state"][0]), answer.image)


@pytest.mark.parametrize(
    ("template", "image", "options", "message"),
    [
        ("edges", [[1]], {}, "neither a file nor one of edge"),
        ("edge", [[0, 255]], {}, "1 - image / 255"),
        ("edge", [[np.nan]], {}, "an image must run from"),
        ("edge", np.ones((600_000, 1)), {}, "past the limit"),
        ("edge", [1, 0], {}, "rows and columns"),
        ("edge", [[1]], {"start": [[1, 0]]}, "the image's shape"),
        ("edge", [[1]], {"boundary": 2}, "the boundary must be"),
        ("edge", [[1]], {"weight_bits": 4}, "from 5 to 16"),
        ("edge", [[1]], {"output": "out.doc"}, "must end in"),
        ((np.ones((7, 7)), 0, 0), [[1]], {}, "3 × 3 or 5 × 5"),
    ],
)
def test_bad_input_is_refused(template, image, options, message):
    with pytest.raises(hwhop.InputError, match=message):
        hwhop.cellular(template, image, **options)


@pytest.mark.parametrize(
    ("template", "shape", "message"),
    [
        (Template(1), (4, 9), "crop or scale"),
        (Template(np.ones((5, 5))), (4, 4), "radius = 2"),
        (Template(0.25), (4, 4), "--weight-bits 6"),
    ],
)
def test_what_a_design_cannot_hold_is_refused(template, shape, message):
    job = cellular_task(template, np.ones(shape)).job
    with pytest.raises(hwhop.InputError, match=message):
        CellularDesign(rows=8, columns=8, weight_bits=6).check_fit(job)
