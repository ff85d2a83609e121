"""How the sparse array is run."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hwhop.spec.annealing import (
    COUNT_BITS,
    MAX_SWEEPS,
    CoolingSettings,
    check_anneal,
    cooling_factor,
)
from hwhop.spec.checks import require_switch
from hwhop.spec.errors import require_range
from hwhop.spec.job import Job, Results
from hwhop.spec.layout import ceil_div
from hwhop.spec.noise import run_seeds
from hwhop.spec.sparse.network import SparseNetwork
from hwhop.spec.sparse.noise import (
    COOLING_BITS,
    REST_BITS,
    TEMPERATURE_BITS,
    next_temperature,
    temperature_code,
    temperature_value,
)

TEMPERATURE_STEPS = 256
_LEAST_STEP = 8


@dataclass(frozen=True, kw_only=True)
class SparseSettings(CoolingSettings):
    """`sweeps` noisy sweeps, `hold` at each temperature, then up to `settle` with no noise.

    `temperature` is a `temperature_code`; each step multiplies it by `cooling` / 65,536. In a
    noisy sweep a neuron rests, whatever its field, at `laziness` of 16 visits.
    With `best_only`, every state is left as zeros but that of the first run of least energy.
    With `counted`, the model also reports each run's `sweeps` and `flips`; hardware cannot.
    """

    _least_steps = TEMPERATURE_STEPS
    _brief_sweeps = 16

    laziness: int = 0
    best_only: bool = False
    counted: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("the number of sweeps", self.sweeps, 0, MAX_SWEEPS)
        require_range("sweeps per temperature", self.hold, 1, MAX_SWEEPS)
        require_range("the temperature code", self.temperature, 0, 2**TEMPERATURE_BITS - 1)
        require_range("the cooling factor", self.cooling, 0, 2**COOLING_BITS - 1)
        require_range("the limit on settling sweeps", self.settle, 0, 2**COUNT_BITS - 1)
        require_range("the laziness", self.laziness, 0, 2**REST_BITS - 1)
        require_switch("best_only", self.best_only)
        require_switch("counted", self.counted)

    @property
    def key(self) -> int:
        """The key of the random start. Each noisy sweep takes the next, by `spec.noise.advance`."""
        return int(run_seeds(self.seed, 0, 1)[0])

    def annealed(
        self, hot: float, cold: float, sweeps: int, steps: int = TEMPERATURE_STEPS
    ) -> Self:
        """These settings, cooling from `hot` to `cold` over `sweeps`. The two may be equal.

        Temperatures are in units of the integer field: a flip against a field h is taken with
        probability exp(−|h| / T). It costs 2|h| of energy, so β = 1 / 2T.
        """
        check_anneal(hot, cold, sweeps, hottest=temperature_value(2**TEMPERATURE_BITS))
        first, last = temperature_code(hot), temperature_code(cold)
        # Steps of only a few units, of the factor or of the code, would be bent by rounding.
        units = math.log(hot / cold) * min(max(last, 1), 2**COOLING_BITS)
        steps = 1 + math.ceil(min(units / _LEAST_STEP, steps - 1))
        hold = max(ceil_div(sweeps, steps), 1)
        cooling = cooling_factor(hot, cold, ceil_div(sweeps, hold), COOLING_BITS)
        return replace(self, sweeps=sweeps, hold=hold, temperature=first, cooling=cooling)

    def temperatures(self) -> list[float]:
        """The temperature of each step, as the array really uses it."""
        values, code = [], self.temperature
        for _ in range(ceil_div(self.sweeps, self.hold)):
            values.append(temperature_value(code))
            code = next_temperature(code, self.cooling)
        return values

    def reported(self, results: Results) -> Results:
        """What is kept of the results of a whole job."""
        if not self.best_only:
            return results
        states, best = np.zeros(results["state"].shape, np.int8), results["energy"].argmin()
        states[best] = results["state"][best]
        return replace(results, columns=results.columns | {"state": states})


SparseJob = Job[SparseNetwork, SparseSettings]
