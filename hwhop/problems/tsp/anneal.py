"""Tours on the bipolar array: the classic network of N² neurons, annealed."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hwhop.problems.permutations import kronecker
from hwhop.problems.task import Task
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.costs import leg_costs
from hwhop.problems.tsp.problem import TspAnswer, TspProblem
from hwhop.spec.bipolar.quantise import DEFAULT_WEIGHT_BITS, quantise
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from hwhop.spec.network import Network

MAX_TOUR = 128
USUAL_PENALTY = 2.5
BATCH = 64
"""The model makes this many runs in about the time of a few."""

# In units of the reward for visiting a city; found by a search over a dozen mixed instances. A
# tour changes only through states that break a constraint, so those cost as little as they can.
_TWO_VISITS = 0.8  # One city at two positions.
_TWO_CITIES = 0.82  # Two cities at one position.
_DISCOUNT = 0.18  # Taken off every leg.
_DEAREST = 1.2  # The most that a leg costs, before the discount.
_LINGERING = -0.13  # A leg from a city to itself.
# The band in which tours take shape. The array keeps the best state, so it need not cool further.
_TEMPERATURES = (0.102, 0.07)
_UPDATES_IN_A_RUN, _UPDATES_IN_A_JOB = 4 * 10**7, 4 * 10**9


def require_solvable(count: int) -> None:
    if count > MAX_TOUR:
        raise InputError(
            f"{count:,} cities would need {count**2:,} neurons, and the limit is {MAX_TOUR} cities "
            "(tours are good up to about 30); use --method permutation"
        )


def tsp_network(cities: Cities, penalty: float = USUAL_PENALTY) -> Network:
    """E = −Σ x + _TWO_VISITS Σ x_ia x_ib + _TWO_CITIES Σ x_ia x_ja + Σ cost_ij x_ia x_j,a+1.

    `penalty` is the reward for visiting a city, in units of the dearest leg that a tour needs.
    """
    count = len(cities)
    require_solvable(count)
    if not 0 < penalty < math.inf:
        raise InputError(f"the penalty must be a number above zero, not {penalty!r}")
    # The discount fades as the penalty grows, until only the constraints are left.
    fade = min(USUAL_PENALTY / penalty, 1)
    costs = np.minimum(leg_costs(cities.distances) / penalty, _DEAREST) - fade * _DISCOUNT
    np.fill_diagonal(costs, fade * _LINGERING)
    same = np.eye(count)
    # With one or two cities there is nothing to choose, and no ring of positions.
    following = np.roll(same, 1, axis=1) if count > 2 else np.zeros_like(same)
    legs = kronecker(costs, following)
    clashes = kronecker(_TWO_VISITS * same, 1 - same) + kronecker(1 - same, _TWO_CITIES * same)
    return Network(-(clashes + legs + legs.T), np.ones(count**2), "binary")


def effort(count: int) -> tuple[int, int]:
    """The usual runs and sweeps. They grow with the cities until a job takes a few seconds."""
    neurons = count**2
    sweeps = min(max(40 * neurons, 1024), _UPDATES_IN_A_RUN // neurons)
    runs = min(count**3 // 12, _UPDATES_IN_A_JOB // (sweeps * neurons))
    return max(runs // BATCH, 1) * BATCH, sweeps


def tsp_task(
    cities: Cities | ArrayLike,
    *,
    penalty: float = USUAL_PENALTY,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int | None = None,
    sweeps: int | None = None,
) -> Task[TspAnswer]:
    """`cities` may also be rows of coordinates or a matrix of distances."""
    cities = cities if isinstance(cities, Cities) else Cities.from_array(cities)
    network, loss = quantise(tsp_network(cities, penalty), weight_bits)
    usual_runs, usual_sweeps = effort(len(cities))
    hot, cold = (temperature / (2 * network.scale) for temperature in _TEMPERATURES)
    settings = BipolarSettings(seed=seed, runs=usual_runs if runs is None else runs).cooled(
        hot, cold, usual_sweeps if sweeps is None else sweeps
    )
    return Task(Job(network, settings), TspProblem.of(cities), (str(loss),))
