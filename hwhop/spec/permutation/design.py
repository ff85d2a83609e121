"""The permutation array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from hwhop.spec.annealing import SWEEP_BITS
from hwhop.spec.checks import require_sizes
from hwhop.spec.design import SEED, Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import MIN_WEIGHT_BITS, Field, Region, index_bits, pack_words, unpack_words
from hwhop.spec.noise import TEMPERATURE_FRACTION
from hwhop.spec.permutation.network import MAX_WEIGHT_BITS, NEAR, PermutationJob, starting_tour
from hwhop.spec.permutation.samples import sample_job
from hwhop.spec.restarts import restart_fields

MAX_HARDWARE_CITIES = 2048
LEGS = 6
"""The distances that one proposal reads."""
LANE_CHOICES = (6, 3, 2, 1)


@dataclass(frozen=True, kw_only=True)
class PermutationDesign(Design):
    """Each lane is a copy of the distances, so a proposal starts every 6 ÷ `lanes` clocks."""

    kind: ClassVar[str] = "permutation"

    cities: int
    weight_bits: int = 16
    lanes: int = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        require_range("the number of cities in hardware", self.cities, 1, MAX_HARDWARE_CITIES)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        if self.lanes is None:
            object.__setattr__(self, "lanes", LEGS)
        require_range("the number of lanes", self.lanes, 1, LEGS)
        if self.lanes not in LANE_CHOICES:
            raise InputError(f"the permutation array has 1, 2, 3 or 6 lanes, not {self.lanes}")

    @property
    def city_bits(self) -> int:
        return index_bits(self.cities)

    @property
    def change_bits(self) -> int:
        """Signed: a move adds three legs and removes three."""
        return self.weight_bits + 3

    @property
    def energy_bits(self) -> int:
        """Signed, so that a target can be below every tour."""
        return self.weight_bits + self.city_bits + 1

    @property
    def temperature_bits(self) -> int:
        return self.weight_bits + TEMPERATURE_FRACTION

    @classmethod
    def fitting(cls, job: PermutationJob, lanes: int | None = None) -> Self:
        """Cities are rounded up to a power of two, which is what a row of distances takes."""
        cities = job.network.cities
        require_range("the number of cities in hardware", cities, 1, MAX_HARDWARE_CITIES)
        sizes: dict[str, Any] = {"weight_bits": job.network.weight_bits, "lanes": lanes}
        return cls(cities=1 << index_bits(cities), **sizes)

    def lane_choices(self) -> list[int]:
        return list(LANE_CHOICES)

    def check_fit(self, job: PermutationJob) -> None:
        bits = int(job.network.distances.max()).bit_length()
        require_sizes(self, {"cities": job.network.cities, "weight_bits": bits})
        if job.settings.temperature >> self.temperature_bits:
            raise InputError("the temperature is above every distance of the design; lower it")

    def memories(self) -> tuple[Region, ...]:
        cities, bits = self.cities, self.city_bits
        distances = f"Word {1 << bits} i + j is the distance from city i to city j"
        near = f"Words {NEAR} i to {NEAR} i + {NEAR - 1} are the cities to try next to city i"
        tour = "The city at each position: the start before a run, and the best tour after it"
        return (
            Region("distances", self.weight_bits, cities << bits, distances),
            Region("near", bits, cities * NEAR, near),
            Region("tour", bits, cities, tour),
        )

    def single_port_memories(self) -> tuple[str, ...]:
        return ("distances",)

    def setting_fields(self) -> tuple[Field, ...]:
        schedule = restart_fields(self.temperature_bits, self.energy_bits)
        return (
            Field("last_city", self.city_bits, "The number of cities, less one"),
            Field("symmetric", 1, "Distances are the same both ways, so stretches may be reversed"),
            *(field for field in schedule if field.name != "base_energy"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (
            SEED,
            Field("start_energy", self.energy_bits, "The length of `tour`", signed=True),
        )

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("energy", self.energy_bits, "The length of the best tour", signed=True),
            Field("sweeps", SWEEP_BITS, "Sweeps begun"),
            Field("flips", SWEEP_BITS + self.city_bits, "Moves made in them"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("sweep", SWEEP_BITS, "The sweep of a move, from 1"),
            Field("first", self.city_bits, "The first position that it rearranges"),
            Field("last", self.city_bits, "The last"),
            Field("energy", self.energy_bits, "The tour's length after it", signed=True),
        )

    def encode_job(self, job: PermutationJob) -> dict[str, bytes]:
        require_fit(self, job)
        network = job.network
        values = vars(job.settings) | {
            "last_city": network.cities - 1,
            "symmetric": network.symmetric,
            "target": job.settings.target_code(self.energy_bits),
        }
        rows = np.pad(network.distances, ((0, 0), (0, (1 << self.city_bits) - network.cities)))
        return {
            "settings": self.settings.pack(values),
            "distances": pack_words(rows.ravel(), self.weight_bits),
            "near": pack_words(network.near.ravel(), self.city_bits),
        }

    def encode_run(self, job: PermutationJob, run: int, seed: int) -> dict[str, bytes]:
        tour = starting_tour(job, run, seed)
        inputs = {"seed": seed, "start_energy": int(job.network.energy(tour))}
        return {"inputs": self.inputs.pack(inputs), "tour": pack_words(tour, self.city_bits)}

    def result_sizes(self, job: PermutationJob) -> dict[str, int]:
        return {"tour": job.network.cities * self.memories()[-1].word_bytes}

    def decode_run(
        self, job: PermutationJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        tour = unpack_words(memories["tour"], 1, self.city_bits, signed=False)
        return {**outputs, "tour": tour.ravel().astype(np.uint16)}

    def clock_limit(self, job: PermutationJob) -> int:
        settings, cities = job.settings, job.network.cities
        proposals = (settings.sweeps + settings.settle + 1) * cities
        return settings.restarts * proposals * (3 * cities + 64)

    def sample_job(self, rng: np.random.Generator, case: int) -> PermutationJob:
        return sample_job(self.cities, self.weight_bits, rng, case)
