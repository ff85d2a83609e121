"""The bipolar array's sizes, and its registers and memories."""

from dataclasses import dataclass
from typing import ClassVar

from hwhop.spec.annealing import COUNT_BITS, SWEEP_BITS
from hwhop.spec.bipolar.network import field_bits
from hwhop.spec.errors import require_range
from hwhop.spec.layout import Field, Region, index_bits
from hwhop.spec.matrix_design import MatrixDesign
from hwhop.spec.noise import TEMPERATURE_FRACTION
from hwhop.spec.restarts import restart_fields
from hwhop.spec.spins import SpinDesign

_NARROW = 256
_ANNEALER_FIELDS = ("keep_best", "restarts", "sweeps", "hold", "temperature", "cooling", "target")


@dataclass(frozen=True, kw_only=True)
class BipolarSizes(MatrixDesign, SpinDesign):
    """`lanes` neurons work at once. By default that is all of them up to 256, else 64.

    Without the `annealer` it only descends. With `learning` it can change its own weights.
    """

    kind: ClassVar[str] = "bipolar"
    most_neurons: ClassVar[int] = 4096

    annealer: int = 1
    learning: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("annealer", "learning"):
            require_range(f"the switch {name!r}", getattr(self, name), 0, 1)
            object.__setattr__(self, name, int(getattr(self, name)))

    def usual_lanes(self) -> int:
        return self.neurons if self.neurons <= _NARROW else 64

    @property
    def sizes(self) -> dict[str, int]:
        """With both switches at their defaults, they are left out, as older hosts expect."""
        sizes = super().sizes
        if self.annealer and not self.learning:
            del sizes["annealer"], sizes["learning"]
        return sizes

    def __str__(self) -> str:
        sizes = f"neurons {self.neurons}, weight bits {self.weight_bits}, lanes {self.lanes}"
        if not self.annealer:
            sizes += ", no annealer"
        if self.learning:
            sizes += ", learning"
        return f"{self.kind} array ({sizes})"

    @property
    def loads_in_one_pass(self) -> bool:
        """In a wide annealer the bus for that would miss timing, so it flips to its start."""
        return self.folds == 1 and (self.neurons <= _NARROW or not self.annealer)

    @property
    def sweep_bits(self) -> int:
        return SWEEP_BITS if self.annealer else COUNT_BITS

    @property
    def slots(self) -> int:
        """Neurons, and the unused places of the last fold."""
        return self.folds * self.lanes

    @property
    def field_bits(self) -> int:
        return field_bits(self.neurons, self.weight_bits)

    @property
    def noise_bits(self) -> int:
        """Noise saturates above every possible field, so saturation changes no result."""
        return self.field_bits - 1

    @property
    def temperature_bits(self) -> int:
        return self.field_bits + TEMPERATURE_FRACTION

    @property
    def energy_bits(self) -> int:
        return self.field_bits + index_bits(self.neurons) + 1

    def memories(self) -> tuple[Region, ...]:
        memories = [
            Region(
                "weights",
                self.lanes * self.weight_bits,
                self.neurons * self.folds,
                "Word i × folds + k holds w[i, k × lanes + l] in lane l, in two's complement",
            ),
            Region(
                "margins",
                self.field_bits,
                self.slots,
                "−h − 1 of each neuron with all neurons at −1; the largest value where unused",
            ),
        ]
        if self.learning:  # The core updates it with the weights, so it cannot be a setting.
            doc = "Energy with all neurons at −1"
            memories.append(Region("base_energy", self.energy_bits, 1, doc))
        return tuple(memories)

    def setting_fields(self) -> tuple[Field, ...]:
        fields = (
            Field("neurons", self.neurons.bit_length(), "Neurons in use"),
            Field("schedule", 2, "0 sequential, 1 random, 2 synchronous"),
            Field("use_start", 1, "Start from the input `start` rather than at random"),
            Field("keep_best", 1, "Report the lowest state rather than the last"),
            *restart_fields(self.temperature_bits, self.energy_bits),
            Field("margin", self.noise_bits, "A neuron learns while s·h is at most this"),
            Field("hebb", 1, "Learn by Hebb's rule rather than the perceptron's"),
        )
        absent = ["base_energy"] if self.learning else ["margin", "hebb"]
        if not self.annealer:
            absent += _ANNEALER_FIELDS
        return tuple(field for field in fields if field.name not in absent)

    def input_fields(self) -> tuple[Field, ...]:
        learn = Field("learn", 1, "Learn from the starting state rather than run from it")
        fields = super().input_fields()
        return (*fields, learn) if self.learning else fields

    def output_fields(self) -> tuple[Field, ...]:
        corrected = Field("corrected", 1, "The run was a showing, and some neuron learnt")
        fields = (
            Field("state", self.neurons, "Resulting state; bit i is 1 where neuron i is +1"),
            Field("energy", self.energy_bits, "Its energy", signed=True),
            Field("outcome", 2, "0 sweep limit, 1 stable, 2 two-cycle, 3 target reached"),
            Field("sweeps", self.sweep_bits, "Sweeps made"),
            Field("flips", self.sweep_bits + index_bits(self.neurons), "Flips made in them"),
        )
        return (*fields, corrected) if self.learning else fields

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("sweep", self.sweep_bits, "The sweep of a flip, from 0"),
            Field("neuron", index_bits(self.neurons), "The neuron that flipped"),
            Field("energy", self.energy_bits, "The energy after it", signed=True),
        )
