"""Third-order weights from clauses: by Wan Abdullah's method, or by Hebbian learning."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.logic.clauses import ShortClauses
from hwhop.spec.logic.network import term_keys
from hwhop.spec.logic.rows import ORDER, UNUSED

_PATTERNS = np.array(list(product((-1, 1), repeat=ORDER)))
"""Every state of a clause's three places."""
_SUBSETS = _PATTERNS[1:] > 0
"""Every choice of places that makes a term."""


class Weights(NamedTuple):
    """E = −Σ value × the product of a term's states, in units of one violated clause.

    They are `exact` if E counts the violated clauses, up to a constant.
    """

    terms: NDArray[np.int64]
    values: NDArray[np.float64]
    exact: bool

    def couplings(self, labels: Sequence[str]) -> list[tuple[list[str], float]]:
        """Each term's neurons and its J, which the literature sums over ordered indices."""
        named = [[labels[i] for i in term if i != UNUSED] for term in self.terms.tolist()]
        return [
            (names, value / math.factorial(len(names) - 1))
            for names, value in zip(named, self.values.tolist(), strict=True)
        ]


def clause_costs(clauses: ShortClauses) -> NDArray[np.float64]:
    """Each clause's share of the states that violate it. Their sum plus E counts violations."""
    return 0.5 ** np.count_nonzero(clauses.literals, axis=1)


def direct_weights(clauses: ShortClauses, emphasis: ArrayLike = 1) -> Weights:
    """Multiply out each clause's cost, the product of ½ (1 − sign × s) over its literals.

    A clause counts as often as its `emphasis` says.
    """
    costs = clause_costs(clauses) * np.asarray(emphasis)
    return _summed(clauses, -costs[:, None] * _products(-np.sign(clauses.literals)), exact=True)


def hebbian_weights(clauses: ShortClauses, counts: NDArray[np.int64]) -> Weights:
    """Each event adds the product of its states to each term of its clause.

    `counts` says how often each clause saw each pattern. A clause's events together weigh as much
    as its share of obeying states, so seeing each of those equally often gives `direct_weights`.
    """
    sums = (1 - clause_costs(clauses))[:, None] * (counts @ _products(_PATTERNS))
    even = np.array_equal(counts, every_event(clauses) * counts.max(axis=1, keepdims=True))
    return _summed(clauses, sums / counts.sum(axis=1, keepdims=True), exact=even)


def every_event(clauses: ShortClauses) -> NDArray[np.int64]:
    """Counts of 1 for each pattern that obeys its clause."""
    obeying = np.sign(clauses.literals).astype(np.int8)[:, None, :] == _PATTERNS
    return np.asarray(obeying.any(axis=2), np.int64)


def drawn_events(clauses: ShortClauses, draws: int, seed: int) -> NDArray[np.int64]:
    obeying = every_event(clauses)
    shares = obeying / obeying.sum(axis=1, keepdims=True)
    return np.random.default_rng(seed).multinomial(draws, shares)


def counted_events(clauses: ShortClauses, events: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Counts from rows of truth values, one for each atom. Auxiliaries take their meanings."""
    true = np.zeros((1 + clauses.neurons, len(events)), np.bool_)
    true[1 : 1 + events.shape[1]] = events.T
    for auxiliary, (first, second) in enumerate(clauses.meanings, 1 + events.shape[1]):
        true[auxiliary] = (true[abs(first)] ^ (first < 0)) | (true[abs(second)] ^ (second < 0))
    places = 1 << np.arange(ORDER)[::-1]
    counts = [
        np.bincount(places @ true[row], minlength=len(_PATTERNS)) for row in abs(clauses.literals)
    ]
    return np.array(counts, np.int64).reshape(-1, len(_PATTERNS))


def _products(states: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each row of three states, their product over each of `_SUBSETS`."""
    return np.stack([states[:, subset].prod(axis=1) for subset in _SUBSETS], axis=1)


def _summed(clauses: ShortClauses, values: NDArray[np.float64], *, exact: bool) -> Weights:
    """Add up what each clause gives to each subset of its places."""
    neurons = np.abs(clauses.literals) - 1  # An empty place becomes UNUSED.
    keys, parts = [], []
    for subset, column in zip(_SUBSETS, values.T, strict=True):
        used = (neurons[:, subset] != UNUSED).all(axis=1)
        terms = np.sort(np.where(subset, neurons[used], UNUSED), axis=1)
        keys.append(term_keys(terms, clauses.neurons))
        parts.append(column[used])
    distinct, owners = np.unique(np.concatenate(keys), return_inverse=True)
    sums = np.bincount(owners, np.concatenate(parts), len(distinct))
    kept = np.abs(sums) > 1e-12
    terms = np.column_stack(np.unravel_index(distinct[kept], (clauses.neurons + 1,) * ORDER))
    return Weights(terms + UNUSED, sums[kept].astype(np.float64), exact)
