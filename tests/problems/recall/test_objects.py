"""Python objects give what their files give, and unknown pixels survive each way of saving."""

import csv

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import hwhop
from hwhop.problems.recall.files import read_patterns
from hwhop.problems.recall.glyphs import glyphs

LETTERS = glyphs("HOP")[:, :, :7]
_ROW, _COLUMN = np.indices(LETTERS.shape[1:])
MASKS = {
    "top": _ROW < 5,
    "bottom": _ROW > 2,
    "left": _COLUMN < 4,
    "right": _COLUMN > 2,
    "middle": _ROW == 4,
    "scattered": np.random.default_rng(0).random(_ROW.shape) < 0.6,
}


def text(ink, paper, between, unknown="?"):
    def write(path, cue):
        marks = np.select([cue > 0, np.isnan(cue)], [ink, unknown], paper)
        path.write_text("".join(between.join(row) + "\n" for row in marks))

    return write


def npy(path, cue):
    with path.open("wb") as file:
        np.save(file, cue)


WRITERS = {
    "drawing": text("#", ".", ""),
    "spaced drawing": text("X", "o", " "),
    "digits": text("1", "0", ""),
    "spaced digits": text("1", "0", " "),
    "csv": text("1", "-1", ","),
    "R": text("1", "0", ",", "NA"),
    "grey": text("255", "3", ";"),
    "savetxt": np.savetxt,
    "npy": npy,
    "pandas": lambda path, cue: pd.DataFrame(cue).to_csv(path),
    "pandas, quoted": lambda path, cue: pd.DataFrame(cue).to_csv(path, quoting=csv.QUOTE_ALL),
    "pandas, no index": lambda path, cue: pd.DataFrame(cue).to_csv(path, index=False),
    "pandas, bare": lambda path, cue: pd.DataFrame(cue).to_csv(path, index=False, header=False),
}


@pytest.mark.parametrize("mask", MASKS)
@pytest.mark.parametrize("writer", WRITERS)
def test_unknown_pixels_in_a_file(writer, mask, tmp_path, caplog):
    cue = np.where(MASKS[mask], np.nan, LETTERS[2])
    WRITERS[writer](path := tmp_path / "cue.txt", cue)
    np.testing.assert_array_equal(read_patterns(LETTERS, path).cues, [cue])
    assert "left out" not in caplog.text


@pytest.mark.parametrize("unknown", ["?", ""])
def test_a_spreadsheets_padding_is_no_unknown_pixel(unknown, tmp_path):
    (path := tmp_path / "cues.csv").write_text(f"1,0,{unknown},1,,\n,,,,,\n0,0,1,1,,\n")
    np.testing.assert_array_equal(
        read_patterns([[1, 0, 0, 1]], path).cues, [[1, -1, np.nan, 1], [-1, -1, 1, 1]]
    )


@pytest.mark.parametrize("mask", MASKS)
def test_unknown_pixels_in_a_frame(mask):
    cue = np.where(MASKS[mask], np.nan, LETTERS[2])
    for frame in (
        plain := pd.DataFrame(cue),
        plain.astype("Int64"),
        plain.astype(object).fillna("?"),
    ):
        np.testing.assert_array_equal(read_patterns(LETTERS, frame).cues, [cue])


@pytest.mark.parametrize("mode", ["1", "L", "RGB", "P"])
def test_an_image_gives_what_its_file_gives(mode, examples):
    with Image.open(examples / "letters" / "H.pbm") as image:
        answer = hwhop.recall(examples / "letters", image.convert(mode))
    assert (answer.names[answer.match], answer.flips) == ("H", 0)


def test_images_are_patterns_with_the_names_of_their_files(examples):
    paths = [examples / "letters" / f"{letter}.pbm" for letter in "HO"]
    with Image.open(paths[0]) as first, Image.open(paths[1]) as second:
        found = read_patterns([first, second, glyphs("P")[0]])
        assert np.array_equal(hwhop.learn([first, second]).weights, hwhop.learn(paths).weights)
    assert np.array_equal(found.patterns, glyphs("HOP"))
    assert found.names == ("H", "O", "")


@pytest.mark.parametrize("labels", ["none", "index", "names", "numbers"])
@pytest.mark.parametrize("ink", [True, 1, 255])
def test_a_frame_gives_what_its_file_gives(labels, ink, tmp_path):
    rows = LETTERS.reshape(3, -1)
    frame = pd.DataFrame((rows > 0) * ink, index=list("HOP") if labels == "index" else None)
    if labels in ("names", "numbers"):
        frame.insert(0, "label", list("HOP") if labels == "names" else [7, 3, 5])
    found = read_patterns(frame)
    assert np.array_equal(found.patterns, rows)
    assert found.names == {"none": (), "numbers": ("7", "3", "5")}.get(labels, tuple("HOP"))
    if ink is not True:
        frame.to_csv(tmp_path / "p.csv")
        assert np.array_equal(read_patterns(tmp_path / "p.csv").patterns, rows)


@pytest.mark.parametrize("thing", [{"H": [1, 0]}, {1, 0}, object(), iter([[1, 0]])])
def test_anything_else_is_refused_with_what_is_taken(thing):
    with pytest.raises(hwhop.InputError, match="Pillow images, DataFrames or arrays"):
        hwhop.recall(thing)
