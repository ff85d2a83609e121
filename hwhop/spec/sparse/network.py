"""The sparse array's fixed-point network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.checks import check_bipolar_starts, require_integers
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import FixedNetwork
from hwhop.spec.layout import MAX_WEIGHT_BITS
from hwhop.spec.network import is_sparse
from hwhop.spec.sparse.order import colour_order

MAX_NEURONS = 1 << 22
MAX_BIAS = 1 << 38
"""With these limits, a field has at most 40 bits and an energy 62."""


def largest_weight(weight_bits: int) -> int:
    """Weights are a sign and a magnitude. One bit is the sign alone."""
    return max(1, (1 << (weight_bits - 1)) - 1)


def fewest_bits(weights: NDArray[Any]) -> int:
    largest = max(int(weights.max(initial=0)), -int(weights.min(initial=0)))
    return 1 if largest <= 1 else largest.bit_length() + 1


class Rows(NamedTuple):
    """Each edge in both directions, with neurons numbered by their place in the visiting order.

    Row p has the `columns` and `weights` from `starts[p]` up to `starts[p + 1]`, ascending.
    """

    starts: NDArray[np.int64]
    columns: NDArray[np.int32]
    weights: NDArray[np.int16]
    biases: NDArray[np.int64]


@dataclass(frozen=True, eq=False, init=False)
class SparseNetwork(FixedNetwork):
    """Integer edges and biases for ±1 states: E = −Σ w_ij s_i s_j − Σ b_i s_i, each pair once.

    `pairs` has a row (i, j) for each of the `weights`; they are kept sorted, with i < j. A sweep
    visits the neurons in `order`. The real network's energy is about `scale` × E + `offset`.
    """

    kind: ClassVar[str] = "sparse"

    pairs: NDArray[np.int32]
    weights: NDArray[np.int16]
    biases: NDArray[np.int64]
    weight_bits: int
    scale: float
    offset: float
    order: NDArray[np.int32]

    def __init__(
        self,
        pairs: ArrayLike,
        weights: ArrayLike,
        biases: ArrayLike,
        weight_bits: int,
        scale: float = 1.0,
        offset: float = 0.0,
        order: ArrayLike | None = None,
    ) -> None:
        neurons, edges = np.size(biases), np.size(weights)
        require_range("the number of neurons", neurons, 1, MAX_NEURONS)
        require_range("weight bits", weight_bits, 1, MAX_WEIGHT_BITS)
        top = largest_weight(weight_bits)
        pairs = pairs if np.size(pairs) else np.empty((0, 2))
        pairs, weights = _sorted_edges(
            require_integers("the ends of edges", pairs, (edges, 2), 0, neurons - 1, np.int32),
            require_integers(f"{weight_bits}-bit weights", weights, (edges,), -top, top, np.int16),
        )
        values = {
            "pairs": pairs,
            "weights": weights,
            "biases": require_integers("biases", biases, (neurons,), -MAX_BIAS, MAX_BIAS),
            "weight_bits": weight_bits,
            "scale": float(scale),
            "offset": float(offset),
            "order": colour_order(neurons, pairs) if order is None else _checked(order, neurons),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_bipolar(cls, network: BipolarNetwork, weight_bits: int | None = None) -> Self:
        """The same integers, by default in the fewest bits that hold them."""
        matrix, neurons = network.weights, np.arange(network.neurons, dtype=np.int32)
        if is_sparse(matrix):
            rows = np.repeat(neurons, np.diff(matrix.indptr))
            kept = np.flatnonzero((matrix.indices > rows) & (matrix.data != 0))
            first, second, weights = rows[kept], matrix.indices[kept], matrix.data[kept]
        else:
            upper = (neurons > neurons[:, None]) & (matrix != 0)
            first = np.repeat(neurons, np.count_nonzero(upper, axis=1))
            second, weights = np.broadcast_to(neurons, upper.shape)[upper], matrix[upper]
        if weight_bits is None:
            weight_bits = min(fewest_bits(weights), MAX_WEIGHT_BITS)
        pairs = np.column_stack([first, second])
        return cls(pairs, weights, network.biases, weight_bits, network.scale, network.offset)

    @property
    def neurons(self) -> int:
        return len(self.biases)

    @property
    def edges(self) -> int:
        return len(self.weights)

    @cached_property
    def places(self) -> NDArray[np.int32]:
        """Each neuron's place in the visiting order."""
        places = np.empty(self.neurons, np.int32)
        places[self.order] = np.arange(self.neurons)
        return places

    @cached_property
    def rows(self) -> Rows:
        ends = self.places[self.pairs]
        # Edge e is items 2e and 2e + 1, one for each direction.
        rows, columns = ends.ravel(), ends[:, ::-1].ravel()
        ranks = np.argsort(rows.astype(np.int64) * self.neurons + columns)
        starts = np.append(0, np.bincount(rows, minlength=self.neurons).cumsum())
        return Rows(starts, columns[ranks], self.weights[ranks // 2], self.biases[self.order])

    @cached_property
    def largest_field(self) -> int:
        """The most that |h| can be."""
        sums = np.bincount(self.pairs.ravel(), np.repeat(np.abs(self.weights), 2), self.neurons)
        return int((sums + np.abs(self.biases)).max())

    def energy(self, states: ArrayLike) -> NDArray[np.int64]:
        """The energy of each state on the last axis."""
        signs = np.where(np.asarray(states) > 0, np.int8(1), np.int8(-1))
        first, second = self.pairs.T
        weights = self.weights.astype(np.int64)
        energies = [
            -(weights @ (state[first] * state[second])) - self.biases @ state
            for state in signs.reshape(-1, self.neurons)
        ]
        return np.array(energies, np.int64).reshape(signs.shape[:-1])

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int8]:
        return check_bipolar_starts(starts, self.neurons)


def _sorted_edges(
    pairs: NDArray[np.int32], weights: NDArray[np.int16]
) -> tuple[NDArray[np.int32], NDArray[np.int16]]:
    if not weights.all():
        raise InputError("an edge may not have a weight of zero; leave it out")
    if (pairs[:, 0] >= pairs[:, 1]).any():
        pairs = np.sort(pairs, axis=1)
        if (loops := pairs[pairs[:, 0] == pairs[:, 1], 0]).size:
            raise InputError(f"an edge joins neuron {loops[0]} to itself; leave it out")
    keys = pairs[:, 0].astype(np.int64) * MAX_NEURONS + pairs[:, 1]
    if (keys[:-1] >= keys[1:]).any():
        ranks = np.argsort(keys)
        pairs, weights = pairs[ranks], weights[ranks]
        if (twice := np.flatnonzero(np.diff(keys[ranks]) == 0)).size:
            i, j = pairs[twice[0]]
            raise InputError(f"neurons {i} and {j} are joined twice; add the two weights")
    return pairs, weights


def _checked(order: ArrayLike, neurons: int) -> NDArray[np.int32]:
    order = require_integers("the visiting order", order, (neurons,), 0, neurons - 1, np.int32)
    if np.bincount(order).max() > 1:
        raise InputError("the visiting order must name each neuron once")
    return order
