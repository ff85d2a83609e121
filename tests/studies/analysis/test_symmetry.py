import math
from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hwhop.spec.bipolar import BipolarNetwork
from hwhop.studies.analysis.groups import hadamard_patterns, orbit, permute_states
from hwhop.studies.analysis.symmetry import pattern_symmetries, weight_symmetries

N = 6
EVERY = np.array(list(permutations(range(N))))


def generated(group):
    moves = [move.tolist() for move in group.generators(N)]
    found = new = {tuple(range(N))}
    while new := {tuple(move[i] for i in q) for q in new for move in moves} - found:
        found |= new
    return found


@given(
    arrays(
        np.int8,
        st.tuples(st.integers(1, 5), st.just(N)),
        elements=st.sampled_from([-1, 1]),
        fill=st.nothing(),
    )
)
def test_the_group_of_patterns_equals_a_search_of_all_permutations(patterns):
    rows = sorted(map(bytes, patterns))
    keeping = [q for q in EVERY if sorted(map(bytes, patterns[:, q])) == rows]
    group, orbits = pattern_symmetries(patterns)
    assert group.order == len(keeping)
    assert generated(group) == set(map(tuple, keeping))
    images = {bytes(patterns[0, q]) for q in keeping}
    assert orbits[0] == [index for index, row in enumerate(patterns) if bytes(row) in images]


@given(
    arrays(np.int8, (N, N), elements=st.integers(-1, 2)), st.permutations(range(N)), st.booleans()
)
def test_the_group_of_weights_equals_a_search_of_all_permutations(values, turn, biased):
    upper = np.triu(values, 1)
    weights, turn = upper + upper.T, np.array(turn)
    for _ in range(6):  # Random weights seldom have a symmetry unless one is worked in.
        weights = np.maximum(weights, weights[turn][:, turn])
    biases = values.diagonal() * biased
    same = (weights[EVERY[:, :, None], EVERY[:, None, :]] == weights).all(axis=(1, 2))
    keeping = EVERY[same & (biases[EVERY] == biases).all(axis=1)]
    group = weight_symmetries(BipolarNetwork(weights, biases, 4))
    assert group.order == len(keeping)
    assert generated(group) == set(map(tuple, keeping))


def test_hadamard_rows_have_the_general_linear_group():
    group, orbits = pattern_symmetries(hadamard_patterns(16))
    assert (group.order, len(orbits)) == (20160, 1)


def test_a_large_picture_has_mostly_twins():
    halves = orbit(np.arange(1024) < 512, [np.arange(1024)[::-1]])
    group, _ = pattern_symmetries(halves)
    assert group.order == 2 * math.factorial(512) ** 2
    assert (permute_states(halves, group.moves[0]) == halves[::-1]).all()
