"""Max-cut. A neuron's state is the side of its node."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.lists.entries import Names
from hwhop.problems.ising.names import listed, name_line, require_one_each
from hwhop.problems.ising.problem import QuadraticAnswer, QuadraticProblem, coefficients
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network, canonical, check_couplings, stored_values

_MOST_DRAWN = 32


class MaxcutAnswer(QuadraticAnswer):
    cut: float
    mean_cut: float
    nodes: list[Hashable]
    """In the order of `state`. Only if the input names its nodes, as is `sides`."""
    sides: list[list[Hashable]]
    """The nodes at −1, and those at +1."""


@dataclass(frozen=True, eq=False)
class MaxcutProblem(QuadraticProblem[MaxcutAnswer]):
    """`matrix` is symmetric, with the weight of each edge in both of its places."""

    name: ClassVar[str] = "maxcut"
    value_name: ClassVar[str] = "cut"
    answer_class: ClassVar[type[MaxcutAnswer]] = MaxcutAnswer

    names: Names = ()

    def __post_init__(self) -> None:
        matrix = coefficients(self.matrix, "a graph")
        check_couplings(matrix, np.zeros(matrix.shape[0]), rounding=True)
        require_one_each(self.names, matrix.shape[0])
        if (matrix != matrix.T).sum():
            matrix = canonical(matrix / 2 + matrix.T / 2, np.float64)
        object.__setattr__(self, "matrix", matrix)

    @property
    def sense(self) -> int:
        return 1

    @property
    def value_per_energy(self) -> float:
        return -0.5

    def network(self) -> Network:
        """The cut is (the weight of all edges − E) / 2."""
        return Network(-self.matrix)

    def values(self, bits: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(((self.matrix @ bits) * (1 - bits)).sum(axis=0))

    def answer(self, job: AnyJob, results: Results) -> MaxcutAnswer:
        answer = super().answer(job, results)
        if not len(self.names):
            return answer
        sides = [listed(self.names, answer.state == side) for side in (-1, 1)]
        return replace(
            answer,
            values=answer.values | {"nodes": listed(self.names), "sides": sides},
            text=answer.text + name_line("side 0", sides[0]) + name_line("side 1", sides[1]),
        )

    def draw(self, axes: Any, on: NDArray[np.bool_]) -> None:
        """A small graph with its sides facing each other, and the edges that are cut in colour."""
        if len(on) > _MOST_DRAWN:
            super().draw(axes, on)
            return
        # Each side's nodes are spread evenly over its own half of a circle.
        rank = np.where(on, on.cumsum(), (~on).cumsum())
        side_size = np.where(on, on.sum(), (~on).sum())
        angles = np.pi * (0.05 + 0.9 * (rank / (side_size + 1)))
        x = np.where(on, 1, -1) * (0.2 + np.sin(angles))
        y = np.cos(angles)
        for i, j in zip(*self.matrix.nonzero(), strict=True):
            if i < j:
                style = {"color": "C0", "alpha": 0.5} if on[i] != on[j] else {"color": "C3"}
                axes.plot(x[[i, j]], y[[i, j]], linewidth=0.8, **style)
        axes.scatter(x, y, 130, "white", edgecolors="black", zorder=3)
        labels = listed(self.names) or range(1, len(on) + 1)
        for label, *place in zip(labels, x, y, strict=True):
            axes.text(
                *place, str(label), ha="center", va="center_baseline", fontsize=7, parse_math=False
            )
        counting = "" if len(self.names) else "; nodes count from 1"
        axes.set_title(f"blue edges are cut{counting}", fontsize=9)

    def summary(self, value: float, on: int) -> str:
        nodes, edges = self.matrix.shape[0], np.count_nonzero(stored_values(self.matrix)) // 2
        return f"cut {value:.15g} between {on:,} and {nodes - on:,} nodes (edges in all: {edges:,})"
