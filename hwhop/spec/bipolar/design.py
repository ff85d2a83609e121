"""The bipolar array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.annealing import COUNT_BITS, SWEEP_BITS
from hwhop.spec.bipolar.network import BipolarNetwork, field_bits
from hwhop.spec.bipolar.perceptron import blank_network, usual_margin
from hwhop.spec.bipolar.samples import sample_job
from hwhop.spec.bipolar.settings import SCHEDULES, BipolarSettings
from hwhop.spec.bipolar.showing import ReadingBack, Showing
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import Job
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    Field,
    Region,
    ceil_div,
    index_bits,
    pack_state,
    pack_words,
    signed_range,
    unpack_words,
)
from hwhop.spec.matrix_design import MatrixDesign
from hwhop.spec.network import dense
from hwhop.spec.noise import TEMPERATURE_FRACTION
from hwhop.spec.restarts import restart_fields
from hwhop.spec.spins import SpinDesign

BipolarJob = Job[BipolarNetwork, BipolarSettings]

_NARROW = 256
_ANNEALERS_OWN = ("keep_best", "restarts", "sweeps", "hold", "temperature", "cooling", "target")


@dataclass(frozen=True, kw_only=True)
class BipolarDesign(MatrixDesign, SpinDesign):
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
        """A design that uses neither switch reports neither, so that every host knows it."""
        sizes = super().sizes
        if self.annealer and not self.learning:
            del sizes["annealer"], sizes["learning"]
        return sizes

    def __str__(self) -> str:
        notes = ["no annealer"] * (not self.annealer) + ["learning"] * self.learning
        sizes = f"neurons {self.neurons}, weight bits {self.weight_bits}, lanes {self.lanes}"
        return f"{self.kind} array ({', '.join([sizes, *notes])})"

    @property
    def loads_in_one_pass(self) -> bool:
        """A wide annealer has no time for a bus across the chip, and flips to its start instead."""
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

    def check_fit(self, job: BipolarJob) -> None:
        network = job.network
        reach = abs(network.weights.astype(np.int64)).sum(axis=1) + np.abs(network.biases)
        self.require_room(network, fields_fit=reach.max() < signed_range(self.field_bits)[1])
        if not self.annealer and (need := job.settings.need_of_annealer()):
            raise InputError(
                f"the job {need}, and the design has no annealer; leave out --no-annealer"
            )
        if self.annealer and job.settings.temperature >> self.temperature_bits:
            raise InputError("the temperature is far above every field of the design; lower it")
        if isinstance(job.settings, Showing) and not self.learning:
            raise InputError("the design cannot learn; build it with --learning")
        if isinstance(job.settings, Showing) and network.weight_bits != self.weight_bits:
            raise InputError(
                f"the design's weights saturate at {self.weight_bits} bits, not at "
                f"{network.weight_bits}; pass --weight-bits {self.weight_bits}"
            )

    def memories(self) -> tuple[Region, ...]:
        energy = Region("base_energy", self.energy_bits, 1, "Energy with all neurons at −1")
        return (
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
            *[energy] * self.learning,  # It follows the weights, so it cannot be a setting.
        )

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
        absent += [] if self.annealer else _ANNEALERS_OWN
        return tuple(field for field in fields if field.name not in absent)

    def input_fields(self) -> tuple[Field, ...]:
        learn = Field("learn", 1, "Learn from the starting state rather than run from it")
        return (*super().input_fields(), *[learn] * self.learning)

    def output_fields(self) -> tuple[Field, ...]:
        corrected = Field("corrected", 1, "The run was a showing, and some neuron learnt")
        return (
            Field("state", self.neurons, "Resulting state; bit i is 1 where neuron i is +1"),
            Field("energy", self.energy_bits, "Its energy", signed=True),
            Field("outcome", 2, "0 sweep limit, 1 stable, 2 two-cycle, 3 target reached"),
            Field("sweeps", self.sweep_bits, "Sweeps made"),
            Field("flips", self.sweep_bits + index_bits(self.neurons), "Flips made in them"),
            *[corrected] * self.learning,
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("sweep", self.sweep_bits, "The sweep of a flip, from 0"),
            Field("neuron", index_bits(self.neurons), "The neuron that flipped"),
            Field("energy", self.energy_bits, "The energy after it", signed=True),
        )

    def encode_job(self, job: BipolarJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, settings, used = job.network, job.settings, job.network.neurons
        rows = np.zeros((used, self.slots), np.int16)
        rows[:, :used] = dense(network.weights)
        margins = np.full(self.slots, signed_range(self.field_bits)[1])
        margins[:used] = ~network.base_fields
        # Until a lesson says otherwise, the margin suits a load of a quarter.
        usual = usual_margin(ceil_div(used, 4), used, self.weight_bits)
        margin = settings.margin if isinstance(settings, Showing) else usual
        values = vars(settings) | {
            "margin": margin or 0,
            "hebb": margin is None,
            "neurons": used,
            "schedule": SCHEDULES.index(settings.schedule),
            "use_start": job.starts is not None,
            "base_energy": network.base_energy,
            "target": settings.target_code(self.energy_bits),
        }
        contents = {
            "settings": self.settings.pack(values),
            "weights": pack_words(rows.reshape(-1, self.lanes), self.weight_bits),
            "margins": pack_words(margins, self.field_bits),
        }
        if self.learning:
            contents["base_energy"] = pack_words([network.base_energy], self.energy_bits)
        return contents

    def encode_run(self, job: BipolarJob, run: int, seed: int) -> dict[str, bytes]:
        start = 0 if job.starts is None else pack_state(job.starts[run])
        values = {"seed": seed, "start": start, "learn": isinstance(job.settings, Showing)}
        return {"inputs": self.inputs.pack(values)}

    def result_sizes(self, job: BipolarJob) -> dict[str, int]:
        if not isinstance(job.settings, ReadingBack):
            return {}
        return {"weights": job.network.neurons * self.folds * self.memories()[0].word_bytes}

    def decode_run(
        self, job: BipolarJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        row, used = super().decode_run(job, outputs, memories), job.network.neurons
        if "weights" in memories:
            row["weights"] = self.decode_weights(memories["weights"])[:used, :used]
        return row

    def decode_weights(self, data: bytes) -> NDArray[np.int64]:
        """The rows of the matrix that are in the first words of the memory `weights`."""
        words = unpack_words(data, self.lanes, self.weight_bits, signed=True)
        return words.reshape(-1, self.slots)[:, : self.neurons]

    def blank_job(self) -> BipolarJob:
        """Recall with no weights: where learning starts."""
        network = blank_network(self.neurons, self.weight_bits)
        return Job(network, BipolarSettings(keep_best=False), np.ones((1, self.neurons)))

    def clock_limit(self, job: BipolarJob) -> int:
        settings = job.settings
        sweep = (job.network.neurons + 3) * (self.folds + 8) + self.slots + 16
        return settings.restarts * (settings.sweeps + settings.settle + 2 + self.learning) * sweep

    def sample_job(self, rng: np.random.Generator, case: int) -> BipolarJob:
        job = sample_job(self.neurons, self.weight_bits, rng, case)
        return job if self.annealer else Job(job.network, job.settings.descent(), job.starts)
