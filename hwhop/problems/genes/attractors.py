"""From the one state that the array reports for an attractor, to all of its states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.genes import GeneNetwork

Bits = NDArray[np.uint8]
Integers = NDArray[np.int64]

MAX_LISTED_STATES = 1 << 16
_MAX_LISTED_BITS = 1 << 25
_MAX_EXPLORED_BITS = 1 << 21


class Attractor(NamedTuple):
    """`states` stops short of `length` only where there are too many to list."""

    states: Bits
    length: int
    basin: int


def cycles(
    network: GeneNetwork, firsts: Bits, lengths: Integers, basins: Integers
) -> list[Attractor]:
    """Synchronous cycles, each in order from its lowest state. All are stepped together."""
    owners, states = [np.arange(len(firsts))], [firsts]
    room = _MAX_LISTED_BITS // network.genes
    for step in range(1, min(lengths.max(initial=0), MAX_LISTED_STATES)):
        going = lengths[owners[-1]] > step
        if (room := room - len(going)) < 0:
            break
        owners.append(owners[-1][going])
        states.append(network.following(states[-1][going]))
    order = np.concatenate(owners)
    listed = np.concatenate(states)[np.argsort(order, kind="stable")]
    parts = np.split(listed, np.cumsum(np.bincount(order)))
    return list(map(Attractor, parts, lengths.tolist(), basins.tolist()))


def closed_sets(network: GeneNetwork, seen: Bits, walks: Integers) -> list[Attractor]:
    """The asynchronous attractors in which these states lie: sets that no update leaves.

    The search is bounded. A state that it did not expand closes no set, so none is claimed falsely.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    queue = [state.tobytes() for state in seen]
    numbers = {state: number for number, state in enumerate(queue)}
    sources: list[int] = []
    targets: list[int] = []
    expanded = 0
    while expanded < min(len(numbers), _MAX_EXPLORED_BITS // network.genes):
        batch = queue[expanded : expanded + _MAX_EXPLORED_BITS // network.genes**2 + 1]
        states = np.frombuffer(b"".join(batch), np.uint8).reshape(len(batch), -1)
        rows, genes = np.nonzero(network.following(states) != states)
        nexts = states[rows]
        nexts[np.arange(len(rows)), genes] ^= 1
        sources += (expanded + rows).tolist()
        for state in map(bytes, nexts):
            if state not in numbers:
                numbers[state] = len(queue)
                queue.append(state)
            targets.append(numbers[state])
        expanded += len(batch)

    graph = coo_array((np.ones(len(sources)), (sources, targets)), shape=(len(numbers),) * 2)
    labels = connected_components(graph, connection="strong")[1]
    leaky = set(labels[sources][labels[sources] != labels[targets]]) | set(labels[expanded:])
    every = np.frombuffer(b"".join(numbers), np.uint8).reshape(len(numbers), -1)
    found = []
    for label in sorted(set(labels[: len(seen)]) - leaky):
        members = every[labels == label]
        basin = int(walks[labels[: len(seen)] == label].sum())
        found.append(Attractor(members[np.lexsort(members.T)], len(members), basin))
    return found
