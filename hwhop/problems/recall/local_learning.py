"""The learning rules under a mask that connects each neuron only to those within a radius.

Weights have the axes of `NeighbourhoodNetwork.weights`, so no N × N matrix is ever formed.
"""

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.recall.learning import REAL_RULES, best_clip
from hwhop.problems.recall.patterns import Signs
from hwhop.spec.bipolar.quantise import Loss
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.layout import signed_range
from hwhop.spec.neighbourhood.network import NeighbourhoodNetwork, neighbourhoods, require_size

Floats = NDArray[np.float64]

MAX_LEARNING_WORK = 1 << 33
"""Patterns × weights."""
_BATCH_VALUES = 1 << 21
_RIDGE = 1e-7


def learn_locally(patterns: Signs, radius: int, rule: str) -> Floats:
    """`patterns` has a grid of ±1 on each row of axis 0."""
    require_choice("with --radius, the rule", rule, REAL_RULES)
    require_size(patterns.shape[1:], radius)
    around = neighbourhoods(patterns, radius)
    if around.size > MAX_LEARNING_WORK:
        raise InputError(
            f"{len(patterns):,} patterns are too many for this grid and radius; "
            f"use {MAX_LEARNING_WORK // around[0].size:,} or fewer, or a smaller radius"
        )
    if rule == "projection":
        return _projection(patterns, radius)
    # The size of a neighbourhood stands for N, so a radius that spans the grid gives the full rule.
    size = np.minimum(patterns.shape[1:], 2 * radius + 1).prod()
    weights = np.zeros(around.shape[1:])
    for pattern, others in zip(patterns, around, strict=True):
        own = pattern[:, :, None, None]
        if rule == "hebb":
            weights += own * others
        else:
            # As in `learning._unlearning`.
            halves = (pattern / 2 - np.einsum("yxab,yxab->yx", weights, others)) / size
            if rule == "storkey":
                weights *= 1 + 2 / size
            weights += own * neighbourhoods(halves, radius) + halves[:, :, None, None] * others
            if not np.abs(halves).max() < 1e100:
                raise InputError(f"the {rule} rule diverged on so many patterns; use another rule")
        weights[:, :, radius, radius] = 0
    return weights


def _projection(patterns: Signs, radius: int) -> Floats:
    """For each neuron, the least weights that best give its own bit from its neighbours' bits."""
    around = neighbourhoods(patterns, radius)
    count, taps = len(patterns), (2 * radius + 1) ** 2
    weights = np.empty((patterns[0].size, taps))
    batch = max(_BATCH_VALUES // (count * taps), 1)
    for first in range(0, len(weights), batch):
        y, x = np.divmod(np.arange(first, min(first + batch, len(weights))), patterns.shape[2])
        inputs = around[:, y, x].reshape(count, -1, taps).swapaxes(0, 1).astype(np.float64)
        inputs[:, :, taps // 2] = 0
        wanted, transposed = patterns[:, y, x].T[:, :, None], inputs.swapaxes(1, 2)
        # A vanishing ridge gives the pseudo-inverse, from the smaller of the two Gram matrices.
        ridge = _RIDGE * np.eye(min(count, taps))
        if count < taps:
            solved = transposed @ np.linalg.solve(inputs @ transposed + ridge, wanted)
        else:
            solved = np.linalg.solve(transposed @ inputs + ridge, transposed @ wanted)
        weights[first : first + batch] = solved[:, :, 0]
    # Quantising must not scale rounding noise up into weights.
    return weights.round(5).reshape(around.shape[1:])


def quantise_locally(
    weights: Floats, weight_bits: int, *, each_neuron: bool
) -> tuple[NeighbourhoodNetwork, Loss]:
    """A scale for `each_neuron` changes no field's sign and loses less, but breaks symmetry."""
    if each_neuron:
        largest = np.abs(weights).max(axis=(2, 3), keepdims=True)
        weights = weights / np.where(largest, largest, 1)
    level = best_clip(weights, weight_bits) or np.abs(weights).max()
    top = signed_range(weight_bits)[1]
    if level > top or (weights != np.rint(weights)).any():
        weights = weights * (top / level)
    rounded = np.rint(weights).clip(-top, top)
    loss = Loss.between(weights.ravel(), rounded.ravel(), weight_bits)
    return NeighbourhoodNetwork(rounded.astype(np.int16), weight_bits), loss
