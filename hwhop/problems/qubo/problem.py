"""Quadratic unconstrained binary optimisation: the least, or greatest, xᵀQx for bits x."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.lists.entries import Names
from hwhop.problems.ising.names import listed, name_line, require_one_each
from hwhop.problems.ising.problem import QuadraticAnswer, QuadraticProblem, coefficients
from hwhop.spec.checks import require_switch
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network, is_sparse


class QuboAnswer(QuadraticAnswer):
    value: float
    mean_value: float
    variables: list[Hashable]
    """In the order of `state`. Only if the input names its variables, as is `ones`."""
    ones: list[Hashable]
    """The variables that are 1."""


@dataclass(frozen=True, eq=False)
class QuboProblem(QuadraticProblem[QuboAnswer]):
    """`matrix` is Q. Every entry counts once, so it may be triangular, symmetric or neither.

    The value is xᵀQx + `offset`.
    """

    name: ClassVar[str] = "qubo"
    value_name: ClassVar[str] = "value"
    answer_class: ClassVar[type[QuboAnswer]] = QuboAnswer

    maximize: bool = False
    names: Names = ()
    offset: float = 0.0

    def __post_init__(self) -> None:
        require_switch("maximize", self.maximize)
        object.__setattr__(self, "matrix", coefficients(self.matrix, "a QUBO"))
        require_one_each(self.names, self.matrix.shape[0])
        if not math.isfinite(self.offset):
            raise InputError(f"a QUBO's offset must be finite, not {self.offset}")

    @property
    def sense(self) -> int:
        return 1 if self.maximize else -1

    def network(self) -> Network:
        """E is xᵀQx, or its negative when maximising."""
        weights = self.sense * (self.matrix + self.matrix.T)
        if is_sparse(weights):
            rows = np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))
            weights.data[rows == weights.indices] = 0
            weights.eliminate_zeros()
        else:
            np.fill_diagonal(weights, 0)
        return Network(weights, self.sense * self.matrix.diagonal(), "binary")

    def values(self, bits: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(((self.matrix @ bits) * bits).sum(axis=0) + self.offset)

    def answer(self, job: AnyJob, results: Results) -> QuboAnswer:
        answer = super().answer(job, results)
        if not len(self.names):
            return answer
        ones = listed(self.names, answer.state > 0)
        return replace(
            answer,
            values=answer.values | {"variables": listed(self.names), "ones": ones},
            text=answer.text + name_line("set", ones),
        )

    def decode(self, state: NDArray[np.int8]) -> NDArray[np.int8]:
        return (state > 0).astype(np.int8)

    def summary(self, value: float, on: int) -> str:
        aim = "maximising" if self.maximize else "minimising"
        return f"value {value:.15g} ({aim}), with {on:,} of {self.matrix.shape[0]:,} bits set"
