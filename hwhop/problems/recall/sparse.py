"""A memory on the sparse array, which holds the same integers as a list of edges."""

from dataclasses import replace

import numpy as np

from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.sparse.network import SparseNetwork, largest_weight


def as_matrix(network: SparseNetwork, weight_bits: int) -> BipolarNetwork:
    upper = np.zeros((network.neurons, network.neurons), np.int16)
    upper[tuple(network.pairs.T)] = network.weights
    return BipolarNetwork(upper + upper.T, network.biases, weight_bits)


def in_place_of(saved: SparseNetwork, network: BipolarNetwork, weight_bits: int) -> SparseNetwork:
    """`network` for the sparse array, in `weight_bits` and with the update order of `saved`."""
    # Sparse weights have a symmetric range, without the most negative value of two's complement.
    lowest = -largest_weight(weight_bits)
    clipped = replace(network, weights=np.maximum(network.weights, lowest))
    return replace(SparseNetwork.from_bipolar(clipped, weight_bits), order=saved.order)
