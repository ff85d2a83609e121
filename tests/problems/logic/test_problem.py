"""Clauses, their weights, and the task that searches for a model."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hwhop.problems.logic.clause_weights import (
    clause_costs,
    counted_events,
    direct_weights,
    drawn_events,
    every_event,
    hebbian_weights,
)
from hwhop.problems.logic.clauses import Formula
from hwhop.problems.logic.problem import EXACT_SCALE, logic_task, quantise_terms
from hwhop.spec.errors import InputError

LITERALS = st.sampled_from([*range(-5, 0), *range(1, 6)])
FORMULAS = st.lists(st.lists(LITERALS, min_size=1, max_size=6), max_size=5)
IMPLICATION = Formula.from_clauses([[1, -2, -3]]).short
OBEYING = np.array([row for row in product((False, True), repeat=3) if row != (False, True, True)])


@pytest.mark.parametrize(
    "weights",
    [
        direct_weights(IMPLICATION),
        hebbian_weights(IMPLICATION, every_event(IMPLICATION)),
        hebbian_weights(IMPLICATION, counted_events(IMPLICATION, np.tile(OBEYING, (3, 1)))),
    ],
    ids=["direct", "hebbian", "given events"],
)
def test_the_weights_of_an_implication(weights):
    couplings = {"".join(names): 16 * value for names, value in weights.couplings("ABC")}
    assert couplings == {"ABC": 1, "AB": 2, "AC": 2, "BC": -2, "A": 2, "B": -2, "C": -2}
    assert weights.exact


@given(FORMULAS)
def test_energy_with_the_best_auxiliaries_counts_violated_clauses(clauses):
    formula = Formula.from_clauses(clauses, atoms=5)
    short = formula.short
    network = quantise_terms(direct_weights(short), short.neurons)[0]
    states = np.array(list(product((0, 1), repeat=short.neurons)))
    counts = network.energy(states) / EXACT_SCALE + clause_costs(short).sum()
    for state, count in zip(
        product((0, 1), repeat=5), counts.reshape(32, -1).min(axis=1), strict=True
    ):
        failed = sum(all(state[abs(n) - 1] != (n > 0) for n in clause) for clause in clauses)
        assert count == failed == formula.violated(state).sum()


@given(FORMULAS)
def test_both_methods_give_the_same_weights(clauses):
    short = Formula.from_clauses(clauses, atoms=5).short
    assert all(
        map(np.array_equal, direct_weights(short), hebbian_weights(short, every_event(short)))
    )


def test_drawn_events_approach_the_exact_weights():
    exact = direct_weights(IMPLICATION).values
    few, many = (hebbian_weights(IMPLICATION, drawn_events(IMPLICATION, n, 0)) for n in (99, 10**6))
    assert np.abs(many.values - exact).max() < 0.005 < np.abs(few.values - exact).max()
    assert not many.exact


def test_events_give_auxiliaries_their_meaning():
    formula = Formula.from_clauses([[1, -2, 3, -4, 5, -6]])
    events = np.array([e for e in product((False, True), repeat=6) if not formula.violated(e)])
    counts = counted_events(formula.short, events)
    assert (counts.sum(axis=1) == 63).all()
    assert not counts[every_event(formula.short) == 0].any()


def test_weights_get_the_bits_that_they_need_or_the_loss_is_told():
    formula = Formula.from_clauses([[1]] * 100 + [[-1, 2, 3]])
    exact = logic_task(formula, direct_weights(formula.short))
    assert (exact.job.network.weight_bits, exact.job.settings.target) == (10, -401)
    rounded = logic_task(formula, direct_weights(formula.short), weight_bits=4)
    assert rounded.job.settings.target is None
    assert "became zero" in rounded.notes[0]


@pytest.mark.parametrize("clauses", [[], [[0]], [[1.5]], [1, 2], [["a"]], [[2**40]], [[2**80]], 7])
def test_bad_clauses_are_refused(clauses):
    with pytest.raises(InputError):
        Formula.from_clauses(clauses)
