"""The integer perceptron: what the bipolar array is shown, and what it has then learnt.

Showing a pattern ξ sets the state to ξ and compares each neuron's field h = Wξ + b with the margin:

    uᵢ = 1 if ξᵢhᵢ ≤ margin, else 0                  neuron i is weak
    wᵢⱼ ← saturate(wᵢⱼ + (uᵢ + uⱼ) ξᵢξⱼ), for i ≠ j   in the range of two's complement

Every u is taken before any weight changes. With no margin, 1 stands for uᵢ + uⱼ: Hebb's rule.
The diagonal stays zero, and the biases never change.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.checks import check_bipolar_starts
from hwhop.spec.errors import require_range
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, signed_range

USUAL_PASSES, MAX_PASSES = 100, 2**16 - 1


@dataclass(frozen=True, eq=False)
class Lesson:
    """Rows of ±1, shown in order to `network`, for at most `passes` passes.

    Learning ends early after a pass in which no neuron was weak.
    """

    network: BipolarNetwork
    patterns: NDArray[np.int8]
    margin: int | None
    passes: int

    def __post_init__(self) -> None:
        neurons, bits = self.network.neurons, self.network.weight_bits
        rows = check_bipolar_starts(np.asarray(self.patterns), neurons)
        object.__setattr__(self, "patterns", rows)
        require_range("the number of patterns", len(rows), 1, 2**24)
        require_range("the number of passes", self.passes, 1, MAX_PASSES)
        if self.margin is not None:  # It is as wide as the noise, whose comparators it uses.
            require_range("the margin", self.margin, 0, 2 ** bias_bits(neurons, bits) - 1)

    @classmethod
    def perceptron(cls, patterns: NDArray[np.int8], weight_bits: int) -> Self:
        """From zero weights, with the usual margin and passes."""
        count, neurons = patterns.shape
        blank = blank_network(neurons, weight_bits)
        return cls(blank, patterns, usual_margin(count, neurons, weight_bits), USUAL_PASSES)

    @classmethod
    def hebb(cls, patterns: NDArray[np.int8], weight_bits: int) -> Self:
        """From zero weights, in one pass."""
        return cls(blank_network(patterns.shape[1], weight_bits), patterns, None, 1)


class Learnt(NamedTuple):
    """`corrections` counts the showings at which some neuron was weak; with no margin, all."""

    network: BipolarNetwork
    passes: int
    corrections: int
    clocks: int | None = None


def blank_network(neurons: int, weight_bits: int) -> BipolarNetwork:
    weights = np.zeros((neurons, neurons), np.int8)
    return BipolarNetwork(weights, np.zeros(neurons, np.int64), weight_bits)


def usual_margin(patterns: int, neurons: int, weight_bits: int) -> int:
    """The margin that is met at about the time when the largest weights saturate.

    The widest margin that P patterns allow is about N / √P times a typical weight. A correction
    adds up to 2N to a field, and a margin of more than four corrections only takes more passes.
    """
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    top = signed_range(weight_bits)[1]
    # ⌊top × N ÷ 6√P⌋, in integers so that every machine finds the same.
    widest = math.isqrt((top * neurons) ** 2 // (36 * patterns))
    return min(widest, 8 * neurons)
