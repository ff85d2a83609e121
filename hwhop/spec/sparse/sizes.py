"""The sparse array's sizes, the widths that follow from them, and which jobs fit."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.layout import MAX_WEIGHT_BITS, ceil_div, index_bits
from hwhop.spec.sparse.network import MAX_BIAS, fewest_bits, largest_weight
from hwhop.spec.sparse.noise import TEMPERATURE_BITS, TEMPERATURE_FRACTION
from hwhop.spec.sparse.settings import SparseJob
from hwhop.spec.sparse.stream import row_reaches

MOST_NEURONS, MOST_EDGES, MOST_LANES, MOST_TAPS = 1 << 17, 1 << 21, 512, 32
MOST_BIAS_BITS = MAX_BIAS.bit_length() + 1
TILE_LANES = 18
"""Lanes that share their controls. It fills two block RAMs of 9 bits for each tap."""

READY_DESIGNS = {
    "icebreaker-sparse": {"neurons": 1024, "edges": 20480, "weight_bits": 4},
    "ulx3s-85f-sparse": {"neurons": 2048, "edges": 20480, "weight_bits": 2},
}
"""What the files of these names in boards/ hold."""

_SPARE_BIAS_BITS = 4
_LEAST_TEMPERATURE_BITS = 32


@dataclass(frozen=True, kw_only=True)
class SparseSizes(Design):
    """`lanes` replicas each take `taps` weights a clock. `edges` counts each pair once.

    Every neuron can have a bias of `bias_bits`, by default 4 more than a weight has. Larger ones
    fit as long as the fields and the energy do.
    """

    kind: ClassVar[str] = "sparse"

    neurons: int
    edges: int
    weight_bits: int
    lanes: int = 16
    taps: int = 4
    bias_bits: int = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        require_range("the number of neurons in hardware", self.neurons, 1, MOST_NEURONS)
        require_range("the number of edges in hardware", self.edges, 0, MOST_EDGES)
        require_range("weight bits", self.weight_bits, 1, MAX_WEIGHT_BITS)
        require_range("the number of lanes", self.lanes, 1, MOST_LANES)
        require_range("the number of taps", self.taps, 1, MOST_TAPS)
        if self.bias_bits is None:
            object.__setattr__(self, "bias_bits", self.weight_bits + _SPARE_BIAS_BITS)
        require_range("bias bits", self.bias_bits, 1, MOST_BIAS_BITS)

    @property
    def tiles(self) -> int:
        return ceil_div(self.lanes, TILE_LANES)

    @property
    def most_degree(self) -> int:
        return min(self.neurons - 1, self.edges)

    @property
    def most_words(self) -> int:
        """A row of degree d takes ⌊d ÷ taps⌋ + 1 words, so these hold every graph of this size."""
        return self.neurons + 2 * self.edges // self.taps

    @property
    def column_bits(self) -> int:
        return index_bits(self.neurons)

    @property
    def magnitude_bits(self) -> int:
        return largest_weight(self.weight_bits).bit_length()

    @property
    def most_reach(self) -> int:
        """The largest sum of |w| that a row can have."""
        return self.most_degree * largest_weight(self.weight_bits)

    @property
    def field_bits(self) -> int:
        """Signed. The sweep that measures the energy counts each bias twice."""
        return (self.most_reach + (1 << self.bias_bits)).bit_length() + 1

    @property
    def energy_bits(self) -> int:
        from_weights = self.edges * largest_weight(self.weight_bits)
        from_biases = self.neurons << (self.bias_bits - 1)
        return max((from_weights + from_biases).bit_length() + 1, self.field_bits)

    @property
    def temperature_bits(self) -> int:
        wanted = max(self.field_bits + TEMPERATURE_FRACTION, _LEAST_TEMPERATURE_BITS)
        return min(wanted, TEMPERATURE_BITS)

    def lane_choices(self) -> list[int]:
        """Block RAMs are 4 or 9 bits wide at these depths."""
        return sorted({1, 2, *range(4, 33, 4), *range(9, MOST_LANES + 1, 9)}, reverse=True)

    @classmethod
    def fitting(cls, job: SparseJob, lanes: int | None = None) -> Self:
        design = cls._holding(job, job.network.weight_bits)
        return design if lanes is None else replace(design, lanes=lanes)

    @classmethod
    def _holding(cls, job: SparseJob, weight_bits: int) -> Self:
        design = cls(neurons=job.network.neurons, edges=job.network.edges, weight_bits=weight_bits)
        while design._shortage(job):
            design = replace(design, bias_bits=design.bias_bits + 1)
        return design

    def check_fit(self, job: SparseJob) -> None:
        if shortage := self._shortage(job):
            raise InputError(f"{shortage}; {self._cure(job)}")

    def _shortage(self, job: SparseJob) -> str | None:
        """Why `job` does not fit, if so. Its values decide, not the bits that it declares."""
        network = job.network
        if network.neurons > self.neurons:
            return f"the network has {network.neurons:,} neurons and the design {self.neurons:,}"
        if network.edges > self.edges:
            return f"the network has {network.edges:,} edges and the design {self.edges:,}"
        if (bits := fewest_bits(network.weights)) > self.weight_bits:
            return f"the network has {bits}-bit weights and the design {self.weight_bits}-bit ones"
        reaches, biases = row_reaches(network.rows), np.abs(network.rows.biases)
        most_field = (reaches + 2 * biases).max()
        most_energy = reaches.sum() // 2 + biases.sum()
        if most_field >> (self.field_bits - 1) or most_energy >> (self.energy_bits - 1):
            return "the network's biases are too large for the design"
        if job.settings.temperature >> self.temperature_bits:
            return "the temperature is far above every field of the design"
        return None

    def _cure(self, job: SparseJob) -> str:
        for name, sizes in READY_DESIGNS.items():
            if not type(self)(**sizes)._shortage(job):
                return f"boards/{name}.toml would hold it"
        if job.network.neurons > MOST_NEURONS or job.network.edges > MOST_EDGES:
            return "no design holds it, so use the model"
        needed = self._holding(job, fewest_bits(job.network.weights))
        flags = (
            f"--kind sparse --neurons {needed.neurons} --edges {needed.edges} "
            f"--weight-bits {needed.weight_bits}"
        )
        if needed.bias_bits != needed.weight_bits + _SPARE_BIAS_BITS:
            flags += f" --bias-bits {needed.bias_bits}"
        return (
            f"no design in boards/ holds it. `hwhop build {flags} --board ulx3s-85f --estimate` "
            "says whether one of its own fits a board"
        )
