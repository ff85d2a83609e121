"""Asynchronous attractors: the strongly connected sets of states that no update leaves."""

from typing import NamedTuple

import numpy as np

from hwhop.model.genes.components import NO_ROOM, Words, search, search_the_rest
from hwhop.problems.genes.attractors import MAX_LISTED_BITS, Attractor, Bits, Integers
from hwhop.problems.genes.trap_spaces import further_trap_spaces
from hwhop.spec.genes import GeneNetwork
from hwhop.spec.genes.settings import EXHAUSTIVE_GENES, MAX_ENTRIES
from hwhop.spec.layout import ceil_div

_MAX_LISTED_STATES = 1 << 20
_SAMPLE_STATES = 1 << 10
_SEARCHED_BITS = 1 << 27
_FIRST_LOOK = 1024
"""The new states that each search may visit in the first pass."""
_FAILURES = 2
"""After this many searches have run out of room, the rest only look their state up."""


class ClosedSets(NamedTuple):
    """If `complete`, there are no others. Each pattern in `unresolved` holds at least one more."""

    attractors: list[Attractor]
    complete: bool
    unresolved: list[str]


class _Search:
    """The `states` met so far. A state's place is its row, and each of `spans` is an attractor."""

    def __init__(self, network: GeneNetwork, seen: int) -> None:
        genes = network.genes
        words = ceil_div(genes, 64)
        self.rules = (
            network.regulator_starts,
            network.regulators,
            network.table_starts,
            network.tables,
        )
        if genes <= EXHAUSTIVE_GENES:
            self.room = slots = 1 << genes
        else:
            self.room = seen + max(_SEARCHED_BITS // (max(genes, 32) * words), 256)
            slots = min(2 << self.room.bit_length(), 1 << EXHAUSTIVE_GENES)
        self.slots = np.zeros(slots, np.int32)
        self.states = np.empty((self.room + 1, words), np.uint64)
        self.stack = np.empty((self.room, 3), np.int32)
        self.spans: list[tuple[int, int]] = []
        self.free = 0

    def start_at(self, state: Bits, most: int) -> int | None:
        """Search from `state` and return its place, or None if `most` new states do not suffice."""
        holds_every_state = self.room == len(self.slots)
        if self.free == self.room and not holds_every_state:
            return None
        packed = np.packbits(state, bitorder="little")
        self.states[self.free] = np.pad(packed, (0, -len(packed) % 8)).view("<u8")
        limit = min(self.free + most, self.room)
        place, begin, self.free = search(
            self.rules, self.slots, self.states, self.stack, self.free, limit
        )
        if begin >= 0:
            self.spans.append((begin, self.free))
        return None if begin == NO_ROOM else place

    def start_everywhere(self) -> bool:
        """False if there are too many attractors to list."""
        spans = np.empty((MAX_ENTRIES, 2), np.int32)
        found = search_the_rest(self.rules, self.slots, self.states, self.stack, self.free, spans)
        self.spans += map(tuple, spans[: found if found >= 0 else None].tolist())
        return found >= 0


def closed_sets(
    network: GeneNetwork, seen: Bits, walks: Integers, *, everywhere: bool
) -> ClosedSets:
    """Those that the states `seen` lead to and, if `everywhere` and the network is small, all.

    An attractor's basin is the number of `walks` that ended inside it.
    """
    graph = _Search(network, len(seen))
    # One vast attractor must not use up the room of the small ones.
    places = [graph.start_at(state, _FIRST_LOOK) for state in seen]
    failures = 0
    for at, state in enumerate(seen):
        if places[at] is None:
            places[at] = graph.start_at(state, graph.room if failures < _FAILURES else 1)
            if places[at] is None:
                failures += 1
    complete = everywhere and network.genes <= EXHAUSTIVE_GENES and graph.start_everywhere()

    reached = np.array([-1 if place is None else place for place in places], np.int64)
    order = np.argsort(reached)
    # For both ends of each span, the walks that ended at an earlier place.
    running_total = np.append(0, np.cumsum(walks[order]))
    sums = running_total[np.searchsorted(reached[order], graph.spans)]
    attractors, room = [], MAX_LISTED_BITS // network.genes
    for (begin, end), (before, after) in zip(graph.spans, sums.tolist(), strict=True):
        whole = end - begin <= min(room, _MAX_LISTED_STATES)
        listed = end - begin if whole else max(min(room, _SAMPLE_STATES), 1)
        attractors.append(
            _attractor(graph.states[begin:end], network.genes, listed, after - before)
        )
        room -= listed
    unresolved = further_trap_spaces(network, seen[reached < 0], attractors)
    return ClosedSets(attractors, complete, unresolved)


def _attractor(members: Words, genes: int, listed: int, basin: int) -> Attractor:
    def bits(rows: Words) -> Bits:
        return np.unpackbits(
            rows.astype("<u8").view(np.uint8), axis=-1, count=genes, bitorder="little"
        )

    shown = members[:listed]
    varying = bits(np.bitwise_or.reduce(members) ^ np.bitwise_and.reduce(members))
    return Attractor(bits(shown[np.lexsort(shown.T)]), len(members), basin, varying > 0)
