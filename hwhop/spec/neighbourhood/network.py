"""The neighbourhood array's fixed-point network, and how it is run."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hwhop.spec.annealing import COUNT_BITS
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.checks import check_bipolar_starts, require_signed
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import FixedNetwork, Job, Settings
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.noise import GENERATOR_BITS, run_seeds

MAX_RADIUS = 63
MAX_WEIGHTS = 1 << 25


def require_size(shape: tuple[int, ...], radius: int) -> None:
    require_range("the radius", radius, 1, MAX_RADIUS)
    neurons = shape[0] * shape[1]
    if neurons * (2 * radius + 1) ** 2 > MAX_WEIGHTS:
        most = int((MAX_WEIGHTS / neurons) ** 0.5 - 1) // 2
        cure = f"radius {most} or a smaller grid" if most > 0 else "a smaller grid"
        raise InputError(
            f"{shape[0]} × {shape[1]} neurons at radius {radius} are past the limit of "
            f"{MAX_WEIGHTS:,} weights; use {cure}"
        )


def neighbourhoods(grids: NDArray[Any], radius: int) -> NDArray[Any]:
    """A view with two more axes, for the square around each place. Beyond the edge it is zero."""
    border = [(0, 0)] * (grids.ndim - 2) + [(radius, radius)] * 2
    square = (2 * radius + 1,) * 2
    return sliding_window_view(np.pad(grids, border), square, axis=(-2, -1))


def mirrored(weights: NDArray[Any]) -> NDArray[Any]:
    """The weight that each connection has in the other direction."""
    radius = weights.shape[2] // 2
    around = neighbourhoods(np.moveaxis(weights[:, :, ::-1, ::-1], (0, 1), (2, 3)), radius)
    return np.asarray(np.einsum("abyxab->yxab", around))


@dataclass(frozen=True, eq=False)
class NeighbourhoodNetwork(FixedNetwork):
    """`weights[y, x, a, b]` goes to neuron (y, x) from neuron (y + a − radius, x + b − radius).

    The middle of each square is the neuron's bias. The weights need not be symmetric.
    """

    kind: ClassVar[str] = "neighbourhood"

    weights: NDArray[Any]
    weight_bits: int

    def __post_init__(self) -> None:
        shape = self.weights.shape
        if len(shape) != 4 or not self.weights.size or shape[2] != shape[3] or shape[2] % 2 == 0:
            raise InputError(f"weights must be rows × columns × (2r + 1) × (2r + 1), not {shape}")
        require_size(self.shape, self.radius)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        require_signed("weights", self.weights, self.weight_bits)
        if self.weights[~neighbourhoods(np.ones(self.shape, bool), self.radius)].any():
            raise InputError("weights from beyond the edge of the grid must be zero")
        object.__setattr__(self, "weights", np.ascontiguousarray(self.weights, np.int16))

    @property
    def shape(self) -> tuple[int, int]:
        return self.weights.shape[0], self.weights.shape[1]

    @property
    def neurons(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def radius(self) -> int:
        return int(self.weights.shape[2] // 2)

    @property
    def symmetric(self) -> bool:
        return bool(np.array_equal(self.weights, mirrored(self.weights)))

    def fields(self, state: NDArray[Any]) -> NDArray[np.int64]:
        """Each neuron's field in one state of ±1."""
        r = self.radius
        signs, biases = state.reshape(self.shape), self.weights[:, :, r, r].astype(np.int64)
        sums = np.einsum("yxab,yxab->yx", self.weights, neighbourhoods(signs, r), dtype=np.int64)
        # The sums took the middle of each square as a weight, and so hold bias × sign.
        return np.asarray(sums + biases * (1 - signs)).reshape(state.shape)

    def check_starts(self, starts: NDArray[Any]) -> NDArray[np.int8]:
        return check_bipolar_starts(starts, self.neurons)


@dataclass(frozen=True, kw_only=True)
class NeighbourhoodSettings(Settings):
    """Descent until a sweep flips nothing, or finds a 2-cycle, but for `sweeps` at most."""

    schedule: str = "sequential"
    sweeps: int = 1000

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("the schedule", self.schedule, SCHEDULES)
        require_range("the number of sweeps", self.sweeps, 0, 2**COUNT_BITS - 1)

    def lasting(self, sweeps: int) -> Self:
        return replace(self, sweeps=sweeps)

    def brief(self) -> Self:
        return replace(self, sweeps=min(self.sweeps, 4))


NeighbourhoodJob = Job[NeighbourhoodNetwork, NeighbourhoodSettings]


def starting_state(job: NeighbourhoodJob, run: int, seed: int) -> NDArray[np.int8]:
    if job.starts is not None:
        return np.asarray(job.starts[run])
    top_bits = run_seeds(seed, 0, job.network.neurons) >> (GENERATOR_BITS - 1)
    return np.where(top_bits, np.int8(1), np.int8(-1))
