import numpy as np

from hwhop.formats.figures import render
from hwhop.problems.logic.clauses import Formula
from hwhop.studies.reproduce import logic


def test_repairs_are_needed_exactly_where_a_clause_fails():
    rng = np.random.default_rng(0)
    program = logic.random_program(4, rng)
    states = np.where(rng.random((200, logic.NEURONS)) < 0.8, 1, -1)
    formula = Formula.from_clauses(program, logic.NEURONS)
    failing = [formula.violated(state).any() for state in states]
    assert (logic.repairs(program, states) > 0).tolist() == failing
    assert 0 < sum(failing) < 200


def test_the_topic():
    topic = logic.study(programs=3, starts=30)
    assert all(finding.holds for finding in topic.findings[:4])
    assert all(finding.holds or finding.remark for finding in topic.findings)
    shares = np.array(topic.tables[0].rows, float)[:, 1:].mean(axis=0)
    direct_descent, direct_annealing, drawn_descent, drawn_annealing = shares
    assert direct_annealing >= max(direct_descent, 0.99)
    assert drawn_annealing > 0.9 > drawn_descent
    assert b"<svg" in render(topic.plots[0].draw, "svg")
