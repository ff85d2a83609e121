"""Tours on the permutation array: its network, temperatures and effort."""

from dataclasses import dataclass
from typing import Self

from hwhop.problems.task import Task
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.effort import Effort, shared_out
from hwhop.problems.tsp.nearness import nearness
from hwhop.problems.tsp.problem import TspAnswer, TspProblem
from hwhop.problems.tsp.scaling import scaled
from hwhop.spec.annealing import COUNT_BITS, SWEEP_BITS
from hwhop.spec.errors import require_range
from hwhop.spec.job import Job
from hwhop.spec.permutation import PermutationNetwork, PermutationSettings

# From a search over some forty mixed instances. Temperatures are shares of `Nearness`'s sizes.
_HOT, _HOT_ONE_WAY, _HOT_FOR_MOATS, _COLD = 0.48, 0.7, 0.3, 0.11
_SHORTEST_ANNEAL = 512
_ANNEALS_IN_A_RUN = 64
"""Restarting from the best tour gains little after this many, and a new run gains more."""
_PROPOSALS = 300_000_000


def anneal_sweeps(count: int) -> int:
    """A restart must get all of a tour right at once, so long tours do better to cool slowly."""
    return round(_SHORTEST_ANNEAL * max(count / 100, 1) ** 2.5)


def run_sweeps(count: int) -> int:
    """The length of run that makes the best use of much time."""
    return _ANNEALS_IN_A_RUN * anneal_sweeps(count)


def usual_effort(count: int, symmetric: bool) -> Effort:
    """The work peaks at 100 cities, the most at which it all but assures the optimum."""
    size = count / 100
    share = size ** (3 if symmetric else 2) if size < 1 else max(1 / size, 0.5)
    sweeps = max(share * _PROPOSALS / count, 16 * _SHORTEST_ANNEAL)
    return shared_out(sweeps, run_sweeps(count), together=2)


@dataclass(frozen=True)
class Annealing:
    """All that depends on the cities alone. It takes seconds for thousands of them."""

    problem: TspProblem
    network: PermutationNetwork
    hot: float
    cold: float
    note: str

    @classmethod
    def of(cls, cities: Cities, weight_bits: int | None = None) -> Self:
        whole = scaled(cities.distances, weight_bits)
        sizes = nearness(whole.distances, whole.closed)
        network = PermutationNetwork(whole.distances, sizes.near, whole.weight_bits)
        hot = (_HOT if network.symmetric else _HOT_ONE_WAY) * sizes.wide_choice
        hot = min(max(hot, _HOT_FOR_MOATS * sizes.moat), 2**whole.weight_bits)
        cold = min(_COLD * sizes.close_choice, hot)
        return cls(TspProblem.of(cities), network, hot, cold, str(whole))

    def task(
        self, *, seed: int = 0, runs: int | None = None, sweeps: int | None = None
    ) -> Task[TspAnswer]:
        """`sweeps` are those of a whole run, which are shared among its anneals."""
        count = self.network.cities
        usual = usual_effort(count, self.network.symmetric)
        sweeps = usual.sweeps if sweeps is None else sweeps
        require_range("the number of sweeps", sweeps, 0, 2 ** (SWEEP_BITS - 1))
        restarts = min(max(sweeps // anneal_sweeps(count), 1), 2**COUNT_BITS - 1)
        settings = PermutationSettings(
            seed=seed, runs=usual.runs if runs is None else runs, restarts=restarts
        ).annealed(self.hot, self.cold, sweeps // restarts)
        return Task(Job(self.network, settings), self.problem, (self.note,))
