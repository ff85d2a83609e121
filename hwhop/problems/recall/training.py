"""The trained rule: gradient descent on the margins of noisy cues, through the rounding.

Real weights in [−1, 1] are rounded at every step, and the gradient that the rounded ones have moves
the real ones. The cues fall towards their patterns meanwhile, so training also meets the states on
the way, and the spurious ones in which a cue would stick.

The bits do not depend on the machine. Every sum is of whole numbers that float32 holds exactly, so
its order cannot matter; the rest is single IEEE operations; and the noise is PCG64's raw stream.
"""

import math

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.recall.patterns import Signs
from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.job import Progress
from hwhop.spec.layout import ceil_div, signed_range

Floats = NDArray[np.float32]

_RATE = 0.04
"""The mean change of a real weight in the first step. It falls linearly to zero."""
_BIAS_RATE = 2
_FINEST_BITS = 8
"""Finer weights are trained at this width, which keeps the sums exact, and rounded at the end."""
_WIDTH = 0.35
"""The margin at which a pattern's neuron is left alone, over the largest weight × √N."""
_OFFSET = 0.2
"""A cue's neuron is pulled hardest where its margin is this many widths below zero."""
_PULL = 8
"""The root of the strongest pull, which is a whole number."""
_BLOCKS = 10
"""A sweep updates this many blocks of neurons in turn, which is nearly the sequential schedule."""
_SWEEPS_A_CUE = 3
_WANTED_SHARE = 0.75
"""The noise is raised or lowered until this share of the cues comes back."""
_LEAST_NOISE, _MOST_NOISE, _NOISE_RATE = 0.01, 0.35, 0.06


def train(
    patterns: Signs,
    weight_bits: int,
    seed: int = 0,
    progress: Progress | None = None,
    connected: NDArray[np.bool_] | None = None,
) -> BipolarNetwork:
    """Weights and biases for rows of ±1. Only `connected` pairs get a weight; by default all."""
    neurons = patterns.shape[1]
    weight_bits = int(weight_bits)  # A NumPy integer would widen the float32s that it meets.
    top = signed_range(min(weight_bits, _FINEST_BITS))[1]
    width = np.float32(_WIDTH * top * math.sqrt(neurons))
    allowed = ~np.eye(neurons, dtype=bool) & (True if connected is None else connected)
    weights, biases = np.zeros((neurons, neurons), np.float32), np.zeros(neurons, np.float32)
    cues = _Cues(patterns, 512 if neurons <= 128 else 256, seed)
    # A larger network needs fewer steps, as each of its fields is a mean over more weights.
    steps = min(max(100_000 // neurons, 120), 400)
    pairs = max(np.count_nonzero(allowed), 1)
    for step in range(steps):
        change, bias_change = _gradient(np.rint(weights * top), np.rint(biases * top), cues, width)
        change = (change + change.T) * allowed
        mean_change = np.abs(change).sum(dtype=np.float64) / pairs
        rate = np.float32(_RATE * (1 - step / steps) / max(mean_change, 1))
        np.clip(weights + rate * change, -1, 1, out=weights)
        np.clip(biases + rate * _BIAS_RATE * bias_change, -neurons, neurons, out=biases)
        cues.renew()
        if progress is not None:
            progress(step + 1, steps)
    top = signed_range(weight_bits)[1]
    whole_biases = np.rint(biases * top).astype(np.int64)
    whole_biases = whole_biases.clip(*signed_range(bias_bits(neurons, weight_bits)))
    return BipolarNetwork(np.rint(weights * top).astype(np.int16), whole_biases, weight_bits)


class _Cues:
    """Noisy copies of the patterns in turn: their `states`, and the patterns that are `wanted`.

    These have a row for each neuron, so that a block of neurons lies together in memory.
    """

    def __init__(self, patterns: Signs, count: int, seed: int) -> None:
        self.patterns = patterns.T.astype(np.float32, order="C")
        self._generator, self._noise = np.random.PCG64(seed), _LEAST_NOISE
        self._numbers, self._sweeps = np.arange(count), np.arange(count) % _SWEEPS_A_CUE
        self.wanted = self.patterns.take(self._numbers % len(patterns), axis=1)
        self.states = self.wanted.copy()

    def renew(self) -> None:
        """After a sweep: replace the cues that have arrived, or have had their sweeps."""
        neurons, count = self.states.shape
        self._sweeps += 1
        wrong = (neurons - np.einsum("nc,nc->c", self.states, self.wanted)) / 2
        ended = (wrong == 0) | (self._sweeps >= _SWEEPS_A_CUE)
        renewed = int(ended.sum())
        nearly_back = int((wrong[ended] <= int(self._noise * neurons / 4)).sum())
        self._noise += _NOISE_RATE * (nearly_back - _WANTED_SHARE * renewed) / count
        self._noise = min(max(self._noise, _LEAST_NOISE), _MOST_NOISE)

        self._sweeps[ended] = 0
        self._numbers[ended] = self._numbers.max() + 1 + np.arange(renewed)
        self.wanted = self.patterns.take(self._numbers % self.patterns.shape[1], axis=1)
        # Each raw word gives 16 random bits to each of four pixels.
        words = self._generator.random_raw(self.states.size // 4).astype("<u8", copy=False)
        spared = words.view("<u2").reshape(neurons, count) >= int(self._noise * 2**16)
        # Only the cues that have ended get the new noisy states.
        self.states += ended * (self.wanted * _signs(spared) - self.states)


def _gradient(
    weights: Floats, biases: Floats, cues: _Cues, width: np.float32
) -> tuple[Floats, Floats]:
    """Sweep the cues once, and sum what would widen each neuron's margin, by row and by bias."""
    neurons, count = cues.states.shape
    change, bias_change = np.empty_like(weights), np.empty_like(biases)
    size = ceil_div(neurons, _BLOCKS)
    for block in (slice(first, first + size) for first in range(0, neurons, size)):
        fields, wanted = weights[block] @ cues.states + biases[block, None], cues.wanted[block]
        # The pull fades on the far wrong side too: such a cue belongs to another pattern.
        pulls = wanted * _pull(np.abs(wanted * fields / width + np.float32(_OFFSET)))
        change[block], bias_change[block] = pulls @ cues.states.T, pulls.sum(axis=1)
        cues.states[block] = _signs(fields >= 0)
    # The patterns must be stable above all, so together they weigh as much as the cues.
    clean = cues.patterns if cues.patterns.shape[1] <= count else cues.wanted
    margins = clean * (weights @ clean + biases[:, None]) / width
    pulls = clean * _pull(np.maximum(margins, 0)) * (count // clean.shape[1])
    return change + pulls @ clean.T, bias_change + pulls.sum(axis=1)


def _signs(on: NDArray[np.bool_]) -> Floats:
    return on.astype(np.float32) * 2 - 1


def _pull(distances: Floats) -> Floats:
    """A whole number that is greatest at a distance of 0, and zero from 1 on."""
    return np.rint(np.square(np.maximum(1 - distances, 0) * _PULL))
