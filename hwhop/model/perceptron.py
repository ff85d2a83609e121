"""The model of the integer perceptron, which `spec/bipolar/perceptron.py` defines."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.spec.bipolar.perceptron import Learnt, Lesson
from hwhop.spec.job import Progress
from hwhop.spec.layout import signed_range
from hwhop.spec.network import dense

_WEIGHTS_A_CALL = 1 << 28
"""Python looks for Ctrl-C only between calls of the kernel."""
_NO_MARGIN = -1


def learn_on_model(lesson: Lesson, progress: Progress | None = None) -> Learnt:
    """`progress` counts passes."""
    network, patterns = lesson.network, lesson.patterns.astype(np.int16, order="C")
    weights = dense(network.weights).astype(np.int16, order="C")
    weak = np.empty(network.neurons, np.int16)
    margin = _NO_MARGIN if lesson.margin is None else int(lesson.margin)
    low, high = signed_range(int(network.weight_bits))
    show, batch = compiled(_show), max(_WEIGHTS_A_CALL // weights.size, 1)
    passes = corrections = 0
    while passes < lesson.passes:
        before = corrections
        for first in range(0, len(patterns), batch):
            shown = patterns[first : first + batch]
            corrections += show(weights, network.biases, shown, margin, low, high, weak)
            if progress is not None:
                progress(passes + (first + len(shown)) / len(patterns), lesson.passes)
        passes += 1
        if corrections == before:
            break
    return Learnt(replace(network, weights=weights), passes, corrections)


def _show(
    weights: NDArray[np.int16],
    biases: NDArray[np.int64],
    patterns: NDArray[np.int16],
    margin: int,
    low: int,
    high: int,
    weak: NDArray[np.int16],
) -> int:
    """Show each pattern once, and count those that had a weak neuron."""
    # The casts keep Numba from widening to 64 bits, which would halve the vectors' lanes.
    neurons, corrections = len(biases), 0
    hebbian, least, most = margin == _NO_MARGIN, np.int32(low), np.int32(high)
    for shown in range(len(patterns)):
        pattern, any_weak = patterns[shown], hebbian
        for i in range(neurons):
            row, field = weights[i], np.int32(0)
            for j in range(0 if hebbian else neurons):
                field = np.int32(field + np.int32(row[j]) * np.int32(pattern[j]))
            is_weak = not hebbian and pattern[i] * (field + biases[i]) <= margin
            weak[i] = pattern[i] if is_weak else 0  # uᵢξᵢ, in the terms of the rule.
            any_weak |= is_weak
        if not any_weak:
            continue
        corrections += 1
        for i in range(neurons):
            row, sign, own = weights[i], pattern[i], pattern[i] if hebbian else weak[i]
            for j in range(neurons):
                total = np.int32(row[j] + np.int16(own * pattern[j] + sign * weak[j]))
                row[j] = min(max(total, least), most)
            row[i] = 0
    return corrections
