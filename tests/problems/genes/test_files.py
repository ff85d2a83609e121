"""BoolNet rules and truth tables."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hwhop.problems.genes.bnet import parse_bnet
from hwhop.problems.genes.files import read_gene_network
from hwhop.problems.genes.rules import kauffman
from hwhop.problems.genes.truth_tables import write_truth_tables
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage

STATES = np.array(list(product((0, 1), repeat=3)), np.uint8)
SUCCESSORS = [[b and not c, a, 1] for a, b, c in STATES.tolist()]
TRANSITIONS = "A,B,C,A',B',C'\n" + "\n".join(
    ",".join(str(int(bit)) for bit in [*state, *after])
    for state, after in reversed(list(zip(STATES, SUCCESSORS, strict=True)))
)


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (path := tmp_path / "genes.txt").write_text(text, "utf-8")
        return read_gene_network(path)

    return from_text


@pytest.mark.parametrize(
    "text",
    [
        "targets, factors\nA, B & !C\nB, A\nC, 1",
        "My model, 2024\n\nTargets;Factors;Probabilities\nA;B&!C;1\nB;(A);1\nC;1;1",
        "A* = B and not C  # a note\nB* = A\nC* = True",
        '"A","all(B, !C)"\n"B","A | 0"\n"C","!0"',
        "A\t!(!B || C)\nB\t!!A\nC\tC | !C",
        "gene,regulators,outputs\nA,B C,0010\nB,A,01\nC,,1",
        "Outputs;Regulators;Gene;Note\n0010;B, C;A;x\n01;A;B\n1;;C;y",
        "A B C 0010\nB A 01\nC 1",
        "| A | B | C |\n|---|---|---|\n| 0010 | 0011 | 1111 |",
        "A;00100010\nB;00001111\nC;11111111",
        TRANSITIONS,
    ],
)
def test_spellings_of_one_network(text, read):
    rules = read(text)
    assert rules.names == ("A", "B", "C")
    assert rules.network.following(STATES).tolist() == SUCCESSORS


def _joined(parts):
    (left, first), symbol, (right, second) = parts
    return f"({left} {symbol} {right})", first & second if symbol == "&" else first | second


def _counted(parts):
    arguments, name, number = parts
    listed, total = ", ".join(text for text, _ in arguments), sum(v * 1 for _, v in arguments)
    return {
        "all": (f"all({listed})", total == len(arguments)),
        "any": (f"any({listed})", total > 0),
        "maj": (f"maj({listed})", 2 * total > len(arguments)),
        "sumgt": (f"sumgt({listed}, {number})", total > number),
        "sumlt": (f"sumlt({listed}, {number})", total < number),
        "sumis": (f"sumis({listed}, {number})", total == number),
    }[name]


FUNCTIONS = st.sampled_from(["all", "any", "maj", "sumgt", "sumlt", "sumis"])
EXPRESSIONS = st.recursive(
    st.sampled_from([*zip("ABC", STATES.T > 0, strict=True), ("1", np.ones(8, bool))]),
    lambda inner: st.one_of(
        inner.map(lambda part: (f"!{part[0]}", ~part[1])),
        st.tuples(inner, st.sampled_from("&|"), inner).map(_joined),
        st.tuples(st.lists(inner, min_size=1, max_size=4), FUNCTIONS, st.integers(0, 5)).map(
            _counted
        ),
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_a_rule_gives_its_truth_table(expression):
    text, values = expression
    network = parse_bnet(f"A, {text}\nB, A | B & C\nC, !A & B", "rules").network
    a, b, c = STATES.T > 0
    assert np.array_equal(network.following(STATES).T, [values, a | (b & c), ~a & b])


def test_assumptions_are_told(read, caplog):
    assert read("A, Signal & !A").names == ("A", "Signal")
    assert "no rule is given for 'Signal'" in caplog.text
    read("A, 01\nB, 10")
    assert "assumed to be the other genes" in caplog.text


WIDE = " | ".join(f"g{n}" for n in range(20))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A, A\nB, A &", "line 2: expected a gene.*end of the rule"),
        ("A, (A", "expected &, . or ."),
        ("A, A)", "found '.'"),
        ("A, A B", "found 'B'"),
        ("A, 2", "found '2'"),
        ("A, __import__('os').system('true')", "found '__import__'"),
        ("A, A[-2]", "time delays"),
        ("A, sumgt(A, A)", "needs a number"),
        ("A, A\nA, !A", "line 2: 'A' has a rule on line 1"),
        ("A, A, 0.4", "probabilistic"),
        ("Gene, !gene", "spell them alike"),
        ("A, !A\ntargets, factors\nB, A", "above the header"),
        ("targets, factors", "no rules"),
        ("<sbml>", "export the model as .bnet"),
        pytest.param("A, " + "(" * 10**5 + "A" + ")" * 10**5, "nest over 500", id="nested"),
        pytest.param(f"A, {WIDE} | A", "21 regulators", id="wide"),
        pytest.param("\n".join(f"g{n}, {WIDE}" for n in range(20)), "too large", id="large"),
        ("A,B,01\nB,A B,110", "line 2: 2 regulators need 4 outputs, not 3"),
        ("A,B,0l\nB,A,10", "line 1: a row must end in outputs"),
        ("A,B,01\nB,C,10", "'C' has no row"),
        ("A,A,01\nA,A,10", "has a table already"),
        ("00,01\n01,11\n10,00", "3 are listed"),
        ("00,01\n01,11\n10,00\n10,00", "line 4: the state 10 has a row already"),
    ],
)
def test_faults_are_named(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("regulators", [0, 1, 4])
def test_written_tables_read_back(regulators, tmp_path):
    rules = kauffman(9, regulators)
    write_truth_tables(tmp_path / "n.csv", rules)
    again = read_gene_network(tmp_path / "n.csv")
    assert again.names == rules.names
    assert np.array_equal(again.network.regulators, rules.network.regulators)
    assert np.array_equal(again.network.tables, rules.network.tables)


@pytest.mark.parametrize(
    "text",
    [
        "targets, factors\nA, sumgt(A, B, !C, 1) | (B & !C)\nB, A\nC, 1\n",
        "gene,regulators,outputs\nA,B C,0010\nB,A,01\nC,,1\n",
        TRANSITIONS,
    ],
    ids=["rules", "tables", "transitions"],
)
def test_damage(text, tmp_path):
    assert_survives_damage(read_gene_network, text.encode(), tmp_path / "genes.txt")
