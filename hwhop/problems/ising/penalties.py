"""Telling penalties from the objective, given only their sum.

A network is written as objective + Σ size × pattern, where a pattern holds whole numbers. The sum
is exact. That the patterns are constraints is only a guess, which trial runs must confirm.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hwhop.spec.bipolar.quantise import common_step, doubled_biases
from hwhop.spec.network import Network, with_values

Values = NDArray[np.float64]

_CLEAR_GAP = 12
"""A penalty is clearly one if it is this many times the objective's coefficients."""
_FAINT_GAP = 1.5
"""Failing that, the largest weight may be a penalty if it is this many times the next."""
_MOST_GAPS = 3
_MOST_SUMS = 20_000
_MOST_MIXED_ROWS = 5000


@dataclass(frozen=True, eq=False)
class Split:
    """Coefficients are the weights that `matrix` stores, then the `doubled_biases`.

    `patterns` has a row for each coefficient and a column for each of `sizes`.
    """

    matrix: Any
    states: str
    objective: Values
    patterns: Any
    sizes: Values
    fixed: int = 0
    """How many slack bits are held at 0."""

    def narrowed(self, size: float) -> Network:
        """The network with every penalty cut down to `size`."""
        values = self.objective + self.patterns @ np.minimum(self.sizes, size)
        weights, biases = np.split(values, [self.matrix.nnz])
        halved = biases / 2 if self.states == "binary" else biases
        return Network(with_values(self.matrix, weights), halved, self.states)

    def plausible_sizes(self) -> tuple[float, float, float]:
        """Three sizes of penalty: too small, ample, and larger than any gain in the objective."""
        sizes = np.abs(self.objective)
        weights, biases = np.split(sizes, [self.matrix.nnz])
        spreads = np.sqrt(with_values(self.matrix, weights**2).sum(axis=1))
        low = np.median(sizes[sizes > 0]) / np.median(np.abs(self.patterns.data)) / 2
        return float(low), 4 * float((spreads + biases).max()), 4 * float(sizes.sum())

    def without_spare_slack(self) -> "Split | None":
        """Hold at 0 the bits outside the objective whose penalty weights exceed all those in it.

        A full knapsack has no use for its high slack bits, and their weights alone can fill the
        range of the weight bits. None if there are no such bits.
        """
        stored, pattern = self.matrix.nnz, self.patterns.sum(axis=1)
        own = np.abs(self.objective)
        in_objective = with_values(self.matrix, own[:stored]).sum(axis=1) + own[stored:] > 0
        heaviest = with_values(self.matrix, np.abs(pattern[:stored])).max(axis=1).toarray().ravel()
        spare = heaviest > heaviest[in_objective].max()
        if self.states != "binary" or len(self.sizes) > 1 or not spare.any():
            return None
        touched = np.repeat(spare, np.diff(self.matrix.indptr)) | spare[self.matrix.indices]
        # A spare bit loses its weights, and gets a bias that keeps it off.
        pattern[:stored][touched] = 0
        pattern[stored:][spare] = -4 * max(np.abs(pattern[:stored]).max(initial=0), 1)
        return replace(self, patterns=_column(pattern), fixed=int(spare.sum()))


def splits(network: Network) -> list[Split]:
    """The likely ways to see `network` as penalties and an objective. Most networks have none."""
    matrix = csr_array(network.weights, copy=True)
    matrix.eliminate_zeros()
    values = np.append(matrix.data, doubled_biases(network))
    sizes = np.unique(np.abs(values[values != 0]))
    found: list[Split] = []

    def keep(patterns: Any, penalties: Values, gap: float) -> bool:
        """Add this split if its penalties are `gap` times what is left; return whether they are."""
        objective = values - patterns @ penalties
        objective[np.abs(objective) < 1e-14 * np.abs(values)] = 0
        if not 0 < gap * np.abs(objective).max() <= penalties.min():
            return False
        if not any(np.array_equal(objective, other.objective) for other in found):
            found.append(Split(matrix, network.states, objective, patterns, penalties))
        return True

    for light in _gaps(sizes, _CLEAR_GAP):
        heavy = np.abs(matrix.data) > light
        if not heavy.any():
            continue
        for step in _steps(values[np.abs(values) > light], matrix.data[heavy], light):
            if keep(_column(np.rint(values / step)), np.array([step]), _CLEAR_GAP):
                break
        else:  # No single size of penalty explains the heavy coefficients.
            if levels := _levels(matrix, values, light):
                keep(*levels, _CLEAR_GAP)
    if not found:
        for pattern, step in _faint_patterns(matrix.data, values[matrix.nnz :]):
            keep(_column(pattern), np.array([step]), 1)
    return [*found, *filter(None, (split.without_spare_slack() for split in found))]


def _gaps(sizes: Values, ratio: float) -> list[float]:
    """Sizes that all larger ones exceed by `ratio`, and 0: the objective may hide in the biases."""
    below = sizes[:-1][sizes[1:] >= ratio * sizes[:-1]]
    return [0.0, *below[:_MOST_GAPS].tolist()]


def _column(pattern: Values) -> Any:
    return csr_array(pattern[:, None])


def _steps(heavy: Values, weights: Values, light: float) -> Iterator[float]:
    """Guesses at one size of which all the heavy coefficients are nearly multiples."""
    if exact := common_step(weights, np.abs(weights).max() / 2**32):
        yield from (exact, exact / 2)
    if not light:
        return
    sizes = np.unique(np.abs(heavy))
    for parts in (1, 2, 3, 4):
        # Each octave sharpens the guess enough to count the steps in the next.
        step, start = sizes[0] / parts, 0
        while start < len(sizes):
            octave = sizes[start : np.searchsorted(sizes, 2 * sizes[start], "right")]
            step = np.median(octave / np.maximum(np.rint(octave / step), 1))
            start += len(octave)
        if (sizes % 1 == 0).all() and step >= _CLEAR_GAP:
            yield float(np.rint(step))
        yield float(step)


def _levels(matrix: Any, values: Values, light: float) -> tuple[Any, Values] | None:
    """Penalties of unrelated sizes: each heavy weight is one, and a bias a sum of its row's."""
    neurons = matrix.shape[0]
    heavy = np.flatnonzero(np.abs(matrix.data) > light)
    sizes, biases = np.unique(np.abs(matrix.data[heavy])), values[matrix.nnz :]
    # Sizes that differ by no more than the objective can explain are one penalty.
    penalties = sizes[np.diff(sizes, prepend=-np.inf) > 2 * light + 1e-12 * sizes]
    # Weights that are all different, above an objective of hardly any terms, are no penalties.
    terms = np.count_nonzero(values) - len(heavy)
    if not terms or len(penalties) > 2 * terms + neurons // 2:
        return None
    level = np.searchsorted(penalties, np.abs(matrix.data[heavy]), "right") - 1
    rows = np.searchsorted(matrix.indptr, heavy, "right") - 1
    # How often each penalty occurs in each neuron's row. A `mixed` row has several penalties.
    counts = csr_array((np.ones(len(heavy)), (rows, level)), shape=(neurons, len(penalties)))
    lengths = np.diff(counts.indptr)
    mixed = np.flatnonzero((lengths > 1) & (np.abs(biases) > light))
    if len(mixed) > _MOST_MIXED_ROWS:
        return None
    lone = np.repeat(lengths == 1, lengths)
    multiples = lone * np.rint(np.repeat(biases, lengths) / penalties[counts.indices])
    for row in mixed:
        span = slice(*counts.indptr[row : row + 2])
        nearest = _nearest_sum(biases[row], penalties[counts.indices[span]], counts.data[span])
        if nearest is None:
            return None
        multiples[span] = nearest
    places = np.append(heavy, matrix.nnz + np.repeat(np.arange(neurons), lengths))
    entries = np.append(np.sign(matrix.data[heavy]), multiples)
    shape = len(values), len(penalties)
    patterns = csr_array((entries, (places, np.append(level, counts.indices))), shape=shape)
    patterns.eliminate_zeros()
    return patterns, penalties


def _nearest_sum(bias: float, penalties: Values, counts: Values) -> Values | None:
    """Multiples of `penalties`, up to twice their `counts`, whose sum is nearest to `bias`."""
    if np.log(4 * counts + 1).sum() > np.log(_MOST_SUMS):
        return None
    choices = (np.arange(-2 * count, 2 * count + 1) for count in counts)
    multiples = np.stack(np.meshgrid(*choices), axis=-1).reshape(-1, len(counts))
    misses = np.abs(multiples @ penalties - bias)
    # Of the sums that are about as near, the shortest is the likeliest.
    near = multiples[misses <= misses.min() + penalties.min() / (2 * _CLEAR_GAP)]
    shortest: Values = near[np.abs(near).sum(axis=1).argmin()]
    return shortest if abs(shortest @ penalties - bias) * _CLEAR_GAP <= penalties.min() else None


def _faint_patterns(weights: Values, biases: Values) -> Iterator[tuple[Values, float]]:
    """Squared sums whose penalty is barely above the objective.

    Their weights all repel, and their biases all attract. A bias lies between two multiples of the
    step, so the objective is taken once as all costs and once as all gains.
    """
    sizes = np.unique(np.abs(weights))
    top_stands_out = len(sizes) > 1 and sizes[-1] >= _FAINT_GAP * sizes[-2]
    for light in (sizes[-2], 0.0) if top_stands_out else (0.0,):
        heavy = np.abs(weights) > light
        if not heavy.any() or (weights[heavy] > 0).any():
            continue
        step = common_step(weights[heavy], sizes[-1] / 2**32)
        if step and np.median(biases) > step:
            pattern = heavy * np.rint(weights / step)
            for whole in (np.ceil, np.floor):
                yield np.append(pattern, whole(np.round(biases / step, 9))), step
