"""The integer perceptron's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.network import dense


def learn(lesson):
    """The weights, the passes made and the showings that had a weak neuron."""
    w, b = dense(lesson.network.weights).astype(np.int64), lesson.network.biases
    limit, corrections = 2 ** (lesson.network.weight_bits - 1), 0
    for passes in range(1, lesson.passes + 1):  # noqa: B007 (it is returned)
        before = corrections
        for x in lesson.patterns.astype(np.int64):
            if lesson.margin is None:
                steps = np.ones_like(w)
            else:
                weak = (x * (w @ x + b) <= lesson.margin).astype(np.int64)
                steps = weak[:, None] + weak[None, :]
            corrections += steps.any()
            w = np.clip(w + steps * np.outer(x, x), -limit, limit - 1)
            np.fill_diagonal(w, 0)
        if corrections == before:
            break
    return w, passes, corrections
