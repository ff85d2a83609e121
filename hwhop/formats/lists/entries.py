"""Pairs of nodes with values, and the matrices that they stand for."""

import logging
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.spec.errors import InputError
from hwhop.spec.network import Matrix, differ_by_rounding

log = logging.getLogger("hwhop")

MAX_VARIABLES = 2_000_000
MAX_TERMS = 8_000_000
MAX_COEFFICIENT = 1e100

Integers = NDArray[np.int64]
Names = tuple[Hashable, ...] | Integers
"""What the input calls each node; empty if it only counts them."""


@dataclass(frozen=True, eq=False)
class Entries:
    """Nodes are the input's ids until `counted` or `numbered` sets `size`, and then count from 0.

    Nodes with names count from 0 from the start.
    `line` gives an entry's line in the file. `directed` is None where the input does not say.
    """

    path: PathArgument
    firsts: Integers
    seconds: Integers
    values: NDArray[np.float64]
    line: Callable[[int], int] | None = None
    weighted: bool = True
    directed: bool | None = None
    size: int = 0
    names: Names = ()
    base: int = 0

    def __post_init__(self) -> None:
        if self.size > MAX_VARIABLES:
            raise self.error(f"this has more than {MAX_VARIABLES:,} nodes; use a smaller problem")

    def __len__(self) -> int:
        return len(self.values)

    @property
    def named(self) -> bool:
        """Whether the nodes have names such as "Bonn", and not ids."""
        return isinstance(self.names, tuple) and bool(self.names)

    def error(self, message: str, entry: Any = None) -> InputError:
        line = self.line(int(entry)) if self.line and entry is not None else None
        return InputError(message, self.path, line)

    def label(self, node: Any) -> str:
        name = self.names[node] if len(self.names) else node + self.base
        return repr(name[:40]) if isinstance(name, str) else str(name)

    def pair(self, entry: Any) -> str:
        return f"{self.label(self.firsts[entry])}, {self.label(self.seconds[entry])}"

    def only(self, kept: NDArray[np.intp]) -> Self:
        """The entries at these places, which keep their lines."""
        line = self.line
        return replace(
            self,
            firsts=self.firsts[kept],
            seconds=self.seconds[kept],
            values=self.values[kept],
            line=line and (lambda entry: line(int(kept[entry]))),
        )

    def counted(self, size: int, base: int) -> Self:
        """For a file that announces `size` nodes, numbered from `base`."""
        low, high = np.minimum(self.firsts, self.seconds), np.maximum(self.firsts, self.seconds)
        if (outside := np.flatnonzero((low < base) | (high >= base + size))).size:
            at = outside[0]
            raise self.error(
                f"index {low[at] if low[at] < base else high[at]} is out of range; "
                f"in this file they run from {base} to {base + size - 1:,}",
                at,
            )
        return replace(
            self, firsts=self.firsts - base, seconds=self.seconds - base, size=size, base=base
        )

    def numbered(self, *, warn: bool = False) -> Self:
        """For a list without counts: a node for each of 0 ... N or 1 ... N, if its ids fill half.

        Sparser ids get one node each, in rising order.
        """
        if self.size:
            return self
        ids, places = np.unique(np.append(self.firsts, self.seconds), return_inverse=True)
        base = 0 if ids[0] == 0 else 1
        last = int(ids[-1])
        span = last + 1 - base
        tell = log.warning if warn else log.info
        if ids[0] >= 0 and span <= min(2 * len(ids), MAX_VARIABLES):
            idle = span - len(ids)
            unused = f", of which {idle:,} occur in no pair" if idle else ""
            tell(f"{self.path} gives no counts: its nodes were taken as {base} to {last:,}{unused}")
            return replace(self.counted(span, base), names=np.arange(base, last + 1))
        tell(f"{self.path} gives no counts: its nodes are the {len(ids):,} ids, in rising order")
        firsts, seconds = np.split(places, 2)
        return replace(self, firsts=firsts, seconds=seconds, size=len(ids), names=ids)

    def repeats(self, *, either_order: bool) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The places of the entries that repeat a pair, and of the previous entry of each pair."""
        firsts, seconds = self.firsts, self.seconds
        if either_order:
            firsts, seconds = np.minimum(firsts, seconds), np.maximum(firsts, seconds)
        keys = firsts * self.size + seconds
        order = np.argsort(keys, kind="stable")
        again = np.flatnonzero(np.diff(keys[order]) == 0)
        return order[again + 1], order[again]

    def refuse_repeats(self, later: NDArray[np.intp], earlier: NDArray[np.intp]) -> None:
        if later.size:
            at = later.argmin()
            where = f" of line {self.line(int(earlier[at]))}" if self.line else ""
            raise self.error(
                f"the pair {self.pair(later[at])} is a duplicate{where}; "
                "list it once, with its whole weight",
                later[at],
            )

    def undirected(self, *, any_repeats: bool = False) -> Self:
        """Each edge once. An edge that is listed again must have the same value.

        Either every edge is listed both ways or none is, unless `any_repeats` is set.
        """
        later, earlier = self.repeats(either_order=True)
        if not later.size:
            return self
        one, other = self.values[later], self.values[earlier]
        unequal = (one != other) & ~differ_by_rounding(one, other, np.abs(one))
        self.refuse_repeats(later[unequal], earlier[unequal])
        if not any_repeats:
            self.refuse_repeats(*self.repeats(either_order=False))
            if 2 * len(later) < np.count_nonzero(self.firsts != self.seconds):
                self.refuse_repeats(later, earlier)
        log.info(f"{self.path}: edges that are listed both ways count once")
        return self.only(np.delete(np.arange(len(self)), later))

    def with_mirror_images(self, sign: int = 1) -> Self:
        """Each entry off the diagonal also on its other side, there times `sign`."""
        off = np.flatnonzero(self.firsts != self.seconds)
        both = self.only(np.append(np.arange(len(self)), off))
        both.firsts[len(self) :], both.seconds[len(self) :] = self.seconds[off], self.firsts[off]
        both.values[len(self) :] *= sign
        return both

    def matrix(self) -> Matrix:
        from scipy.sparse import csr_array

        huge = np.flatnonzero(~(np.abs(self.values) <= MAX_COEFFICIENT))  # NaN too.
        if huge.size:
            raise self.error(
                f"values must be finite and lie within ±{MAX_COEFFICIENT:g}, but that of "
                f"{self.pair(huge[0])} is {self.values[huge[0]]:g}; correct or scale it",
                huge[0],
            )
        places = self.firsts.astype(np.int32), self.seconds.astype(np.int32)
        matrix = csr_array((self.values, places), shape=(self.size, self.size))
        matrix.eliminate_zeros()
        return matrix
