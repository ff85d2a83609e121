"""Formulas in conjunctive normal form, and their rewriting as clauses of up to three literals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.checks import require_integers
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.logic.network import MAX_NEURONS
from hwhop.spec.logic.rows import ORDER

MAX_CLAUSES = 1 << 20
Integers = NDArray[np.int64]


class ShortClauses(NamedTuple):
    """Rows of three literals, in rising order of their atoms, after any zeros.

    Auxiliary neurons follow the atoms. Each stands for the disjunction of its two `meanings`.
    """

    literals: Integers
    neurons: int
    meanings: Integers


@dataclass(frozen=True, eq=False)
class Formula:
    """Clause c has `sizes[c]` of the `literals`, which run on from clause to clause.

    As in DIMACS, literal a is atom a, counted from 1, and −a its negation.
    Without `names`, atoms go by their numbers.
    """

    atoms: int
    literals: Integers
    sizes: Integers
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_range("the number of atoms", self.atoms, 1, MAX_NEURONS)
        require_range("the number of clauses", count := np.size(self.sizes), 0, MAX_CLAUSES)
        sizes = require_integers("clause sizes", self.sizes, (count,), 0, 2**31)
        shape = (int(sizes.sum()),)
        literals = require_integers("literals", self.literals, shape, -self.atoms, self.atoms)
        if not literals.all():
            raise InputError("0 is not a literal; count atoms from 1")
        if self.names and (len(self.names) != self.atoms or set(map(type, self.names)) != {str}):
            raise InputError(f"{self.atoms} atoms need {self.atoms} names, each of them text")
        object.__setattr__(self, "sizes", sizes)
        object.__setattr__(self, "literals", literals)

    @classmethod
    def from_clauses(
        cls, clauses: Iterable[Sequence[int]], atoms: int | None = None, names: Sequence[str] = ()
    ) -> Self:
        try:
            rows = [list(clause) for clause in clauses]
            literals = np.array([literal for row in rows for literal in row])
            atoms = atoms or len(names) or int(np.abs(literals).max(initial=0))
        except (TypeError, ValueError, OverflowError):
            raise InputError("give clauses as lists of literals, such as [[1, -2], [2]]") from None
        return cls(atoms, literals, np.array([len(row) for row in rows]), tuple(names))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self.names or tuple(map(str, range(1, self.atoms + 1)))

    @cached_property
    def _owners(self) -> Integers:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def true_literals(self, state: ArrayLike) -> Integers:
        """How many hold in each clause. An atom is true where `state` is positive."""
        true = (np.asarray(state)[np.abs(self.literals) - 1] > 0) == (self.literals > 0)
        return np.bincount(self._owners[true], minlength=len(self.sizes))

    def violated(self, state: ArrayLike) -> NDArray[np.bool_]:
        return np.asarray(self.true_literals(state) == 0)

    def clause_text(self, index: int) -> str:
        """As a rule if atoms have names, and else as in DIMACS."""
        literals = self.literals[self._owners == index].tolist()
        if not self.names:
            return " ".join(map(str, [*literals, 0]))
        head = "; ".join(self.names[atom - 1] for atom in literals if atom > 0)
        body = ", ".join(self.names[-atom - 1] for atom in literals if atom < 0)
        return f"{head} <- {body}.".strip() if body or not head else f"{head}."

    @cached_property
    def short(self) -> ShortClauses:
        """With its auxiliary neurons at their best, this fails as many clauses as the formula.

        Clauses that are empty, or that hold an atom and its negation, depend on no neuron and are
        left out.
        """
        clauses, literals = self._deciding_literals()
        _, owners, sizes = np.unique(clauses, return_inverse=True, return_counts=True)
        ends = np.cumsum(sizes)
        neurons = self.atoms + int(np.maximum(sizes - ORDER, 0).sum())
        if neurons > MAX_NEURONS:
            raise InputError(
                f"with auxiliaries for its long clauses, this needs {neurons:,} neurons, and the "
                f"limit is {MAX_NEURONS:,}; use a smaller formula"
            )

        rows = np.zeros((len(sizes), ORDER), np.int64)
        places = np.arange(len(literals)) - ends[owners] + ORDER  # A row is filled from its end.
        rows[owners[places >= 0], places[places >= 0]] = literals[places >= 0]
        meanings: list[list[int]] = []
        for clause in np.flatnonzero(sizes > ORDER):
            # Pairs are replaced as they queue, which makes a tree: a chain would relax slowly.
            queue = literals[ends[clause] - sizes[clause] : ends[clause]].tolist()
            for at in range(0, 2 * (sizes[clause] - ORDER), 2):
                meanings.append(queue[at : at + 2])
                queue.append(self.atoms + len(meanings))
            rows[clause] = queue[-ORDER:]
        pairs = np.array(meanings, np.int64).reshape(-1, 2)
        definitions = np.column_stack([pairs, -np.arange(self.atoms + 1, neurons + 1)])
        return ShortClauses(np.concatenate([rows, definitions]), neurons, pairs)

    def _deciding_literals(self) -> tuple[Integers, Integers]:
        """Clauses and their literals, sorted and without repeats. Always true clauses are gone."""
        # One number holds the clause, the atom and the sign, so that one sort orders all three.
        keys = np.unique((self._owners << 32) + 2 * np.abs(self.literals) + (self.literals < 0))
        clauses, atoms, negated = keys >> 32, (keys & (2**32 - 1)) >> 1, keys & 1
        always_true = clauses[1:][np.diff(keys >> 1) == 0]  # Two keys differ only in the sign.
        kept = ~np.isin(clauses, always_true)
        return clauses[kept], np.where(negated, -atoms, atoms)[kept]
