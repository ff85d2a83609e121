"""A geometric cooling schedule in fixed point, for every array that anneals."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import Settings
from hwhop.spec.layout import ceil_div
from hwhop.spec.noise import PRODUCT_SHIFT, temperature_code, temperature_value

SWEEP_BITS = 32
COUNT_BITS = 16
MAX_SWEEPS = 2 ** (SWEEP_BITS - 1)
TEMPERATURE_STEPS = 32
_SLOWEST_COOLING = 2**PRODUCT_SHIFT - 1
_HOTTEST_CODE = 2**48 - 1
_HOTTEST = temperature_value(_HOTTEST_CODE + 1)


def check_anneal(hot: float, cold: float, sweeps: int, *, hottest: float) -> None:
    """`hottest` is the limit of the array's temperature register."""
    require_range("the number of sweeps", sweeps, 0, MAX_SWEEPS)
    if not 0 < cold <= hot < math.inf:
        raise InputError(f"temperatures must fall and stay above zero, not {hot} to {cold}")
    if hot > hottest:
        raise InputError(
            "the first temperature is far above every field of the network; lower it, "
            "or raise the first beta"
        )


def cooling_factor(hot: float, cold: float, steps: int, bits: int) -> int:
    """The ratio of successive temperatures, of which there are `steps`, as a fraction of 2^bits."""
    ratio = (cold / hot) ** (1 / max(steps - 1, 1))
    return min(round(ratio * 2**bits), 2**bits - 1)


@dataclass(frozen=True, kw_only=True)
class CoolingSettings(Settings, ABC):
    """What schedules share, whatever the arithmetic of their temperatures."""

    _least_steps: ClassVar[int]
    _brief_sweeps: ClassVar[int]

    sweeps: int = 0
    hold: int = 1
    temperature: int = 0
    cooling: int = 0
    settle: int = 1000

    @abstractmethod
    def annealed(self, hot: float, cold: float, sweeps: int, steps: int = ...) -> Self: ...

    @abstractmethod
    def temperatures(self) -> list[float]: ...

    def lasting(self, sweeps: int) -> Self:
        """The same fall in temperature over another number of sweeps."""
        if not (temperatures := [value for value in self.temperatures() if value]):
            return replace(self, sweeps=0, settle=sweeps)
        steps = max(len(temperatures), self._least_steps)
        return self.annealed(temperatures[0], temperatures[-1], sweeps, steps)

    def brief(self) -> Self:
        return self.lasting(self._brief_sweeps) if self.sweeps > self._brief_sweeps else self


@dataclass(frozen=True, kw_only=True)
class AnnealSettings(CoolingSettings):
    """`sweeps` noisy sweeps, `hold` at each temperature, then up to `settle` with no noise.

    `temperature` is a `temperature_code`; each step multiplies it by `cooling` / 4096.
    """

    _least_steps = TEMPERATURE_STEPS
    _brief_sweeps = 64

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("the number of sweeps", self.sweeps, 0, MAX_SWEEPS)
        require_range("sweeps per temperature", self.hold, 1, 2**COUNT_BITS - 1)
        require_range("the temperature code", self.temperature, 0, _HOTTEST_CODE)
        require_range("the cooling factor", self.cooling, 0, _SLOWEST_COOLING)
        require_range("the limit on settling sweeps", self.settle, 0, 2**COUNT_BITS - 1)

    def annealed(
        self, hot: float, cold: float, sweeps: int, steps: int = TEMPERATURE_STEPS
    ) -> Self:
        """These settings, cooling from `hot` to `cold`, and no further, over `sweeps`.

        Temperatures are in units of the integer field: a flip against a field h is taken with
        probability exp(−|h| / T). On the bipolar array it costs 2|h| of energy, so β = 1 / 2T.
        """
        check_anneal(hot, cold, sweeps, hottest=_HOTTEST)
        first_code, last_code = temperature_code(hot), temperature_code(cold)
        # Each step of cooling rounds down. With weights of a few bits, that would add up to much.
        settings = self.cooled(hot, cold, sweeps, min(steps, first_code - last_code + 1))

        def is_warm_enough(cooling: int) -> bool:
            reached = replace(settings, cooling=cooling).temperatures()[-1:]
            return all(temperature_code(temperature) >= last_code for temperature in reached)

        # The fastest cooling that does not end below `cold`.
        cooling = bisect_left(range(_SLOWEST_COOLING), True, key=is_warm_enough)
        return replace(settings, cooling=cooling)

    def cooled(self, hot: float, cold: float, sweeps: int, steps: int = TEMPERATURE_STEPS) -> Self:
        """As `annealed`, but by the plain ratio, whose rounding may end below `cold`.

        It is for schedules whose temperatures were tuned with that rounding in place.
        """
        check_anneal(hot, cold, sweeps, hottest=_HOTTEST)
        hold = min(max(ceil_div(sweeps, steps), 1), 2**COUNT_BITS - 1)
        cooling = cooling_factor(hot, cold, ceil_div(sweeps, hold), PRODUCT_SHIFT)
        return replace(
            self, sweeps=sweeps, hold=hold, temperature=temperature_code(hot), cooling=cooling
        )

    def temperatures(self) -> list[float]:
        """The temperature of each step, as the array really uses it."""
        values, code = [], self.temperature
        for _ in range(ceil_div(self.sweeps, self.hold)):
            values.append(temperature_value(code))
            code = (code * self.cooling) >> PRODUCT_SHIFT
        return values
