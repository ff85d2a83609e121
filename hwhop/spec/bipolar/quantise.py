"""From real weights to the bipolar array's integers, with an account of what that lost."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, signed_range
from hwhop.spec.network import Network, stored_values, with_values
from hwhop.spec.options import public

DEFAULT_WEIGHT_BITS = 8


@dataclass(frozen=True)
class Loss:
    """`error` is the root-mean-square change of the weights and biases, over their own."""

    weight_bits: int
    error: float
    clipped: float
    zeroed: float

    @classmethod
    def between(cls, real: NDArray[Any], fixed: NDArray[Any], weight_bits: int) -> "Loss":
        """Compare values, in steps of the fixed-point format, before and after quantising."""
        count = int(np.count_nonzero(real)) or 1
        error = np.linalg.norm(fixed - real) / (np.linalg.norm(real) or 1)
        return cls(
            weight_bits,
            float(error) if error > 1e-9 else 0.0,
            int(np.count_nonzero(np.abs(real) - np.abs(fixed) > 0.501)) / count,
            int(np.count_nonzero((fixed == 0) & (np.abs(real) > 1e-9))) / count,
        )

    def __str__(self) -> str:
        if not self.error:
            return f"quantising to {self.weight_bits} bits lost nothing"
        return (
            f"quantising to {self.weight_bits} bits changed the weights by {self.error:.2%} (rms); "
            f"{self.clipped:.1%} were clipped and {self.zeroed:.1%} became zero"
        )


@public
def quantise(
    network: Network, weight_bits: int = DEFAULT_WEIGHT_BITS, clip: float | None = None
) -> tuple[BipolarNetwork, Loss]:
    """Round to `weight_bits`, exactly if the weights are small multiples of one step.

    The largest weight sets the scale, unless `clip` names a smaller magnitude to saturate at.
    A 0/1 network is rounded first and then rewritten, exactly, for ±1 states.
    """
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    if clip is not None and not clip > 0:
        raise InputError(f"the clipping level must be above zero, not {clip!r}")
    binary = network.states == "binary"
    real_weights = stored_values(network.weights)
    real_biases = network.biases * (2 if binary else 1)
    top = signed_range(weight_bits)[1]
    bias_top = signed_range(bias_bits(network.neurons, weight_bits))[1]
    largest = min(np.abs(real_weights).max(initial=0), clip or np.inf)
    step = max(largest / top, np.abs(real_biases).max() / bias_top) or 1.0
    if clip is None:
        step = _exact_step(np.append(real_weights, real_biases), step)

    while True:
        rounded = np.clip(np.rint(real_weights / step), -top, top)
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
    loss = Loss.between(
        np.append(real_weights, real_biases) / step, np.append(rounded, own_biases), weight_bits
    )
    return BipolarNetwork(weights, biases, weight_bits, float(scale), float(offset)), loss


def _exact_step(values: NDArray[np.float64], finest: float) -> float:
    """The largest step that divides every value, if it is no finer than `finest`."""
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
    return finest
