"""Random jobs that exercise a sparse design."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.job import Job
from hwhop.spec.sparse.network import MAX_BIAS, SparseNetwork, largest_weight
from hwhop.spec.sparse.settings import SparseJob, SparseSettings
from hwhop.spec.sparse.sizes import SparseSizes

SHAPES = ("full", "star", "clique", "scattered", "ring", "isolated")
_FIRST_RUNS = (0, 5, 2**16 - 3, 2**32 - 2, 2**40 + 1)
"""Draws are numbered from these, so that carries between their halves come up."""


def sample_job(design: SparseSizes, rng: np.random.Generator, case: int) -> SparseJob:
    """Shapes and settings cycle at different rates, so their combinations all come up."""
    extreme = case % 5 in (1, 2)
    network = _sample_network(design, SHAPES[case % len(SHAPES)], extreme, rng)
    settings = SparseSettings(
        seed=int(rng.integers(2**32)),
        runs=int(rng.integers(1, design.lanes + 1)) + design.lanes * (case % 4 in (0, 3)),
        settle=int(rng.integers(0, 2)) if case % 3 == 0 else 24,
        laziness=int(rng.integers(1, 16)) if case % 7 in (0, 2, 5) else 0,
        best_only=case % 4 == 3,
    )
    if case % 7 not in (1, 6):
        typical = math.sqrt(2 * np.square(network.weights, dtype=float).sum() / network.neurons) + 1
        settings = settings.annealed(typical, typical / 4, int(rng.integers(4, 9)), steps=3)
        if extreme:  # The noise saturates at first.
            hottest = 2**design.temperature_bits - 1
            cooling = int(rng.integers(1, 2**10))
            settings = replace(settings, temperature=hottest, cooling=cooling, hold=1)
    starts = rng.choice([-1, 1], (settings.runs, network.neurons))
    starts[0] = 1
    first_run = _FIRST_RUNS[case % len(_FIRST_RUNS)]
    return Job(network, settings, starts if case % 3 == 1 else None, first_run)


def _sample_network(
    design: SparseSizes, shape: str, extreme: bool, rng: np.random.Generator
) -> SparseNetwork:
    neurons = design.neurons
    if shape in ("scattered", "isolated"):
        neurons = int(rng.integers(1, neurons + 1))
    pairs = rng.permutation(neurons)[_pairs(shape, neurons, design.edges, rng)]
    top = largest_weight(design.weight_bits)
    most_bias = min(1 << (design.bias_bits - 1), MAX_BIAS)
    if extreme:
        weights = np.where(rng.random(len(pairs)) < rng.choice([0, 0.5, 1]), top, -top)
        biases = rng.choice([-most_bias, 0, most_bias], neurons)
    else:
        top = 1 if shape == "ring" else top  # for many ties
        weights = rng.integers(1, top + 1, len(pairs)) * rng.choice([-1, 1], len(pairs))
        biases = rng.integers(-top, top + 1, neurons).clip(-most_bias, most_bias)
    # An order that is not by colours puts neighbours side by side, where the pipeline must wait.
    order = rng.permutation(neurons) if rng.random() < 0.5 else None
    return SparseNetwork(pairs, weights, biases, design.weight_bits, order=order)


def _pairs(shape: str, neurons: int, edges: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Up to `edges` different pairs. A full graph has as many as the design can hold."""
    possible = neurons * (neurons - 1) // 2
    others = np.arange(1, neurons)
    match shape:
        case "star":
            return np.column_stack([np.zeros_like(others), others])[:edges]
        case "ring":
            chain = np.column_stack([others - 1, others])
            return (np.vstack([chain, [0, neurons - 1]]) if neurons > 2 else chain)[:edges]
        case "clique":
            # The largest m for which m(m − 1) / 2 ≤ edges.
            members = min(neurons, (1 + math.isqrt(1 + 8 * edges)) // 2)
            return np.column_stack(np.triu_indices(members, 1))
    count = min({"full": edges, "scattered": neurons // 2, "isolated": 0}[shape], edges, possible)
    # Pair number k joins neuron k mod N to the one ⌊k ÷ N⌋ + 1 further round.
    steps, firsts = np.divmod(rng.choice(possible, count, replace=False), neurons)
    return np.column_stack([firsts, (firsts + steps + 1) % neurons])
