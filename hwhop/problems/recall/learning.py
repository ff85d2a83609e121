"""Learning rules: from patterns to the weights that store them."""

from collections.abc import Callable
from typing import Annotated, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.recall.options import Patterns
from hwhop.problems.recall.patterns import Signs, as_signs
from hwhop.problems.recall.training import train
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.perceptron import Lesson
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS, Loss, quantise
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import Progress, counting
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.network import Network, dense, stored_values
from hwhop.spec.options import Keyword, public

MAX_NEURONS = 8192
Rule = Literal["hebb", "storkey", "palimpsest", "projection", "perceptron", "trained"]
RULES: tuple[str, ...] = get_args(Rule)
INTEGER_RULES = ("perceptron", "trained")
"""These learn the fixed-point weights themselves. The others learn real ones, to be rounded."""
REAL_RULES = tuple(rule for rule in RULES if rule not in INTEGER_RULES)
DEFAULT_RULE: Rule = "projection"
_MOST_CLIPPED_BITS = 8
_MOST_SIZES = 1024

Floats = NDArray[np.float64]


def _hebb(weights: Floats, patterns: Floats) -> Floats:
    return weights + patterns.T @ patterns / len(weights)


def _storkey(weights: Floats, patterns: Floats) -> Floats:
    # Leaving neuron j out of h_i, and i out of h_j, adds 2 w_ij / N to the palimpsest's change.
    return _unlearning(weights, patterns, growth=1 + 2 / len(weights))


def _palimpsest(weights: Floats, patterns: Floats) -> Floats:
    return _unlearning(weights, patterns, growth=1)


def _unlearning(weights: Floats, patterns: Floats, growth: float) -> Floats:
    """For each pattern ξ in turn, w ← growth × w + (ξξᵀ − ξhᵀ − hξᵀ) / N, where h = wξ."""
    for pattern in patterns:
        half = (pattern / 2 - weights @ pattern) / len(weights)
        weights *= growth
        weights += np.stack([pattern, half], 1) @ np.stack([half, pattern])
        np.fill_diagonal(weights, 0)
    return weights


def _projection(weights: Floats, patterns: Floats) -> Floats:
    if weights.any():
        raise InputError("the projection rule needs every pattern; learn old and new together")
    projector = np.linalg.pinv(patterns, rcond=1e-10) @ patterns
    # Quantising must not scale rounding noise up into weights.
    return np.asarray(projector).round(12)


_RULES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "hebb": _hebb,
    "storkey": _storkey,
    "palimpsest": _palimpsest,
    "projection": _projection,
}


@public
def learn(
    patterns: Annotated[
        Patterns, Keyword("one pattern per row, as ±1 or 0 and 1; or anything that `recall` takes")
    ],
    rule: Annotated[str, Keyword(f"one of {', '.join(RULES)}")] = DEFAULT_RULE,
    *,
    onto: Annotated[
        Network | None, Keyword("a network that has learnt earlier patterns by the same rule")
    ] = None,
    weight_bits: Annotated[
        int | None, Keyword("for the perceptron and trained rules, which give integers (default 8)")
    ] = None,
    seed: Annotated[int, Keyword("seed of the trained rule's noisy cues")] = 0,
    progress: Annotated[Progress | None, Keyword("called with the work done and the total")] = None,
) -> Network:
    """The network that stores `patterns`."""
    from hwhop.problems.recall.files import is_array, read_patterns  # It imports this module.

    require_choice("the rule", rule, RULES)
    signs = as_signs(patterns) if is_array(patterns) else read_patterns(patterns).patterns
    signs = signs.reshape(len(signs) if signs.ndim > 1 else 1, -1)
    if rule in INTEGER_RULES:
        if onto is not None:
            raise InputError(f"the {rule} rule needs every pattern; learn old and new together")
        bits = DEFAULT_WEIGHT_BITS if weight_bits is None else weight_bits
        fixed = learn_integers(signs, rule, bits, seed, progress)
        return Network(fixed.weights, fixed.biases)
    if weight_bits is not None:
        raise InputError(f"the {rule} rule learns real weights; give weight_bits to hwhop.quantise")
    neurons = signs.shape[1]
    require_full_size(neurons)
    if onto is None:
        weights = np.zeros((neurons, neurons))
    elif onto.neurons == neurons:
        weights = dense(onto.weights).copy()
    else:
        raise InputError(f"the network has {onto.neurons} neurons and the patterns {neurons}")
    with np.errstate(over="ignore", invalid="ignore"):
        weights = _RULES[rule](weights, signs.astype(np.float64))
    if not np.abs(weights).max() < 1e100:
        raise InputError(f"the {rule} rule diverged on so many patterns; use the palimpsest rule")
    np.fill_diagonal(weights, 0)
    return Network(weights) if onto is None else Network(weights, onto.biases, onto.states)


def learn_integers(
    rows: Signs, rule: str, weight_bits: int, seed: int = 0, progress: Progress | None = None
) -> BipolarNetwork:
    """By one of `INTEGER_RULES`."""
    require_full_size(rows.shape[1])
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    require_range("the seed", seed, 0, 2**64 - 1)
    if rule == "trained":
        return train(rows, weight_bits, seed, counting(progress, "steps of training"))
    from hwhop.model.perceptron import learn_on_model  # Numba is slow to load.

    lesson = Lesson.perceptron(rows, weight_bits)
    return learn_on_model(lesson, counting(progress, "passes")).network


def require_full_size(neurons: int) -> None:
    if neurons > MAX_NEURONS:
        raise InputError(
            f"patterns of {neurons:,} pixels are past the limit of {MAX_NEURONS:,} for a full "
            "network; scale them down, or connect only neighbours with --radius"
        )


def quantise_memory(
    network: Network, weight_bits: int = DEFAULT_WEIGHT_BITS
) -> tuple[BipolarNetwork, Loss]:
    """Quantise exactly if that can be done, and else clip where the least is lost."""
    return quantise(network, weight_bits, best_clip(stored_values(network.weights), weight_bits))


def best_clip(weights: NDArray[np.float64], weight_bits: int) -> float | None:
    """The saturation level with the least squared error, or None if nothing need be clipped."""
    require_range("weight bits", weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
    if weight_bits > _MOST_CLIPPED_BITS:
        return None
    top = 2 ** (weight_bits - 1) - 1
    sizes, counts = np.unique(np.abs(weights).astype(np.float32), return_counts=True)
    if not sizes.any():
        return None
    # Weights that are whole multiples of their smallest spacing, or of half of it, may fit exactly.
    steps = sizes / np.diff(sizes, prepend=0)[sizes > 0].min()
    if any(_whole(steps * halves, top) for halves in (1, 2)):
        return None
    if len(sizes) > _MOST_SIZES:
        counts, edges = np.histogram(sizes, _MOST_SIZES, weights=counts)
        sizes = (edges[:-1] + edges[1:]) / 2
    levels = np.abs(weights).max() * np.geomspace(1, 0.01, 96)[:, None]
    rounded = np.minimum(np.rint(sizes / levels * top), top) * levels / top
    best = int(((rounded - sizes) ** 2 @ counts).argmin())
    return float(levels[best, 0]) if best else None  # The first level clips nothing.


def _whole(values: NDArray[np.float32], top: int) -> bool:
    return bool(values.max() < top + 0.5 and np.abs(values - np.rint(values)).max() < 0.01)
