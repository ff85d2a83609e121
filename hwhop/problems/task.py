"""A task is a job together with the problem that turns its results into an answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

from hwhop.problems.answer import Solution
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.quantise import Loss, quantise
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network

SolutionT = TypeVar("SolutionT", bound=Solution, covariant=True)


class Score(NamedTuple):
    """What is measured, and its value in the user's units: None if no run gave an answer."""

    measure: str
    value: float | None
    sense: int
    """+1 if more is better, else −1."""


class Problem(ABC, Generic[SolutionT]):
    """What is needed to decode results. Subclasses are frozen dataclasses, stored with the job.

    `name` is its key in its folder's `STORED`. Fields hold arrays, numbers, text, None, or tuples
    of numbers or text, and are validated, since a file can hold anything.
    """

    name: ClassVar[str]

    @abstractmethod
    def answer(self, job: AnyJob, results: Results) -> SolutionT: ...

    def score(self, job: AnyJob, results: Results) -> Score:
        """How good the results are, by which `explore` compares numbers of weight bits."""
        if (network := job.network).kind in ("bipolar", "sparse"):
            least = int(network.energy(results["state"]).min())
            return Score("energy", network.scale * least + network.offset, -1)
        return Score("answered", 1.0 if self.answer(job, results).ok else None, 1)

    def real_network(self) -> Network | None:
        """The weights before rounding, as they are by default, if the problem can make them."""
        return None

    def rounded(self, network: Network, weight_bits: int) -> tuple[BipolarNetwork, Loss]:
        """`network` in fixed point, in the way that suits this problem."""
        return quantise(network, weight_bits)


@dataclass(frozen=True, eq=False)
class Task(Generic[SolutionT]):
    """What a `.hwhop` file holds. `notes` tell the user of things such as quantising losses."""

    job: AnyJob
    problem: Problem[SolutionT]
    notes: tuple[str, ...] = ()
