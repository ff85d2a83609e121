"""Permuting networks, and pattern sets that are orbits of a group.

A permutation q sends neuron i to place q[i].
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.recall.patterns import Signs, as_signs
from hwhop.spec.bipolar import BipolarNetwork
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.network import Network

Permutation = NDArray[np.intp]
AnyNetwork = TypeVar("AnyNetwork", Network, BipolarNetwork)

MAX_ORBIT_BITS = 1 << 22

# In the order in which the published example numbers them.
_CORNERS = [(1, 0, 0), (0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 0), (0, 1, 0), (0, 0, 0), (1, 1, 1)]
CUBE_ROTATIONS = (
    tuple(_CORNERS.index((y, z, x)) for x, y, z in _CORNERS),
    tuple(_CORNERS.index((1 - y, x, z)) for x, y, z in _CORNERS),
)
"""A third of a turn about a diagonal and a quarter turn about an axis, which generate all 24."""


def _inverse(permutation: ArrayLike, size: int) -> Permutation:
    places = np.asarray(permutation)
    if places.shape != (size,) or not np.array_equal(np.sort(places), np.arange(size)):
        raise InputError(f"a permutation must hold each number from 0 to {size - 1} once")
    return np.argsort(places)


def permute_states(states: ArrayLike, permutation: ArrayLike) -> NDArray[Any]:
    """Each state on the last axis, with its neurons in their new places."""
    values = np.asarray(states)
    return values[..., _inverse(permutation, values.shape[-1])]


def permute(network: AnyNetwork, permutation: ArrayLike) -> AnyNetwork:
    """qWqᵀ. Under synchronous update it has the attractors and basins of W, permuted."""
    sources = _inverse(permutation, network.neurons)
    weights, biases = network.weights[sources][:, sources], network.biases[sources]
    if isinstance(network, Network):
        return Network(weights, biases, network.states)
    return replace(network, weights=weights, biases=biases)


def orbit(pattern: ArrayLike, generators: Iterable[ArrayLike]) -> Signs:
    """`pattern`, and every other to which products of `generators` carry it, as rows of ±1."""
    members = [as_signs(pattern).ravel()]
    moves = [_inverse(generator, members[0].size) for generator in generators]
    seen = {members[0].tobytes()}
    for member in members:
        for image in (member[move] for move in moves):
            if image.tobytes() not in seen:
                seen.add(image.tobytes())
                members.append(image)
        if len(members) * member.size > MAX_ORBIT_BITS:
            raise InputError(f"the orbit has over {len(members):,} patterns; use a smaller group")
    return np.array(members)


def cube_patterns() -> Signs:
    """The six faces of a cube, as patterns on its corners."""
    return orbit([x for x, _, _ in _CORNERS], CUBE_ROTATIONS)


def hadamard_patterns(order: int = 8) -> Signs:
    """The rows of Sylvester's Hadamard matrix, less the constant one.

    They are one orbit of the invertible linear maps of the bits of a neuron's number.
    """
    require_range("the order", order, 2, 2048)
    if order & (order - 1):
        raise InputError(f"the order must be a power of two, not {order}")
    numbers = np.arange(order)
    rotation = (numbers >> 1) | ((numbers & 1) * (order >> 1))
    shear = numbers ^ ((numbers >> 1) & 1)
    return orbit(1 - (numbers & 1), (rotation, shear))
