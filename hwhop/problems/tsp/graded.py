"""The travelling salesman on the graded array, with the neurons of `TspProblem`."""

import math
from typing import Literal, get_args

import numpy as np

from hwhop.problems.permutations import exclusion_weights
from hwhop.problems.task import Task
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.costs import leg_costs
from hwhop.problems.tsp.problem import TspAnswer, TspProblem
from hwhop.spec.errors import require_choice
from hwhop.spec.graded.network import require_size
from hwhop.spec.graded.quantise import DEFAULT_WEIGHT_BITS, RealNetwork, quantise
from hwhop.spec.graded.schedule import gain_range, scheduled, spectrum
from hwhop.spec.job import Job

Energy = Literal["penalty", "hopfield-tank"]
ENERGIES: tuple[Energy, ...] = get_args(Energy)

# Costs are in units of the penalty for two neurons in one row or column.
_COST = 0.19
_DEAREST_LEG = 0.48
"""Under a half, so that visiting a city always costs less than leaving it out."""
_COUNT_PENALTY = 0.4
"""Hopfield and Tank's C / A, 200 / 500."""
_SOFTNESS = 1.7
"""The self-weight s. At 0, neurons saturate before the distances count; at 2, some never do."""

# In units of the gain at which the state with every output at 1 / N turns unstable. Starting well
# above it, from scattered potentials, makes the runs differ.
_GAINS = (2.6, 20)
_SPREAD = 2
_DURATION = 16
"""Steps for each city and each unit of the least eigenvalue, since that sets the step's size."""

_MOST_RUNS, _FEWEST_RUNS = 100, 4
_NEURON_UPDATES = 4 * 10**9
"""Between those numbers of runs, the default is what makes this much work."""


def tsp_network(cities: Cities, energy: str = ENERGIES[0]) -> RealNetwork:
    """E = constraints + Σ cost_ij x_ia x_j,a+1 + s/2 Σ x (x − 1), less a constant.

    The constraints of "penalty" are ½ Σ (Σx − 1)² over cities and positions, with x for x². Those
    of "hopfield-tank" are 1 for each pair in a row or a column, and C/2 (Σx − N − 1/C)².
    """
    require_choice("the energy function", energy, ENERGIES)
    count = len(cities)
    require_size(count**2)
    costs = np.minimum(_COST * leg_costs(cities.distances), _DEAREST_LEG)
    np.fill_diagonal(costs, 0)
    legs = np.kron(costs, np.roll(np.eye(count), 1, axis=1))
    weights = -(exclusion_weights(count) + legs + legs.T + _SOFTNESS * np.eye(count**2))
    counting = _COUNT_PENALTY if energy == "hopfield-tank" else 0
    bias = 1 + _SOFTNESS / 2 + counting * count
    return RealNetwork(weights - counting, np.full(count**2, bias), "binary")


def graded_tsp_task(
    cities: Cities,
    real: RealNetwork,
    *,
    gain: float | tuple[float, float] | None = None,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int | None = None,
    sweeps: int | None = None,
) -> Task[TspAnswer]:
    """`real` is the cities' `tsp_network`, and `sweeps` counts Euler steps."""
    network, loss = quantise(real, weight_bits)
    share = 1 / max(len(cities), 2)
    least, greatest = spectrum(network)
    if gain is None:
        critical = 1 / (max(greatest, 2 - _SOFTNESS) * 2 * share * (1 - share))
        gain = critical * _GAINS[0], critical * _GAINS[1]
    steps = _DURATION * max(len(cities), 10) * math.ceil(max(-least, 24))
    if runs is None:
        runs = min(max(_NEURON_UPDATES // (steps * network.neurons), _FEWEST_RUNS), _MOST_RUNS)
    settings = scheduled(
        network,
        gain_range(gain),
        steps if sweeps is None else sweeps,
        centre=float(np.arctanh(2 * share - 1)),
        spread=_SPREAD,
        seed=seed,
        runs=runs,
    )
    return Task(Job(network, settings), TspProblem.of(cities), (str(loss),))
