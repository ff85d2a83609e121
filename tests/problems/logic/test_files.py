"""DIMACS CNF, logic programs and events."""

import numpy as np
import pytest

from hwhop.problems.logic.files import read_events, read_formula
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "input.txt").write_text(text, "utf-8")
        return path

    return write


def clauses_of(formula):
    return [part.tolist() for part in np.split(formula.literals, np.cumsum(formula.sizes))[:-1]]


@pytest.mark.parametrize(
    "text",
    [
        "A <- B, C.\nB.\n<- A, C.",
        "A :- B, C. B. :- A, C.",
        "% title\nA ← B ∧ C\nB ←\n← A, C  # never",
        "A :-\n    B, /* and\n also */\n    C.\nB :- true.\nfalse :- A, C.",
        "A <-\n  B,\n  C\nB\n<- A & C",
        "A <= (B and C)\nB\n~A | !C",
        "'A' :- B, C\nB.\n-A :- C.",
        "c comment\np cnf 3 3\n1 -2 -3 0\n2 0\n-1 -3 0",
        "P CNF 3  3 \n 1 -2\n-3\n0 2 0\nc between\n-1\t-3 0\n%\n0\n",
    ],
)
def test_spellings_of_one_formula(text, file):
    assert clauses_of(read_formula(file(text))) == [[1, -2, -3], [2], [-1, -3]]


@pytest.mark.parametrize(
    ("text", "names", "clauses"),
    [
        ("B & C -> A", "B C A", [[3, -1, -2]]),
        ("a :- b, c ; d.", "a b c d", [[1, -2, -3], [1, -4]]),
        ("a ; b :- not(c), \\+ d.", "a b c d", [[1, 2, 3, 4]]),
        ("path(a, b) :- edge(a,b).", "path(a,b) edge(a,b)", [[1, -2]]),
        ("notable :- order, größe, well-fed.", "notable order größe well-fed", [[1, -2, -3, -4]]),
        ("c :- p. p.", "c p", [[1, -2], [2]]),
        ("a :- false. false.", "a", [[]]),
        ("a.\n/* steps\n1 2 0\n*/", "a", [[1]]),
    ],
)
def test_programs(text, names, clauses, file):
    formula = read_formula(file(text))
    assert (formula.names, clauses_of(formula)) == (tuple(names.split()), clauses)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 3 2\n1 2 0\n", "line 1: this announces 2 clauses, but 1"),
        ("p cnf 3 1\n1 2 0\n3 0\n", "line 3: this is past the 1 clauses that line 1"),
        ("p cnf 3 1\n1 4 0\n", "line 2: with 3 variables announced"),
        ("p cnf 3 1\n1 x 0\n", "line 2.*whole number"),
        ("p cnf 3 1\n1 0\n%\n2 0\n", "line 4: the formula ended"),
        ("p cnf 1000000000 1\n1 0\n", "from 1 to 1,048,576"),
        ("p wcnf 1 1\n1 1 0\n", "expected `p cnf"),
        ("1 2 0\n", "expected `p cnf"),
        ("a.\nb :- c d.", "line 2: expected one atom"),
        ("a, b :- c.", "commas in the body only"),
        ("a :- b,.", "found nothing"),
        ("a :- b :- c.", "two arrows"),
        ("p(X) :- q(X).", "'X' in 'p.X.' is a variable"),
        ("?- a.", "queries are not run"),
        ("a. /* b.", "never closed"),
        ("1. a :- b.", "has no place"),
        ("% nothing", "no atoms"),
        pytest.param("a :- " + "(" * 10**5 + "b" + ")" * 10**5, "nested", id="nested"),
    ],
)
def test_faults_are_named(text, message, file):
    with pytest.raises(InputError, match=message):
        read_formula(file(text))


def test_a_missing_last_zero_is_told(file, caplog):
    assert clauses_of(read_formula(file("p cnf 2 1\n1 -2"))) == [[1, -2]]
    assert "no closing 0" in caplog.text


def test_every_public_formula_loads(data):
    paths = list((data / "satlib").rglob("*.cnf"))
    assert min(read_formula(path).atoms for path in paths) == 20


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\n1,0,1\n0,0,1",
        "1 -1 1\n-1 -1 1",
        "1.000e+00 0.000e+00 1.000e+00\n0.000e+00 0.000e+00 1.000e+00",
        "Events of 2024\n\nC;day;A;B\nTRUE;Mon;yes;no\n1;Tue;0;0\n",
        "Events\n1,0,1\n0,0,1",
    ],
)
def test_events(text, file):
    assert read_events(file(text), "abc").tolist() == [[1, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,0", "no column for the atom 'c'"),
        ("x,y,z\n1,0,1", "names no atom"),
        ("a,b,c,a\n1,0,1,1", "two columns"),
        ("a,b,c\n1,2,1", "line 2: '2' is not a truth value"),
        ("1,2,1\n1,0,1", "line 1"),
        ("1,0,1\n1,0", "line 2: this row has 2 cells"),
        ("a,b,c", "no events"),
    ],
)
def test_faults_in_events_are_named(text, message, file):
    with pytest.raises(InputError, match=message):
        read_events(file(text), "abc")


@pytest.mark.parametrize("name", ["garden.pl", "petersen.cnf"])
def test_damage(name, examples, tmp_path):
    assert_survives_damage(read_formula, (examples / name).read_bytes(), tmp_path / name)


def test_damage_to_events(tmp_path):
    content = b"a,b,c\n1,0,1\n0,0,1\n"
    assert_survives_damage(lambda path: read_events(path, "abc"), content, tmp_path / "e.csv")
