"""The graded array's fixed-point network, and its neurons' response."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.checks import require_signed
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import FixedNetwork
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, index_bits, signed_range
from hwhop.spec.network import check_couplings

MAX_NEURONS = 4096

LEVEL_FRACTION = 8
ONE = 1 << LEVEL_FRACTION
"""A neuron's output when it is fully on."""
LEVEL_BITS = LEVEL_FRACTION + 2
POTENTIAL_BITS = 30

TABLE_BITS = 10
TABLE_FRACTION = 7
"""The response is tabulated from −4 to 4, in steps of 2^−7."""


def field_bits(neurons: int, weight_bits: int) -> int:
    """Wide enough for the largest row and a bias as large, up to the width of a potential."""
    return min(weight_bits + LEVEL_FRACTION + index_bits(max(neurons, 16)) + 1, POTENTIAL_BITS)


def response(arguments: ArrayLike, states: str) -> NDArray[np.float64]:
    """tanh for bipolar states, and the sigmoid ½ (1 + tanh) for binary ones."""
    bipolar = np.tanh(np.asarray(arguments, np.float64))
    return bipolar if states == "bipolar" else (1 + bipolar) / 2


@cache
def response_table(states: str) -> NDArray[np.int32]:
    """The response in the middle of each step of the argument, from the lowest up."""
    middles = np.arange(1 << TABLE_BITS) - (1 << (TABLE_BITS - 1)) + 0.5
    return np.rint(ONE * response(middles / (1 << TABLE_FRACTION), states)).astype(np.int32)


def require_size(neurons: int) -> None:
    if neurons > MAX_NEURONS:
        raise InputError(
            f"{neurons:,} neurons are past the graded array's limit of {MAX_NEURONS:,} (64 "
            "cities); use a smaller problem, or anneal it on the bipolar array"
        )


def reach_of(weights: NDArray[Any], biases: NDArray[Any]) -> Any:
    """The largest field that any outputs can make."""
    row_sums = np.abs(weights, dtype=np.float64).sum(axis=1)
    return (row_sums * ONE + np.abs(biases, dtype=np.float64)).max()


@dataclass(frozen=True, eq=False)
class GradedNetwork(FixedNetwork):
    """Fields are h = WV + b, for outputs V that count in 1 / ONE. A weight counts in `scale`.

    The weights are symmetric, and may have a diagonal.
    """

    kind: ClassVar[str] = "graded"

    weights: NDArray[np.int16]
    biases: NDArray[np.int64]
    weight_bits: int
    states: str = "bipolar"
    scale: float = 1.0

    def __post_init__(self) -> None:
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        require_choice("states", self.states, ("bipolar", "binary"))
        require_size(self.biases.size)
        if self.weights.ndim != 2:
            raise InputError(f"weights must be a square matrix, not {self.weights.shape}")
        require_signed("weights", self.weights, self.weight_bits)
        require_signed("biases", self.biases, POTENTIAL_BITS)
        object.__setattr__(self, "weights", np.ascontiguousarray(self.weights, np.int16))
        object.__setattr__(self, "biases", self.biases.astype(np.int64))
        check_couplings(np.triu(self.weights, 1) + np.tril(self.weights, -1), self.biases)
        top = signed_range(field_bits(self.neurons, self.weight_bits))[1]
        if self.reach > top:
            raise InputError(f"a field could exceed {top:,}; scale the weights and biases down")
        if not 0 < self.scale < math.inf:
            raise InputError(f"a network's scale must be above zero, not {self.scale!r}")

    @property
    def neurons(self) -> int:
        return len(self.biases)

    @cached_property
    def reach(self) -> int:
        return int(reach_of(self.weights, self.biases))

    @property
    def guard_bits(self) -> int:
        """Potentials are fields shifted up by this much, so that they fill their width."""
        return POTENTIAL_BITS - 1 - max(self.reach, ONE).bit_length()

    @property
    def unit(self) -> float:
        """The real value of a potential of 1."""
        return self.scale / (ONE << self.guard_bits)

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int32]:
        if starts.ndim != 2 or starts.shape[1] != self.neurons:
            raise InputError(f"starting potentials must be rows of {self.neurons}")
        require_signed("starting potentials", starts, POTENTIAL_BITS)
        return starts.astype(np.int32)
