"""The bipolar array's fixed-point network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.checks import check_bipolar_starts, require_signed
from hwhop.spec.errors import require_range
from hwhop.spec.job import FixedNetwork
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, index_bits
from hwhop.spec.network import Matrix, canonical, check_couplings, stored_values


def bias_bits(neurons: int, weight_bits: int) -> int:
    """A bias may weigh as much as a whole row of weights."""
    return weight_bits + index_bits(max(neurons, 16))


def field_bits(neurons: int, weight_bits: int) -> int:
    """Wide enough for the largest row and the largest bias together."""
    return bias_bits(neurons, weight_bits) + 1


@dataclass(frozen=True, eq=False)
class BipolarNetwork(FixedNetwork):
    """Integer weights and biases for ±1 states: h = Ws + b and E = −½ sᵀWs − bᵀs.

    The real network's energy is about `scale` × E + `offset`.
    """

    kind: ClassVar[str] = "bipolar"

    weights: Matrix
    biases: NDArray[np.int64]
    weight_bits: int
    scale: float = 1.0
    offset: float = 0.0

    def __post_init__(self) -> None:
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        require_signed("weights", stored_values(self.weights), self.weight_bits)
        require_signed("biases", self.biases, bias_bits(self.biases.size, self.weight_bits))
        narrow = np.int8 if self.weight_bits <= 8 else np.int16
        object.__setattr__(self, "weights", canonical(self.weights, narrow))
        object.__setattr__(self, "biases", self.biases.astype(np.int64))
        check_couplings(self.weights, self.biases)

    @property
    def neurons(self) -> int:
        return len(self.biases)

    @cached_property
    def base_fields(self) -> NDArray[np.int64]:
        """The fields with every neuron at −1, from which a run flips to its starting state."""
        return np.asarray(self.biases - self.weights.sum(axis=1, dtype=np.int64))

    @cached_property
    def base_energy(self) -> int:
        """The energy with every neuron at −1."""
        return int(self.base_fields.sum() + self.biases.sum()) // 2

    def energy(self, states: ArrayLike) -> NDArray[np.int64]:
        """The energy of each state on the last axis."""
        signs = np.where(np.asarray(states) > 0, 1, -1).astype(np.int64)
        pair_sums = ((self.weights @ signs.T).T * signs).sum(-1)  # Each pair counts twice.
        return np.asarray(-pair_sums // 2 - signs @ self.biases)

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int8]:
        return check_bipolar_starts(starts, self.neurons)
