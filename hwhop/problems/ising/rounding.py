"""Rounding an Ising network to the bits that it needs, and saying what that hides."""

from dataclasses import dataclass, replace

import numpy as np

from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.bipolar.quantise import (
    Loss,
    coefficients_of,
    common_step,
    finest_step,
    quantise,
    quantise_by,
)
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.network import Network, stored_values, with_values

_NAMED = 5


@dataclass(frozen=True, eq=False)
class Rounded:
    """`real` in fixed point."""

    real: Network
    network: BipolarNetwork
    loss: Loss

    def note(self) -> str:
        """The loss in the user's units. It is set beside the small coefficients, since a
        root-mean-square error would hide their loss.
        """
        if not self.loss.error:
            return str(self.loss)
        binary = self.real.states == "binary"
        step = self.network.scale * (4 if binary else 1)  # A 0/1 weight is 4 times its ±1 form.
        values = coefficients_of(self.real)
        errors = values - step * np.rint(values / step)
        # Half of the terms differ between two states, and a weight is stored twice.
        blur = np.sqrt(np.square(errors).sum() * (0.25 if binary else 1))
        small = np.quantile(np.abs(values[values != 0]), 0.1, method="lower")
        note = (
            f"quantising to {self.network.weight_bits} bits changed the weights by up to "
            f"{np.abs(errors).max():.3g} (a tenth of the weights are no larger than {small:.3g}), "
            f"so the array may misjudge differences in energy below about {blur:.2g}"
        )
        grain = common_step(values, np.abs(values).max() / 2**40) or 0
        hides_a_step = 0 < grain <= blur
        if blur < small / 4 and not hides_a_step:
            return note
        if where := self._erased(step):
            note += f"; terms of {where} became zero"
        more = "more --weight-bits or " if self.network.weight_bits < MAX_WEIGHT_BITS else ""
        return (
            f"{note}. A better state may have been missed: use {more}more --runs, or restate the "
            "problem with smaller penalties or coarser units"
        )

    def _erased(self, step: float) -> str:
        """Names the variables that have a term which rounds to zero; empty if there are none."""
        sizes, biases = np.abs(stored_values(self.real.weights)), np.abs(self.real.biases)
        weights = with_values(self.real.weights, (sizes > 0) & (sizes <= step / 2))
        half = step / (4 if self.real.states == "binary" else 2)
        neurons = np.flatnonzero(weights.sum(axis=1) + ((biases > 0) & (biases <= half)))
        if not neurons.size:
            return ""
        listed = ", ".join(map(str, neurons[:_NAMED])) + (", …" if len(neurons) > _NAMED else "")
        return f"{len(neurons):,} variables (from 0: {listed})"


def rounded(real: Network, weight_bits: int | None, exact: float | None = None) -> Rounded:
    """Without `weight_bits`: the fewest that lose nothing, or else the most that there are.

    If something must be lost, multiples of `exact` are spared where they fit.
    """
    bits = MAX_WEIGHT_BITS if weight_bits is None else weight_bits
    fixed, loss = quantise(real, bits)
    if loss.error:
        step = finest_step(real, bits)
        if exact and exact >= step:
            step = exact / (exact // step)  # The next larger step that divides `exact`.
        fixed, loss = quantise_by(real, bits, step)
        if loss.error and _is_half_on(real):
            fixed = quantise_by(_centred(real, step), bits, step)[0]
    if weight_bits is None:
        bits = _fewest_bits(fixed)
        fixed, loss = replace(fixed, weight_bits=bits), replace(loss, weight_bits=bits)
    return Rounded(real, fixed, loss)


def _fewest_bits(network: BipolarNetwork) -> int:
    """The weight bits that hold these integers. A bias has some bits more than a weight."""
    weight = int(np.abs(stored_values(network.weights)).max(initial=0)).bit_length() + 1
    bias = int(np.abs(network.biases).max()).bit_length() + 1
    return max(weight, bias - bias_bits(network.neurons, 0), MIN_WEIGHT_BITS)


def _is_half_on(real: Network) -> bool:
    """Whether the fields of a 0/1 network balance nearer to half of its bits than to none."""
    halfway = real.biases + real.weights.sum(axis=1) / 2
    return real.states == "binary" and np.abs(halfway).sum() < np.abs(real.biases).sum()


def _centred(real: Network, step: float) -> Network:
    """With biases that make up for half of their row's rounding, which halves its effect."""
    values = stored_values(real.weights)
    errors = with_values(real.weights, values - step * np.rint(values / step))
    return Network(real.weights, real.biases + errors.sum(axis=1) / 2, real.states)
