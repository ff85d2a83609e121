import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.linalg import hadamard

from hwhop.spec.bipolar.quantise import quantise
from hwhop.spec.errors import InputError
from hwhop.spec.network import Network
from hwhop.studies.analysis.attractors import find_attractors
from hwhop.studies.analysis.groups import (
    CUBE_ROTATIONS,
    hadamard_patterns,
    orbit,
    permute,
    permute_states,
)


def basins(network, move=range(7)):
    found = find_attractors(quantise(network)[0], "synchronous")
    ends = (map(bytes, permute_states(states, move)) for states in (found.states, found.partners))
    return dict(zip(map(frozenset, zip(*ends, strict=True)), found.basins, strict=True))


@given(
    arrays(np.int8, (7, 7), elements=st.integers(-3, 3), fill=st.nothing()),
    st.permutations(range(7)),
    st.sampled_from(["bipolar", "binary"]),
)
def test_a_permuted_network_has_permuted_attractors_and_basins(values, move, states):
    upper = np.triu(values, 1)
    network = Network(upper + upper.T, values.diagonal(), states)
    matrix = np.eye(7)[:, move]
    assert (permute(network, move).weights == matrix @ network.weights @ matrix.T).all()
    assert basins(permute(network, move)) == basins(network, move)


def test_the_cube_has_24_rotations():
    corner_and_edge = np.array([1, 1, 1, 1, 0, 0, 0, 0])
    assert max(len(orbit(np.roll(corner_and_edge, k), CUBE_ROTATIONS)) for k in range(8)) == 24


@pytest.mark.parametrize("order", [2, 4, 8, 32])
def test_hadamard_rows(order):
    assert sorted(hadamard_patterns(order).tolist()) == sorted(hadamard(order)[1:].tolist())


def test_faults_are_named():
    with pytest.raises(InputError, match="each number from 0 to 2 once"):
        orbit([1, 0, 0], [(1, 2, 3)])
    with pytest.raises(InputError, match="power of two"):
        hadamard_patterns(12)
    with pytest.raises(InputError, match="smaller group"):
        orbit(np.arange(4096) % 3 == 0, [np.random.default_rng(0).permutation(4096)])
