"""Capping a coefficient at what can still matter, which leaves the lowest states as they are.

Each rule finds coefficients that decide a neuron's state whatever the others do, and shrinks them
to a size at which they still do. Every local minimum obeys them before and after, and the energies
of the states that obey them all change by one constant.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hwhop.spec.network import Network, with_values

Values = NDArray[np.float64]

_LEAST_GAIN = 8
"""A coefficient is left alone unless it can shrink by this factor."""
_ROUNDS = 8


def capped(network: Network) -> Network:
    """`network` itself if nothing in it is far larger than it need be."""
    terms = _Terms(network)
    if not (margin := terms.light_size()):
        return network
    rounds = 0
    while rounds < _ROUNDS and terms.cap_all(margin):
        rounds += 1
    return terms.network() if rounds else network


class _Terms:
    """The stored weights, from row to column, and the biases."""

    def __init__(self, network: Network) -> None:
        self._matrix = csr_array(network.weights)
        self._states, self._binary = network.states, network.states == "binary"
        self._rows = np.repeat(np.arange(network.neurons), np.diff(self._matrix.indptr))
        self._weights: Values = self._matrix.data.copy()
        self._biases = network.biases.copy()

    def network(self) -> Network:
        return Network(with_values(self._matrix, self._weights), self._biases, self._states)

    def light_size(self) -> float:
        """A light coefficient: the margin by which a capped one still wins. 0 if none is heavy."""
        sizes = np.abs(np.append(self._weights, self._biases))
        sizes = sizes[sizes > 0]
        light = sizes[sizes * _LEAST_GAIN < sizes.max(initial=0)]
        return float(np.quantile(light, 0.25, method="lower")) if light.size else 0.0

    def cap_all(self, margin: float) -> bool:
        changed = [self._cap_exclusions(margin), self._cap_ties(margin), self._cap_biases(margin)]
        return any(changed)

    def _row_sums(self, values: Values) -> Values:
        return np.asarray(np.bincount(self._rows, values, len(self._biases)), np.float64)

    def _lesser_end(self, values: Values) -> Values:
        """For each weight, the smaller of its two neurons' `values`."""
        least: Values = np.minimum(values[self._rows], values[self._matrix.indices])
        return least

    def _cap_exclusions(self, margin: float) -> bool:
        """Two bits are never both set if their weight outweighs all that one of them can gain."""
        if not self._binary:
            return False
        gains = self._biases + self._row_sums(np.maximum(self._weights, 0))
        enough = np.maximum(self._lesser_end(gains), 0) + margin
        return _replace(self._weights, -self._weights > _LEAST_GAIN * enough, -enough)

    def _cap_ties(self, margin: float) -> bool:
        """A neuron follows a neighbour whose weight outweighs the rest of its ±1 field."""
        sizes = np.abs(self._weights)
        own = 2 * self._biases + self._row_sums(self._weights) if self._binary else self._biases
        reach = self._row_sums(sizes) + np.abs(own)
        # The second term keeps the margin above the rounding error of the subtraction.
        enough = self._lesser_end(reach) - sizes + np.maximum(margin, sizes // 2**40)
        before = self._weights.copy()
        changed = _replace(self._weights, sizes > _LEAST_GAIN * enough, np.sign(before) * enough)
        if self._binary:
            self._biases += self._row_sums(before - self._weights) / 2
        return changed

    def _cap_biases(self, margin: float) -> bool:
        """A neuron is forced by a bias that outweighs all the weights that can oppose it."""
        signs = np.sign(self._biases)
        opposing = -signs[self._rows] * self._weights
        reach = self._row_sums(np.maximum(opposing, 0) if self._binary else np.abs(self._weights))
        enough = reach + margin
        return _replace(self._biases, np.abs(self._biases) > _LEAST_GAIN * enough, signs * enough)


def _replace(values: Values, where: NDArray[Any], others: Values) -> bool:
    """Change `values` in place, and return whether any was replaced."""
    values[where] = others[where]
    return bool(where.any())
