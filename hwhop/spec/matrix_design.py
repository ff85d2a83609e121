"""What the designs that hold a full matrix of weights, folded over lanes, share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import AnyJob
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS, ceil_div, fold_choices, signed_range
from hwhop.spec.network import stored_values


@dataclass(frozen=True, kw_only=True)
class MatrixDesign(Design):
    most_neurons: ClassVar[int]

    neurons: int
    weight_bits: int
    lanes: int = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        require_range("the number of neurons in hardware", self.neurons, 1, self.most_neurons)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        if self.lanes is None:
            object.__setattr__(self, "lanes", self.usual_lanes())
        require_range("the number of lanes", self.lanes, 1, self.neurons)

    @abstractmethod
    def usual_lanes(self) -> int: ...

    @property
    def folds(self) -> int:
        """Neurons in each lane."""
        return ceil_div(self.neurons, self.lanes)

    @classmethod
    def fitting(cls, job: AnyJob, lanes: int | None = None) -> Self:
        sizes: dict[str, Any] = {"neurons": job.network.neurons, "lanes": lanes}
        return cls(weight_bits=job.network.weight_bits, **sizes)

    def lane_choices(self) -> list[int]:
        return fold_choices(self.neurons)

    def require_room(self, network: Any, *, fields_fit: bool) -> None:
        """The weights' values decide, so a network that declares more bits may still fit."""
        if network.neurons > self.neurons:
            raise InputError(
                f"the network has {network.neurons} neurons and the design {self.neurons}; "
                f"build a design with --neurons {network.neurons}"
            )
        low, high = signed_range(self.weight_bits)
        weights = stored_values(network.weights)
        if weights.min(initial=0) < low or weights.max(initial=0) > high or not fields_fit:
            raise InputError(
                f"the network has {network.weight_bits}-bit weights and the design "
                f"{self.weight_bits}-bit ones; pass --weight-bits {self.weight_bits}"
            )
