"""A graph of 2:1 multiplexers, and a quick count of the LUTs that cover it.

A literal is twice a node's number, plus one if inverted. Node 0 is the constant 0.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import product

FALSE, TRUE = 0, 1


class Gates:
    """Methods take and return literals. Constants are folded, and equal gates are shared."""

    def __init__(self) -> None:
        self._inputs: list[tuple[int, ...]] = [()]
        self._known: dict[tuple[int, int, int], int] = {}

    def source(self) -> int:
        """A new signal that no LUT drives."""
        self._inputs.append(())
        return 2 * len(self._inputs) - 2

    def is_gate(self, literal: int) -> bool:
        return bool(self._inputs[literal >> 1])

    def mux(self, select: int, high: int, low: int) -> int:
        """`high` if `select`, and else `low`."""
        if select & 1:
            select, high, low = select ^ 1, low, high
        # An input that is the select itself, or its inverse, is a constant where it is chosen.
        if high >> 1 == select >> 1:
            high = int(high == select)
        if low >> 1 == select >> 1:
            low = int(low != select)
        if select == FALSE or high == low:
            return low
        if high <= TRUE and low <= TRUE:  # The result is the select or its inverse.
            return select ^ low
        # A gate and its inverse share a node: the one whose `low` is not inverted.
        inverted = low & 1
        key = (select, high ^ inverted, low ^ inverted)
        if key not in self._known:
            self._known[key] = 2 * len(self._inputs)
            self._inputs.append(tuple({literal >> 1 for literal in key} - {0}))
        return self._known[key] ^ inverted

    def both(self, a: int, b: int) -> int:
        return self.mux(min(a, b), max(a, b), FALSE)

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: int, b: int) -> int:
        return self.mux(min(a, b), max(a, b) ^ 1, max(a, b))

    def any(self, literals: Iterable[int]) -> int:
        return self._tree(sorted(set(literals) - {FALSE}), self.either)

    def parity(self, literals: Iterable[int]) -> int:
        return self._tree(list(literals), self.differ)

    @staticmethod
    def _tree(level: list[int], join: Callable[[int, int], int]) -> int:
        while len(level) > 1:
            unpaired = level[-1:] if len(level) % 2 else []
            level = [*map(join, level[::2], level[1::2]), *unpaired]
        return level[0] if level else FALSE

    def cover(self, outputs: Sequence[int], lut_inputs: int) -> Counter[int]:
        """Covers the gates with LUTs, and returns how often each node that remains is read.

        Each gate among those nodes is a LUT. A gate takes the cut of least area flow, as in ABC's
        mapper but with one cut kept.
        """
        readers = Counter(literal >> 1 for literal in outputs)
        for node in range(len(self._inputs) - 1, 0, -1):
            if readers[node]:
                readers.update(self._inputs[node])
        flow = [0.0] * len(self._inputs)
        cuts: dict[int, frozenset[int]] = {}
        for node, inputs in enumerate(self._inputs):
            if not inputs or not readers[node]:
                continue
            # Each input is either a leaf of the cut, or is absorbed and brings its own leaves.
            ways = [[(n,), cuts[n]] if n in cuts else [(n,)] for n in inputs]
            merged = (frozenset().union(*parts) for parts in product(*ways))
            area, _, cuts[node] = min(
                (sum(flow[leaf] for leaf in cut), len(cut), cut)
                for cut in merged
                if len(cut) <= lut_inputs
            )
            flow[node] = (1 + area) / readers[node]
        used = Counter(literal >> 1 for literal in outputs)
        for node in reversed(cuts):
            if used[node]:
                used.update(cuts[node])
        return +used  # without the counts of zero
