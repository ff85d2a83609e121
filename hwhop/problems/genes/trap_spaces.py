"""Where an attractor must be, when it is too large to search.

A trap space is a set of states that no update leaves, given by the genes that are constant in it.
"""

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.genes.attractors import Attractor, Bits, pattern_text
from hwhop.spec.genes import GeneNetwork

_MOST_TRIED = 32


def further_trap_spaces(network: GeneNetwork, seen: Bits, known: list[Attractor]) -> list[str]:
    """The patterns of trap spaces around the states `seen`, which have no state in common.

    None holds a `known` attractor, so each holds one that is not known.
    """
    spaces: list[tuple[Bits, NDArray[np.bool_]]] = []
    while len(seen) and len(spaces) < _MOST_TRIED:
        state, varying = seen[0], _varying(network, seen[0])
        spaces.append((state, varying))
        # Keep the states outside this space: those that differ in one of its constant genes.
        seen = seen[((seen != state) & ~varying).any(axis=1)]
    # An attractor that has a state in a trap space lies wholly in it.
    taken = [(each.states[0], np.zeros(network.genes, bool)) for each in known]
    for state, varying in sorted(spaces, key=lambda space: space[1].sum()):
        if all(((state != other) & ~varying & ~free).any() for other, free in taken):
            taken.append((state, varying))
    return [pattern_text(*space) for space in taken[len(known) :]]


def _varying(network: GeneNetwork, state: Bits) -> NDArray[np.bool_]:
    """The genes that vary in the smallest trap space that holds `state`."""
    targets: list[list[int]] = [[] for _ in state]
    regulated = np.repeat(np.arange(network.genes), network.arities).tolist()
    for target, regulator in zip(regulated, network.regulators, strict=True):
        targets[regulator].append(target)
    varying, unchecked = np.zeros(network.genes, bool), set(range(network.genes))
    while unchecked:
        gene = unchecked.pop()
        regulators, table = network.rule(gene)
        inputs = tuple(slice(None) if varying[each] else state[each] for each in regulators)
        if (table.reshape((2,) * len(regulators))[inputs] != state[gene]).any():
            varying[gene] = True
            unchecked.update(target for target in targets[gene] if not varying[target])
    return varying
