"""From real weights to the bipolar array's integers, with an account of what that lost."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, signed_range
from hwhop.spec.network import Network, stored_values, with_values
from hwhop.spec.options import Keyword, public

DEFAULT_WEIGHT_BITS = 8
_SAMPLE_SIZE = 4096
_PIECE_SIZE = 1 << 14


@dataclass(frozen=True)
class Loss:
    """`error` is the root-mean-square change of the weights and biases, relative to their size.

    `clipped` and `zeroed` are shares of the values that were not zero.
    """

    weight_bits: int
    error: float
    clipped: float
    zeroed: float

    @classmethod
    def between(cls, real: NDArray[Any], fixed: NDArray[Any], weight_bits: int) -> "Loss":
        """Compare values, in steps of the fixed-point format, before and after quantising."""
        count = int(np.count_nonzero(real)) or 1
        error = np.linalg.norm(fixed - real) / (np.linalg.norm(real) or 1)
        is_exact = np.abs(fixed - real).max(initial=0) < 1e-9
        # Rounding moves a value by half a step at most, so anything more is clipping.
        clipped = int(np.count_nonzero(np.abs(real) - np.abs(fixed) > 0.501))
        zeroed = int(np.count_nonzero((fixed == 0) & (np.abs(real) > 1e-9)))
        return cls(weight_bits, 0.0 if is_exact else float(error), clipped / count, zeroed / count)

    def __str__(self) -> str:
        if not self.error:
            return f"quantising to {self.weight_bits} bits lost nothing"
        return (
            f"quantising to {self.weight_bits} bits changed the weights by "
            f"{percent(self.error, 2)} (rms); {percent(self.clipped, 1)} were clipped and "
            f"{percent(self.zeroed, 1)} became zero"
        )


def percent(share: float, decimals: int) -> str:
    """`share` as a percentage, with more decimals if it would otherwise look like zero."""
    needed = math.ceil(-math.log10(100 * share)) if share else 0
    return f"{share:.{max(decimals, needed)}%}"


@public
def quantise(
    network: Annotated[Network, Keyword("the real weights and biases")],
    weight_bits: Annotated[int, Keyword("bits in a weight, 2 to 16")] = DEFAULT_WEIGHT_BITS,
    clip: Annotated[float | None, Keyword("the magnitude at which weights saturate")] = None,
) -> tuple[BipolarNetwork, Loss]:
    """Round to `weight_bits`, exactly if the weights are small multiples of one step.

    The largest weight sets the scale, unless `clip` names a smaller magnitude to saturate at.
    A 0/1 network is rounded first and then rewritten, exactly, for ±1 states.
    """
    if clip is not None and not clip > 0:
        raise InputError(f"the clipping level must be above zero, not {clip!r}")
    step = finest_step(network, weight_bits, clip)
    if clip is None:
        step = common_step(coefficients_of(network), step) or step
    return quantise_by(network, weight_bits, step)


def doubled_biases(network: Network) -> NDArray[np.float64]:
    """The biases as they are rounded: those of a 0/1 network count twice."""
    return network.biases * (2 if network.states == "binary" else 1)


def coefficients_of(network: Network) -> NDArray[np.float64]:
    return np.append(stored_values(network.weights), doubled_biases(network))


def finest_step(network: Network, weight_bits: int, clip: float | None = None) -> float:
    """The step at which the largest weight, or the largest bias, just fits."""
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    top = signed_range(weight_bits)[1]
    bias_top = signed_range(bias_bits(network.neurons, weight_bits))[1]
    weights = stored_values(network.weights)
    largest = min(max(weights.max(initial=0), -weights.min(initial=0)), clip or np.inf)
    return float(max(largest / top, np.abs(doubled_biases(network)).max() / bias_top)) or 1.0


def quantise_by(network: Network, weight_bits: int, step: float) -> tuple[BipolarNetwork, Loss]:
    """Round to multiples of `step`, which is doubled while a bias does not fit."""
    binary = network.states == "binary"
    real_weights, real_biases = stored_values(network.weights), doubled_biases(network)
    top = signed_range(weight_bits)[1]
    bias_top = signed_range(bias_bits(network.neurons, weight_bits))[1]
    while True:
        rounded = real_weights / step
        np.clip(np.rint(rounded, out=rounded), -top, top, out=rounded)
        weights = with_values(network.weights, rounded.astype(np.int16))
        own_biases = np.rint(real_biases / step).astype(np.int64)
        row_sums = weights.sum(axis=1, dtype=np.int64)
        biases = own_biases + row_sums if binary else own_biases
        if np.abs(biases).max() <= bias_top:
            break
        step *= 2

    # With x = (s + 1) / 2, the 0/1 energy is a quarter of the ±1 energy, plus a constant.
    scale = step / 4 if binary else step
    offset = -scale * (row_sums.sum() / 2 + own_biases.sum()) if binary else 0.0
    loss = Loss(weight_bits, 0.0, 0.0, 0.0)
    if (own_biases * step != real_biases).any() or (rounded * step != real_weights).any():
        real = np.append(real_weights, real_biases) / step
        loss = Loss.between(real, np.append(rounded, own_biases), weight_bits)
    return BipolarNetwork(weights, biases, weight_bits, float(scale), float(offset)), loss


def are_multiples(values: NDArray[np.float64], step: float) -> bool:
    """Whether every value is an exact multiple. It works in pieces that stay in the cache."""
    flat = values.ravel()
    pieces = (flat[at : at + _PIECE_SIZE] / step for at in range(0, flat.size, _PIECE_SIZE))
    return all((piece == np.rint(piece)).all() for piece in pieces)


def common_step(values: NDArray[np.float64], finest: float) -> float | None:
    """The largest step that divides every value, if it is no finer than `finest`."""
    # A sample usually settles it, and spares sorting millions of values.
    if values.size > 4 * _SAMPLE_SIZE:
        odd_stride = (values.size // _SAMPLE_SIZE) | 1
        sample = values.ravel()[::odd_stride]
        if sample.any():
            step = common_step(sample, finest)
            if step is None or are_multiples(values, step):
                return step
    remainders = np.unique(np.abs(values))
    tolerance = finest * 1e-6
    # Euclid's algorithm, on all the values at once.
    while (remainders := remainders[remainders > tolerance]).size:
        step = float(remainders.min())
        if step < finest - tolerance:
            break
        remainders = np.abs(remainders - step * np.rint(remainders / step))
        if remainders.max() <= tolerance:
            return step
        remainders = np.append(remainders, step)
    return None
