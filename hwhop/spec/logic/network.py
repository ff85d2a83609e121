"""The logic array's fixed-point network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.checks import check_bipolar_starts, require_integers
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import FixedNetwork, Job
from hwhop.spec.layout import MIN_WEIGHT_BITS, signed_range
from hwhop.spec.logic.rows import ORDER, UNUSED, Rows, gather_rows
from hwhop.spec.restarts import RestartSettings

MAX_NEURONS = 1 << 20
MAX_WEIGHT_BITS = 24


@dataclass(frozen=True, eq=False)
class LogicNetwork(FixedNetwork):
    """E = −Σ weight × the product of a term's states, and h_i = −∂E/∂s_i.

    Each row of `terms` holds one to three neurons in rising order, after any `UNUSED` places.
    """

    kind: ClassVar[str] = "logic"

    neurons: int
    terms: NDArray[np.int64]
    weights: NDArray[np.int64]
    weight_bits: int

    def __post_init__(self) -> None:
        require_range("the number of neurons", self.neurons, 1, MAX_NEURONS)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        count = np.size(self.weights)
        weights = require_integers(
            "weights", self.weights, (count,), *signed_range(self.weight_bits)
        )
        terms = require_integers("terms", self.terms, (count, ORDER), UNUSED, self.neurons - 1)
        rising = (terms[:, :-1] < terms[:, 1:]) | (terms[:, :-1] == UNUSED)
        if not rising.all() or (terms[:, -1] == UNUSED).any():
            raise InputError(f"each term must list its neurons in rising order, after any {UNUSED}")
        if len(np.unique(term_keys(terms, self.neurons))) < count:
            raise InputError("a term is listed twice; add its weights together")
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "weights", weights)

    @cached_property
    def rows(self) -> Rows:
        return gather_rows(self.neurons, self.terms, self.weights)

    @cached_property
    def base_energy(self) -> int:
        """The energy with every neuron at −1."""
        return int(self.energy(np.zeros(self.neurons)))

    def energy(self, states: ArrayLike) -> NDArray[np.int64]:
        """The energy of each state on the last axis."""
        return np.asarray(-(term_products(self.terms, states) @ self.weights))

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int8]:
        return check_bipolar_starts(starts, self.neurons)


LogicJob = Job[LogicNetwork, RestartSettings]


def term_keys(terms: NDArray[np.int64], neurons: int) -> NDArray[np.int64]:
    """One number for each term, which sorts terms by their order and then by their neurons."""
    place_values = (neurons + 1) ** np.arange(ORDER)[::-1]
    return np.asarray((terms - UNUSED) @ place_values)


def term_products(terms: NDArray[np.int64], states: ArrayLike) -> NDArray[np.int8]:
    """The product of each term's states, for each state on the last axis. Positive is +1."""
    off = (np.asarray(states) <= 0)[..., terms] & (terms != UNUSED)
    return np.where(np.logical_xor.reduce(off, axis=-1), np.int8(-1), np.int8(1))


def bits_for(weights: NDArray[np.int64]) -> int:
    """The fewest weight bits that hold these."""
    # In two's complement, a negative w takes as many bits as ~w, which is not negative.
    largest = int(np.maximum(weights, ~weights).max(initial=0))
    return max(largest.bit_length() + 1, MIN_WEIGHT_BITS)
