"""A network laid out in memory for the kernels, once for all the jobs that use it."""

from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from hwhop.model.vectors import LANES, aligned
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.layout import ceil_div
from hwhop.spec.network import dense, is_sparse, stored_values, with_values

GROUP = 4
"""Compressed rows are read this many weights at a time, with no branch between them."""

_MOST_NEAR_BYTES = 1 << 18
# Rows are dense while they have at most so many places for each weight that is not zero.
_CACHED_PLACES, _UNCACHED_PLACES, _CACHE_BYTES = 40, 10, 1 << 24


class Rows(NamedTuple):
    """Weights as padded dense rows or, where `offsets` is not empty, as compressed rows.

    `near` has, for each neuron, twice its weights to the 64 neurons of its own window. It is
    empty where it would not stay in the cache, since each flip would then wait for it.
    """

    values: NDArray[Any]
    columns: NDArray[np.uint32]
    offsets: NDArray[np.uint32]
    near: NDArray[Any]


def _narrowest(largest: int) -> np.dtype[Any]:
    """The smallest signed type that holds `largest`. A negative argument makes it signed."""
    return np.min_scalar_type(-largest - 1)


class Arrangement:
    """Fields are as narrow as this network's own largest row allows.

    `ceiling` is at or above every field, so noise can saturate there. The places that pad the
    last window have a field above it, and so never flip.
    """

    def __init__(self, network: BipolarNetwork) -> None:
        self._weights = weights = network.weights
        self.neurons = neurons = network.neurons
        self.places = ceil_div(neurons, LANES) * LANES
        values = stored_values(weights)
        self.nonzeros = int(np.count_nonzero(values))
        size = neurons * self.places
        allowance = _CACHED_PLACES if size <= _CACHE_BYTES else _UNCACHED_PLACES
        self.dense = size <= allowance * self.nonzeros
        self.weight_type = _narrowest(int(max(values.max(initial=0), ~values.min(initial=0))))
        # Read as unsigned, since the magnitude of the lowest value overflows its own type.
        magnitudes = with_values(weights, np.abs(values).view(f"u{values.itemsize}"))
        reach = magnitudes.sum(axis=1, dtype=np.int64) + np.abs(network.biases)
        self.field_type = _narrowest(int(reach.max()) + 1)
        self.ceiling = int(np.iinfo(self.field_type).max) - 1
        self.base_fields = np.full(self.places, self.ceiling + 1, self.field_type)
        self.base_fields[:neurons] = network.base_fields
        self.flip_rates: dict[tuple[int, ...], float] = {}

    @cached_property
    def compressed(self) -> tuple[NDArray[Any], NDArray[np.uint32], NDArray[np.uint32]]:
        """The weights that are not zero, their columns, and where each row starts.

        Rows are padded to whole groups with their own diagonal, which is zero.
        """
        weights = self._weights
        if is_sparse(weights):
            values, columns, offsets = weights.data, weights.indices, weights.indptr
        else:
            rows, columns = np.nonzero(weights)
            values = weights[rows, columns]
            offsets = np.searchsorted(rows, np.arange(self.neurons + 1))
        lengths = np.diff(offsets)
        padded = np.concatenate([[0], np.cumsum(lengths + (-lengths % GROUP))])
        places = np.arange(len(values)) + np.repeat(padded[:-1] - offsets[:-1], lengths)
        all_values = np.zeros(padded[-1], self.weight_type)
        all_columns = np.repeat(np.arange(self.neurons, dtype=np.uint32), np.diff(padded))
        all_values[places], all_columns[places] = values, columns
        return all_values, all_columns, padded.astype(np.uint32)

    @cached_property
    def rows(self) -> Rows:
        if not self.dense:
            return Rows(*self.compressed, self._near())
        values = aligned(self.neurons * self.places, self.weight_type)
        values.reshape(self.neurons, self.places)[:, : self.neurons] = dense(self._weights)
        return Rows(values, np.zeros(0, np.uint32), np.zeros(0, np.uint32), self._near())

    def _near(self) -> NDArray[Any]:
        if self.neurons * LANES * self.field_type.itemsize > _MOST_NEAR_BYTES:
            return np.zeros(0, self.field_type)
        near = aligned(self.neurons * LANES, self.field_type)
        for first in range(0, self.neurons, LANES):
            window = slice(first, first + LANES)
            block = dense(self._weights[window, window])
            near.reshape(-1, LANES)[window, : len(block)] = block
        near *= 2
        return near


_ARRANGED: WeakKeyDictionary[BipolarNetwork, Arrangement] = WeakKeyDictionary()


def arrange(network: BipolarNetwork) -> Arrangement:
    if network not in _ARRANGED:
        _ARRANGED[network] = Arrangement(network)
    return _ARRANGED[network]
