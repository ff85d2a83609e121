import numpy as np
import pytest

from hwhop.formats.images import write_ink
from hwhop.problems.recall.files import read_patterns
from hwhop.problems.recall.glyphs import LETTERS, glyphs
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage

PAIR = glyphs("HP")[:, :, :7]


def drawn(pattern, ink="#", paper=".", between=""):
    return "".join(between.join(ink if on > 0 else paper for on in row) + "\n" for row in pattern)


@pytest.fixture
def file(tmp_path):
    def write(text, name="p.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "marks",
    [
        ("#", "."),
        ("X", "o", " "),
        ("*", " "),
        ("█", "░"),
        ("+", "-"),
        ("1", "0"),
        ("1", "0", " "),
        ("1", "-1", ","),
        ("1.0", "0.0", "\t"),
        ("255", "0", ";"),
    ],
)
def test_pictures_in_text(marks, file):
    both = file("\n".join(drawn(pattern, *marks) for pattern in PAIR))
    assert np.array_equal(read_patterns(both).patterns, PAIR)
    apart = [file(drawn(p, *marks), f"{name}.txt") for p, name in zip(PAIR, "HP", strict=True)]
    found = read_patterns(apart, apart[1])
    assert np.array_equal(found.patterns, PAIR)
    assert np.array_equal(found.cues, PAIR[1:])
    assert found.names == ("H", "P")


@pytest.mark.parametrize(
    "titles", [("H", "P"), ("X", "1"), ("P1", "P2"), ("# first", "second one:")]
)
def test_titles_name_the_pictures(titles, file):
    found = read_patterns(
        file("".join(f"{t}\n{drawn(p)}" for t, p in zip(titles, PAIR, strict=True)))
    )
    assert np.array_equal(found.patterns, PAIR)
    assert found.names == tuple(title.strip("#: ") for title in titles)


def test_rows_take_the_shape_of_a_pictured_cue(file, tmp_path):
    write_ink(tmp_path / "cue.png", PAIR[0] > 0)
    np.save(tmp_path / "rows.npy", PAIR.reshape(2, -1))
    for rows in (file(drawn(PAIR.reshape(2, -1), "1", "0", ",")), tmp_path / "rows.npy"):
        assert np.array_equal(read_patterns(rows, tmp_path / "cue.png").patterns, PAIR)


def test_a_square_table_is_settled_by_the_cue_or_the_shape(file):
    table = file(drawn(glyphs("H")[0], "1", "0", ","), "t.csv")
    assert read_patterns(table).patterns.shape == (1, 8, 8)
    assert read_patterns(table, file("1,0,0,0,1,1,0,0")).patterns.shape == (8, 8)
    assert read_patterns(table, shape=(2, 4)).patterns.shape == (8, 2, 4)


@pytest.mark.parametrize(
    "text",
    [
        "label,a,b,c\n7,1,0,1\n9,0,0,1",
        "name,a,b,c\n7,1,0,1\n9,0,0,1",
        "a,b,c,Class\n1,0,1,7\n0,0,1,9",
    ],
)
def test_labels_are_not_pixels(text, file):
    found = read_patterns(file(text))
    assert (found.patterns.tolist(), found.names) == ([[1, -1, 1], [-1, -1, 1]], ("7", "9"))


def test_a_folder_is_read_in_natural_order(file, tmp_path):
    for name in ("p10.txt", "p2.txt", ".hidden.txt"):
        file(drawn(PAIR[0]), name)
    assert read_patterns(tmp_path).names == ("p2", "p10")


def test_the_example_letters_are_the_glyphs(examples):
    found = read_patterns(examples / "letters")
    assert np.array_equal(found.patterns, glyphs("".join(sorted(LETTERS))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("##..\n#..\n..##", "line 2: this row has 3 pixels"),
        ("##..\n#?..\n..##", "line 2: only a cue may have unknown pixels"),
        ("##..\n????\n..##", "line 2: only a cue may have unknown pixels"),
        ("##..\n#%..\n..##", "line 2: '%' is not a pixel"),
        ("1100\n1020\n0011", "line 2: '2' is not a pixel"),
        ("1,0,1\n1,2,1", "line 2: row 2, column 2 holds 2"),
        ("1,-1,-1\n1,0,1", "column 2 holds 0"),
    ],
)
def test_faults_are_named(text, message, file):
    with pytest.raises(InputError, match=message):
        read_patterns(file(text))


def test_a_cue_of_another_shape_is_refused(file):
    with pytest.raises(InputError, match=r"cue.txt: this has 7 × 8 pixels, but .* has 8 × 7"):
        read_patterns(file(drawn(PAIR[0])), file(drawn(PAIR[0].T), "cue.txt"))


def test_the_public_images(data):
    assert read_patterns(data / "images/font8x8").patterns.shape == (36, 8, 8)
    assert read_patterns(data / "images/digits32").patterns.shape == (50, 32, 32)
    digits = read_patterns(data / "images/optdigits.tes")
    assert (digits.patterns.shape, digits.names[:3]) == ((1797, 64), ("0", "1", "2"))


@pytest.mark.parametrize(
    "text",
    ["H\n" + drawn(PAIR[0]), "1010\n0110\n\n1111\n0000", "id,a,b,c\n1,1,0,1\n2,0,1,1\n", "* *\n *"],
)
def test_damage(text, tmp_path):
    assert_survives_damage(read_patterns, text.encode(), tmp_path / "p.txt")
