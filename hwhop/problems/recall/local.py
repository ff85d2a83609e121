"""Recall with fewer connections: only those within a radius, or a share of a full network's."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.pictures import picture
from hwhop.problems.recall.learning import (
    INTEGER_RULES,
    learn,
    learn_integers,
    quantise_memory,
)
from hwhop.problems.recall.local_learning import learn_locally, quantise_locally
from hwhop.problems.recall.options import DILUTIONS
from hwhop.problems.recall.problem import RecallProblem
from hwhop.problems.recall.training import train
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.errors import require_range
from hwhop.spec.job import Progress, counting
from hwhop.spec.neighbourhood.network import NeighbourhoodNetwork
from hwhop.spec.network import Network


def kept_pairs(weights: NDArray[Any], keep: float, dilute: str, seed: int) -> NDArray[np.bool_]:
    """A symmetric mask of the share `keep` of the pairs: the strongest, or random ones."""
    upper = ~np.tri(len(weights), dtype=bool)
    pairs, rng = weights[upper], np.random.default_rng(seed)
    stays = np.ones(len(pairs), bool)
    if dropped := len(pairs) - round(keep * len(pairs)):
        ranks = np.abs(pairs, dtype=np.float32) if dilute == "magnitude" else np.zeros(len(pairs))
        edge = np.partition(ranks, dropped - 1)[dropped - 1]
        stays = ranks >= edge
        # The rest of those to drop are drawn at random from the pairs that tie at the edge.
        tied = rng.permutation(np.flatnonzero(ranks == edge))
        stays[tied[: dropped - (~stays).sum()]] = False
    kept = np.zeros_like(upper)
    kept[upper] = stays
    return kept | kept.T


def diluted(network: Network, keep: float, dilute: str = DILUTIONS[0], seed: int = 0) -> Network:
    """`network` with only its `kept_pairs`."""
    kept = kept_pairs(network.weights, keep, dilute, seed)
    return Network(network.weights * kept, network.biases, network.states)


def within_radius(
    problem: RecallProblem, radius: int, weight_bits: int
) -> tuple[NeighbourhoodNetwork, list[str]]:
    """The memory for the neighbourhood array, and notes on it."""
    require_range("the radius", radius, 1, 2**31)
    grids = np.array([picture(pattern) for pattern in problem.patterns])
    radius = max(min(radius, max(grids.shape[1:]) - 1), 1)  # No wider than the grid.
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
    problem: RecallProblem, weight_bits: int, seed: int, progress: Progress | None = None
) -> tuple[BipolarNetwork, list[str]]:
    """The memory for the bipolar array with the problem's share of the pairs, and notes on it."""
    rows = problem.rows
    keep, dilute = problem.keep or 1, problem.dilute or DILUTIONS[0]
    require_range("the seed", seed, 0, 2**64 - 1)
    if problem.rule in INTEGER_RULES:
        full = learn_integers(rows, problem.rule, weight_bits, seed, progress)
        kept, losses = kept_pairs(full.weights, keep, dilute, seed), []
        network = replace(full, weights=full.weights * kept)
        if problem.rule == "trained":
            network = train(
                rows, weight_bits, seed, counting(progress, "steps of training"), connected=kept
            )
    else:
        real = diluted(learn(rows, problem.rule), keep, dilute, seed)
        network, loss = quantise_memory(real, weight_bits)
        losses = [str(loss)]
    note = (
        f"{np.count_nonzero(network.weights):,} of {network.neurons**2:,} weights are left; the "
        "bipolar array stores the zeros too, and the sparse array does not"
    )
    return network, [note, *losses]
