"""From cues to the states that the array starts in.

A neuron of the array is +1 or −1, so the host gives each unknown pixel a value to start with.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.recall.patterns import Signs, as_cues, with_noise
from hwhop.problems.recall.problem import RecallProblem
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.neighbourhood.network import NeighbourhoodNetwork, neighbourhoods

Memory = BipolarNetwork | NeighbourhoodNetwork

MAX_CUE_PIXELS = 1 << 27
_ROUNDS, _GAIN = 24, 1.5
"""Of the relaxation in `starting_states`."""
_LEVELS = 64
"""Grey levels between 0 and 1. Whole levels make every sum exact, on any machine."""
_PIXELS_AT_ONCE = 1 << 22


def cue_rows(
    problem: RecallProblem, cues: ArrayLike | None, noise: float = 0, runs: int = 1, seed: int = 0
) -> tuple[Signs, NDArray[np.int32] | None]:
    """`runs` of each cue (by default, of each pattern) with noise, and 0 for an unknown pixel.

    Also the pattern that each row was made from, if every cue agrees with exactly one; else None.
    """
    given = problem.patterns if cues is None else as_cues(cues)
    pixels, shape = problem.rows.shape[1], problem.shape
    flat = given.shape[-1] == pixels or (len(shape) == 1 and given.size == pixels)
    if not flat and given.shape[-len(shape) :] != shape:
        raise InputError(
            f"the cue has shape {given.shape} and the patterns {shape}; make them agree"
        )
    require_range("the number of runs", runs, 1, max(MAX_CUE_PIXELS // given.size, 1))
    rows = given.reshape(-1, pixels)
    if not (informed := rows.any(axis=1)).all():
        raise InputError(f"every pixel of cue {informed.argmin()} is unknown; give some of them")
    own = np.arange(len(rows)) if cues is None else _own_patterns(problem.rows, rows)
    rows = rows.repeat(runs, axis=0)
    noisy = with_noise(rows, noise, seed) if noise else rows
    return noisy, None if own is None else own.astype(np.int32).repeat(runs)


def _own_patterns(patterns: Signs, cues: Signs) -> NDArray[np.intp] | None:
    # Viewing each row as one item makes finding the distinct patterns fast.
    _, distinct = np.unique(patterns.view(f"V{patterns.shape[1]}"), return_index=True)
    overlaps = cues.astype(np.float32) @ patterns[distinct].T.astype(np.float32)
    agrees = overlaps == np.count_nonzero(cues, axis=1)[:, None]
    return distinct[agrees.argmax(axis=1)] if (agrees.sum(axis=1) == 1).all() else None


def starting_states(network: Memory, patterns: Signs, cues: Signs) -> Signs:
    """`cues`, with each unknown pixel as the known ones decide it through the weights.

    The unknown pixels start grey, and relax as graded neurons while the known ones stay fixed.
    Taking the sign of the first field would lose many more cues of similar patterns.
    """
    if cues.all():
        return cues
    # A neuron's mean margin in the patterns is the field that stands for full ink.
    full_ink = np.maximum((patterns * fields(network, patterns)).mean(axis=0), 1)
    starts, partial = cues.copy(), np.flatnonzero(~cues.all(axis=1))
    at_once = max(_PIXELS_AT_ONCE // cues.shape[1], 1)
    for chosen in np.split(partial, range(at_once, len(partial), at_once)):
        unknown, greys = cues[chosen] == 0, cues[chosen].astype(np.float64)
        for _ in range(_ROUNDS):
            aims = np.clip(_GAIN * fields(network, greys) / full_ink, -1, 1)
            halfway = np.rint((greys + aims) * _LEVELS / 2) / _LEVELS
            greys = np.where(unknown, halfway, greys)
        starts[chosen] = np.where(unknown, np.where(fields(network, greys) >= 0, 1, -1), greys)
    return starts


def fields(network: Memory, states: NDArray[np.int8] | NDArray[np.float64]) -> NDArray[np.float64]:
    """Each neuron's field, for rows of values from −1 to 1."""
    rows = states.astype(np.float64)
    if isinstance(network, BipolarNetwork):
        return np.asarray((network.weights @ rows.T).T + network.biases)
    middle = network.weights[:, :, network.radius, network.radius].ravel()
    around = neighbourhoods(rows.reshape(-1, *network.shape), network.radius)
    sums = np.einsum("yxab,cyxab->cyx", network.weights, around).reshape(rows.shape)
    return np.asarray(sums + middle * (1 - rows))  # The middle entry is a bias, not a weight.
