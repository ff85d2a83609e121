"""Quadratic unconstrained binary optimisation: the least, or greatest, xᵀQx for bits x."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.ising.problem import QuadraticAnswer, QuadraticProblem, coefficients
from hwhop.spec.errors import require_choice
from hwhop.spec.network import Network, is_sparse


class QuboAnswer(QuadraticAnswer):
    value: float
    mean_value: float


@dataclass(frozen=True, eq=False)
class QuboProblem(QuadraticProblem[QuboAnswer]):
    """`matrix` is Q. Every entry counts once, so it may be triangular, symmetric or neither."""

    name: ClassVar[str] = "qubo"
    value_name: ClassVar[str] = "value"
    answer_class: ClassVar[type[QuboAnswer]] = QuboAnswer

    maximize: bool = False

    def __post_init__(self) -> None:
        require_choice("maximize", str(self.maximize), ("True", "False"))
        object.__setattr__(self, "matrix", coefficients(self.matrix, "a QUBO"))

    @property
    def sense(self) -> int:
        return 1 if self.maximize else -1

    def network(self) -> Network:
        """E is the value, or its negative when maximising."""
        weights = self.sense * (self.matrix + self.matrix.T)
        if is_sparse(weights):
            rows = np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))
            weights.data[rows == weights.indices] = 0
            weights.eliminate_zeros()
        else:
            np.fill_diagonal(weights, 0)
        return Network(weights, self.sense * self.matrix.diagonal(), "binary")

    def values(self, bits: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(((self.matrix @ bits) * bits).sum(axis=0))

    def decode(self, state: NDArray[np.int8]) -> NDArray[np.int8]:
        return (state > 0).astype(np.int8)

    def summary(self, value: float, on: int) -> str:
        aim = "maximising" if self.maximize else "minimising"
        return f"value {value:.12g} ({aim}), with {on:,} of {self.matrix.shape[0]:,} bits set"
