"""From the one state that the array reports for an attractor, to all the states of its cycle."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.genes import GeneNetwork

Bits = NDArray[np.uint8]
Integers = NDArray[np.int64]

MAX_LISTED_STATES = 1 << 16
MAX_LISTED_BITS = 1 << 25


class Attractor(NamedTuple):
    """`states` stops short of `length` only where there are too many to list."""

    states: Bits
    length: int
    basin: int
    varying: NDArray[np.bool_] | None = None
    """Under asynchronous update: the genes that are not the same in all of its states."""

    @property
    def pattern(self) -> str:
        assert self.varying is not None
        return pattern_text(self.states[0], self.varying)

    @property
    def texts(self) -> list[str]:
        genes = self.states.shape[1]
        text = (self.states + np.uint8(ord("0"))).tobytes().decode()
        return [text[at : at + genes] for at in range(0, len(text), genes)]


def pattern_text(state: Bits, varying: NDArray[np.bool_]) -> str:
    """A character a gene: its value, or * if it varies."""
    return "".join(np.where(varying, "*", np.where(state, "1", "0")))


def cycles(
    network: GeneNetwork, firsts: Bits, lengths: Integers, basins: Integers
) -> list[Attractor]:
    """Synchronous cycles, each in order from its lowest state. All are stepped together."""
    # For each step, the cycles that are not yet complete and their states.
    owners, states = [np.arange(len(firsts))], [firsts]
    room = MAX_LISTED_BITS // network.genes
    for step in range(1, min(lengths.max(initial=0), MAX_LISTED_STATES)):
        going = lengths[owners[-1]] > step
        room -= len(going)
        if room < 0:
            break
        owners.append(owners[-1][going])
        states.append(network.following(states[-1][going]))
    order = np.concatenate(owners)
    listed = np.concatenate(states)[np.argsort(order, kind="stable")]
    parts = np.split(listed, np.cumsum(np.bincount(order)))
    return list(map(Attractor, parts, lengths.tolist(), basins.tolist()))
