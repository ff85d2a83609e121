"""The gene array's network: wiring, truth tables and the constants of the Glass form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.checks import require_integers
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import FixedNetwork

MAX_GENES = 1 << 14
MAX_REGULATORS = 20
MAX_TABLE_ENTRIES = 1 << 24
LEVEL_BITS = 16
FULL_LEVEL = (1 << LEVEL_BITS) - 1
HALF_LEVEL = 1 << (LEVEL_BITS - 1)

Rule = tuple[ArrayLike, ArrayLike]
"""A gene's regulators, and its next value for each of their states, first regulator highest."""


def require_table_room(entries: int) -> None:
    if entries > MAX_TABLE_ENTRIES:
        raise InputError(
            f"the truth tables need more than the limit of {MAX_TABLE_ENTRIES:,} entries in all; "
            "give the genes fewer regulators"
        )


@dataclass(frozen=True, eq=False)
class GeneNetwork(FixedNetwork):
    """Gene g has `arities[g]` regulators. `regulators` and `tables` run on from gene to gene.

    In the Glass form a step leaves `keeps[g]` / 65536 of the gap between a gene's level and the
    level that its rule asks for, and the gene is on at `thresholds[g]` or above.
    """

    kind: ClassVar[str] = "genes"

    arities: NDArray[np.int64]
    regulators: NDArray[np.int64]
    tables: NDArray[np.uint8]
    keeps: NDArray[np.int64]
    thresholds: NDArray[np.int64]

    def __post_init__(self) -> None:
        genes = np.size(self.arities)
        require_range("the number of genes", genes, 1, MAX_GENES)
        self._check("arities", "each gene's number of regulators", genes, 0, MAX_REGULATORS)
        require_table_room(self.table_starts[-1])
        self._check("regulators", "regulators", self.regulator_starts[-1], 0, genes - 1)
        self._check("tables", "truth table entries", self.table_starts[-1], 0, 1, np.uint8)
        self._check("keeps", "decay factors", genes, 0, FULL_LEVEL)
        self._check("thresholds", "thresholds", genes, 1, FULL_LEVEL)

    def _check(
        self, field: str, name: str, count: int, low: int, high: int, dtype: type = np.int64
    ) -> None:
        """Check an array field, and store it as `dtype`."""
        values = require_integers(name, getattr(self, field), (count,), low, high, dtype)
        object.__setattr__(self, field, values)

    @classmethod
    def from_rules(cls, rules: Sequence[Rule]) -> Self:
        """A Boolean network. Its Glass constants halve each gap in a step, and switch half way."""
        require_range("the number of genes", len(rules), 1, MAX_GENES)
        for gene, (regulators, table) in enumerate(rules):
            if np.size(table) != (1 << np.size(regulators)):
                raise InputError(
                    f"gene {gene} has {np.size(regulators)} regulators, so its truth table needs "
                    f"{1 << np.size(regulators)} entries, not {np.size(table)}"
                )
        half = np.full(len(rules), HALF_LEVEL)
        return cls(
            np.array([np.size(regulators) for regulators, _ in rules]),
            np.array([gene for regulators, _ in rules for gene in np.ravel(regulators)]),
            np.concatenate([np.ravel(table) for _, table in rules]),
            half,
            half,
        )

    @property
    def genes(self) -> int:
        return len(self.arities)

    @property
    def gene_mask(self) -> int:
        """The bits of a random number that can name a gene."""
        return (1 << (self.genes - 1).bit_length()) - 1

    @cached_property
    def regulator_starts(self) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(self.arities)])

    @cached_property
    def table_starts(self) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(1 << self.arities)])

    def rule(self, gene: int) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        return (
            self.regulators[slice(*self.regulator_starts[gene : gene + 2])],
            self.tables[slice(*self.table_starts[gene : gene + 2])],
        )

    def following(self, states: NDArray[Any]) -> NDArray[np.uint8]:
        """What the rules give for each state of 0s and 1s on the last axis."""
        # Each regulator is one bit of its gene's table entry. Differences of a running sum add
        # those bits up for every gene at once, even one with no regulators.
        ends = self.regulator_starts[1:]
        places = np.repeat(ends - 1, self.arities) - np.arange(len(self.regulators))
        sums = np.zeros((*states.shape[:-1], len(places) + 1), np.int64)
        np.cumsum(states[..., self.regulators] << places, axis=-1, out=sums[..., 1:])
        entries = np.diff(sums[..., self.regulator_starts], axis=-1)
        return self.tables[self.table_starts[:-1] + entries]

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int64]:
        """Levels for the Glass form. A Boolean gene starts on where its value is not 0."""
        shape = (*starts.shape[:1], self.genes)
        return require_integers("starting states", starts, shape, 0, FULL_LEVEL)
