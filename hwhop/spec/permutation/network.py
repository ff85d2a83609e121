"""The permutation array's fixed-point network and settings. docs/arithmetic.md has its update."""

import enum
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.checks import require_integers
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import FixedNetwork, Job
from hwhop.spec.layout import MIN_WEIGHT_BITS
from hwhop.spec.noise import run_seeds
from hwhop.spec.restarts import RestartSettings

MAX_CITIES = 4096
MAX_WEIGHT_BITS = 24
NEAR_BITS = 4
NEAR = 1 << NEAR_BITS
"""Entries in each city's list. The generator's lowest bits pick one, and the next bits another."""

Tours = NDArray[np.uint16]


class Move(enum.IntEnum):
    FORWARD = 0
    """Reverse a stretch so as to join the city before a cut to a near one."""
    BACKWARD = 1
    """The same for the city after the cut."""
    SHIFT = 2
    """Let two neighbouring stretches change places, each in its own direction."""


SYMMETRIC_MOVES = (Move.FORWARD, Move.SHIFT, Move.BACKWARD, Move.SHIFT)
"""The moves of an anneal's sweeps, in turn. With one-way distances, every sweep shifts."""


@dataclass(frozen=True, eq=False)
class PermutationNetwork(FixedNetwork):
    """E = Σ distances[i, j] x_ia x_j,a+1, with one neuron on in each row and each column.

    So a state is a tour, and its energy the tour's length. `near[i]` lists the cities that moves
    try to put next to city i; one that is listed twice is tried twice as often.
    """

    kind: ClassVar[str] = "permutation"

    distances: NDArray[np.integer[Any]]
    near: NDArray[np.integer[Any]]
    weight_bits: int

    def __post_init__(self) -> None:
        count, bits = len(self.distances), self.weight_bits
        require_range("the number of cities", count, 1, MAX_CITIES)
        require_range("weight bits", bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        word = np.uint16 if bits <= 16 else np.uint32
        shape = (count, count)
        distances = require_integers("distances", self.distances, shape, 0, 2**bits - 1, word)
        near = require_integers("near cities", self.near, (count, NEAR), 0, count - 1, np.uint16)
        object.__setattr__(self, "distances", distances)
        object.__setattr__(self, "near", near)

    @property
    def cities(self) -> int:
        return len(self.distances)

    @cached_property
    def symmetric(self) -> bool:
        return bool((self.distances == self.distances.T).all())

    def energy(self, tours: NDArray[Any]) -> NDArray[np.int64]:
        """The length of each tour on the last axis."""
        legs = self.distances[tours, np.roll(tours, -1, axis=-1)]
        return np.asarray(legs.sum(axis=-1, dtype=np.int64))

    def check_starts(self, starts: NDArray[Any]) -> Tours:
        count = self.cities
        if starts.shape[1:] != (count,) or (np.sort(starts) != np.arange(count)).any():
            raise InputError(f"a starting tour must list each city once, from 0 to {count - 1}")
        return starts.astype(np.uint16, order="C")


@dataclass(frozen=True, kw_only=True)
class PermutationSettings(RestartSettings):
    """A sweep proposes one move at each cut of the tour. Each restart is from the best tour."""

    settle: int = 0


PermutationJob = Job[PermutationNetwork, PermutationSettings]


def starting_tour(job: PermutationJob, run: int, seed: int) -> Tours:
    """The one that was given, or the cities in an order drawn from the run's `seed`."""
    if job.starts is not None:
        return np.asarray(job.starts[run])
    return np.argsort(run_seeds(seed, 0, job.network.cities), kind="stable").astype(np.uint16)
