import numpy as np
import pytest

from hwhop.problems.cellular.files import read_template
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage

A = [[0, 0.5, 0], [1, 2, -1], [0, 0.25, 0]]
PLAIN = "A = 0 0.5 0\n    1 2 -1\n    0 0.25 0\nB = 4\nz = -1.5\nboundary = periodic\n"
SPELLINGS = {
    "plain": PLAIN,
    "titled": "A skewed template\n\n# remark\n" + PLAIN.upper(),
    "one line": "a: 0 1/2 0 1 2 −1 0 1/4 0\nb: 4\nI: -3/2\nboundary: periodic",
    "decimal commas": PLAIN.replace(".", ","),
    "csv": "A,,\n0,0.5,0\n1,2,-1\n0,0.25,0\nB,4,\nz,-1.5,\nboundary,periodic,\n",
    "quoted csv": 'A\n0,"0,5",0\n1,2,-1\n0,"0,25",0\nB,4\nz,"-1,5"\nboundary,periodic\n',
    "semicolons": "sep=;\nA;;\n0;0,5;0\n1;2;-1\n0;0,25;0\nB;4;\nz;-1,5;\nboundary;periodic;\n",
    "json": '{"A": [[0,0.5,0],[1,2,-1],[0,0.25,0]], "B": 4, "z": -1.5, "boundary": "periodic"}',
    "toml": "feedback = [\n[0, 0.5, 0],\n[1, 2, -1],\n[0, 0.25, 0],\n]\ncontrol = 4\nbias = -1.5\n"
    'boundary = "periodic" # around\n',
    "matlab": "A = [0,0.5,0; 1,2,-1; 0,0.25,0]; % A\nB = 4;\nz = -1.5;\nboundary = 'periodic';",
}


@pytest.fixture
def read(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "t.txt").write_text(text, encoding)
        return read_template(tmp_path / "t.txt")

    return written


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_template(read, name, encoding):
    template = read(SPELLINGS[name], encoding)
    assert template.feedback.tolist() == A
    assert template.control.tolist() == [[0, 0, 0], [0, 4, 0], [0, 0, 0]]
    assert (template.bias, template.boundary) == (-1.5, "periodic")


def test_options_and_unequal_sizes(read):
    template = read("B" + " 1" * 25 + "\nA 2\ninitial input\nbinary yes\nstep 1/4\nboundary 0")
    assert template.feedback.shape == (5, 5) and np.flatnonzero(template.feedback) == [12]
    assert (template.initial, template.binary, template.step_shift) == ("image", True, 2)
    assert template.boundary == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0 0\n0 1 0\n0 0 0", "line 1: expected a name"),
        ("z = 1", "no template"),
        ("A = 1 2 3\n4 5 6\n7 8", "line 1: A has 8 numbers"),
        ("A = 1 2 3 4\n5 6\n7 8 9", "line 1: a row of A needs 3"),
        ("A = 1\nB = 1\na = 2", "line 3: a was already given on line 1"),
        ("A = 1\nbondary = 0", "line 2: expected a name, not 'bondary'"),
        ("bondary = 0\nA = 1", "line 1: expected a name, not 'bondary'"),
        ("bondary: 0\nA = 1", "line 1: expected a name, not 'bondary'"),
        ("bondary 0\nA 1", "line 1: expected a name, not 'bondary'"),
        ("A = 1\nboundary = mirror", "line 2: the boundary must be"),
        ("A = 16", "line 1: template A has the entry 16"),
        ("A = 1\nz = (1.5)", "line 2: a number in brackets"),
        ("A,nan,0,0\n0,1,0\n0,0,0", "line 1: an entry of A must be a finite"),
        ("A = nan", "finite"),
        ("A = 1/0", "divides by zero"),
        ("A = 1\nz =", "line 2: z takes one value"),
        ("A = 1\nstep = 0.001", "line 2: the step must be"),
        ("A = 1\nbinary = perhaps", "yes or no"),
        ("A = " + "[" * 70_000, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("name", ["plain", "json", "semicolons"])
def test_damage_gives_no_traceback(tmp_path, name):
    assert_survives_damage(read_template, SPELLINGS[name].encode(), tmp_path / "t.txt")
