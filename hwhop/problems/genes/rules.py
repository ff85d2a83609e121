"""Gene networks with names, and Kauffman's random ones."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import state_text
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.genes.network import MAX_GENES, MAX_REGULATORS, GeneNetwork, require_table_room
from hwhop.spec.job import AnyJob

_SHOWN_STATES = 16
_NAMED_GENES = 32


class GeneRules(NamedTuple):
    names: tuple[str, ...]
    network: GeneNetwork

    @classmethod
    def numbered(cls, network: GeneNetwork) -> "GeneRules":
        return cls(tuple(f"g{gene + 1}" for gene in range(network.genes)), network)


def kauffman(genes: int, regulators: int, bias: float = 0.5, seed: int = 0) -> GeneRules:
    """Each gene has distinct random regulators, and each table entry is 1 with chance `bias`."""
    require_range("the number of genes", genes, 1, MAX_GENES)
    require_range("the number of regulators", regulators, 0, min(genes, MAX_REGULATORS))
    require_range("the seed", seed, 0, 2**64 - 1)
    require_table_room(genes << regulators)
    if not 0 <= bias <= 1:
        raise InputError(f"the bias must be from 0 to 1, not {bias!r}")
    rng = np.random.default_rng(seed)
    rules = [
        (rng.choice(genes, regulators, replace=False), rng.random(1 << regulators) < bias)
        for _ in range(genes)
    ]
    return GeneRules.numbered(GeneNetwork.from_rules(rules))


def require_names(names: tuple[str, ...], job: AnyJob) -> None:
    """A saved file can pair any names with any network."""
    fits = isinstance(job.network, GeneNetwork) and isinstance(names, tuple)
    if not fits or len(names) != job.network.genes or set(map(type, names)) != {str}:
        raise InputError("the genes' names do not match the network; save the file again")


def state_lines(states: NDArray[np.uint8], length: int, names: tuple[str, ...]) -> Iterator[str]:
    """The first of `length` states, each with the genes that are on, if there are few."""
    for state in states[:_SHOWN_STATES]:
        on = " ".join(compress(names, state)) if len(names) <= _NAMED_GENES else ""
        yield f"  {state_text(state)}  {on}".rstrip()
    if length > _SHOWN_STATES:
        yield "  ..."
