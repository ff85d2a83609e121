"""What the record of a Glass network's switches says about where its motion ends."""

import numpy as np

from hwhop.problems.genes.attractors import Bits, Integers
from hwhop.spec.genes.network import FULL_LEVEL, LEVEL_BITS, GeneNetwork

_PERIOD_TOLERANCE = 0.02
_TREMBLE = 6
_FEWEST_SWITCHES = 4


def drifting(network: GeneNetwork, states: Bits, steps: Integers) -> bool:
    """Whether a gene that makes none of these switches is on its way to its threshold."""
    if len(steps) < _FEWEST_SWITCHES:
        return True
    goals = np.average(network.following(states[:-1]), axis=0, weights=np.diff(steps))
    crossing = (goals * FULL_LEVEL >= network.thresholds) != states[-1]
    return bool((crossing & (states == states[-1]).all(axis=0)).any())


def trembling(network: GeneNetwork, states: Bits, steps: Integers) -> list[int]:
    """The genes that make these switches, unless one of them gets far from its threshold.

    Where the equations spiral into a point, switching a step late keeps up a small false cycle,
    in which a gene holds its value for a few times 1 / √(γ × time step) steps.
    """
    changes = states[1:] != states[:-1]
    genes: list[int] = np.flatnonzero(changes.any(axis=0)).tolist()
    for gene in genes:
        longest = np.diff([steps[0], *steps[1:][changes[:, gene]], steps[-1]]).max()
        if longest * np.sqrt(1 - network.keeps[gene] / 2**LEVEL_BITS) > _TREMBLE:
            return []
    return genes


def final_cycle(states: Bits, steps: Integers) -> tuple[int, float]:
    """The switches and steps of a cycle that these repeat, or zeros if there is none.

    Its turns must last equally long, within 2%: the states of a spiral repeat as well.
    """
    labels = np.unique(states, axis=0, return_inverse=True)[1].ravel()
    for switches in range(2, len(labels) // 2 + 1):
        if labels[switches] == labels[0] and (labels[switches:] == labels[:-switches]).all():
            turns = steps[switches:] - steps[:-switches]
            if np.ptp(turns) <= _PERIOD_TOLERANCE * turns.mean():
                return switches, float(turns.mean())
    return 0, 0.0
