"""Recall with fewer connections: only those within a radius, or a share of a full network's."""

from numbers import Real
from typing import Literal, get_args

import numpy as np

from hwhop.problems.pictures import picture
from hwhop.problems.recall.learning import learn, quantise_memory
from hwhop.problems.recall.local_learning import learn_locally, quantise_locally
from hwhop.problems.recall.problem import RecallProblem
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.neighbourhood.network import NeighbourhoodNetwork
from hwhop.spec.network import Network

Dilution = Literal["magnitude", "random"]
DILUTIONS: tuple[Dilution, ...] = get_args(Dilution)


def diluted(network: Network, keep: float, dilute: str = DILUTIONS[0], seed: int = 0) -> Network:
    """Keep the share `keep` of the pairs, both ways: the strongest, or any. Ties fall by lot."""
    require_choice("the dilution", dilute, DILUTIONS)
    if not (isinstance(keep, Real) and 0 < float(keep) <= 1):
        raise InputError(
            f"the share of weights to keep must be above 0 and at most 1, not {keep!r}"
        )
    upper = ~np.tri(network.neurons, dtype=bool)
    pairs, rng = network.weights[upper], np.random.default_rng(seed)
    if dropped := len(pairs) - round(keep * len(pairs)):
        ranks = np.abs(pairs, dtype=np.float32) if dilute == "magnitude" else np.zeros(len(pairs))
        edge = np.partition(ranks, dropped - 1)[dropped - 1]
        below = ranks < edge
        pairs[below] = 0
        pairs[rng.permutation(np.flatnonzero(ranks == edge))[: dropped - below.sum()]] = 0
    weights = np.zeros(upper.shape)
    weights[upper] = pairs
    return Network(weights + weights.T, network.biases, network.states)


def within_radius(
    problem: RecallProblem, radius: int, weight_bits: int
) -> tuple[NeighbourhoodNetwork, list[str]]:
    """The memory for the neighbourhood array, and notes on it."""
    require_range("the radius", radius, 1, 2**31)
    grids = np.array([picture(pattern) for pattern in problem.patterns])
    radius = max(min(radius, max(grids.shape[1:]) - 1), 1)
    weights = learn_locally(grids, radius, problem.rule)
    network, loss = quantise_locally(weights, weight_bits, each_neuron=problem.rule == "projection")
    rows, columns = network.shape
    notes = [
        f"a grid of {rows} × {columns} at radius {radius} holds {weights.size:,} weights, "
        f"{weights.size / network.neurons**2:.2%} of a full network's {network.neurons**2:,}",
        str(loss),
    ]
    if not network.symmetric:
        notes.append(
            f"the {problem.rule} rule made the weights asymmetric, so descent of the energy is not "
            "assured and a run may cycle; the other rules keep them symmetric"
        )
    return network, notes


def thinned(
    problem: RecallProblem, keep: float, dilute: str, seed: int, weight_bits: int
) -> tuple[BipolarNetwork, list[str]]:
    """The `diluted` memory for the bipolar array, and notes on it."""
    require_range("the seed", seed, 0, 2**64 - 1)
    full = learn(problem.rows, problem.rule)
    network, loss = quantise_memory(diluted(full, keep, dilute, seed), weight_bits)
    note = (
        f"{np.count_nonzero(network.weights):,} of {network.neurons**2:,} weights are left; the "
        "bipolar array's memory still holds the zeros, which --radius avoids"
    )
    return network, [note, str(loss)]
