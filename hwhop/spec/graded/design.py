"""The graded array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from hwhop.spec.design import ROUTABLE_MULTIPLIERS
from hwhop.spec.graded.network import (
    LEVEL_BITS,
    MAX_NEURONS,
    POTENTIAL_BITS,
    TABLE_BITS,
    field_bits,
    response_table,
)
from hwhop.spec.graded.samples import sample_job
from hwhop.spec.graded.settings import (
    MAX_STAGES,
    STAGE_BITS,
    STEP_BITS,
    GradedJob,
    result_columns,
    starting_potentials,
)
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    Field,
    Region,
    ceil_div,
    index_bits,
    pack_words,
    signed_range,
    unpack_words,
)
from hwhop.spec.matrix_design import MatrixDesign


@dataclass(frozen=True, kw_only=True)
class GradedDesign(MatrixDesign):
    """`lanes` multiply-accumulators. By default one for each neuron, up to 50."""

    kind: ClassVar[str] = "graded"
    most_neurons: ClassVar[int] = MAX_NEURONS

    def usual_lanes(self) -> int:
        return self.lane_choices()[0]

    @property
    def field_bits(self) -> int:
        return field_bits(self.neurons, self.weight_bits)

    def lane_choices(self) -> list[int]:
        return [lanes for lanes in super().lane_choices() if lanes <= ROUTABLE_MULTIPLIERS]

    def check_fit(self, job: GradedJob) -> None:
        most = signed_range(self.field_bits)[1]
        self.require_room(job.network, fields_fit=job.network.reach <= most)

    def memories(self) -> tuple[Region, ...]:
        return (
            Region(
                "weights",
                self.lanes * self.weight_bits,
                self.neurons * self.folds,
                "Word k × neurons in use + j holds w[k × lanes + l, j] in lane l",
            ),
            Region("biases", self.field_bits, self.neurons, "Each neuron's bias × 256"),
            Region("response", LEVEL_BITS, 1 << TABLE_BITS, "Outputs × 256, from argument −4 up"),
            Region(
                "schedule",
                sum(STAGE_BITS.values()),
                MAX_STAGES,
                "Each stage: gain factor (bits 0-13), gain shift (14-18), step shift (19-22)",
            ),
            Region("potentials", POTENTIAL_BITS, self.neurons, "Before a run, and after it"),
        )

    def setting_fields(self) -> tuple[Field, ...]:
        return (
            Field("last_neuron", index_bits(self.neurons), "Neurons in use, less one"),
            Field("guard_bits", index_bits(POTENTIAL_BITS), "A field × 2^this is a potential"),
            Field("last_stage", index_bits(MAX_STAGES), "Stages in use, less one"),
            Field("hold", STEP_BITS, "Steps in each stage before the last"),
            Field("tolerance", POTENTIAL_BITS - 2, "Largest gap to a field that counts as rest"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (Field("steps", STEP_BITS, "Most steps to take"),)

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("steps", STEP_BITS, "Steps taken"),
            Field("converged", 1, "The network came to rest in the last stage"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("step", STEP_BITS, "The step; step 0 only finds the first outputs"),
            Field("neuron", index_bits(self.neurons), "The neuron that was just updated"),
            Field("potential", POTENTIAL_BITS, "Its new potential", signed=True),
            Field("output", LEVEL_BITS, "Its new output × 256", signed=True),
        )

    def encode_job(self, job: GradedJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, settings, used = job.network, job.settings, job.network.neurons
        columns = np.pad(network.weights, ((0, 0), (0, -used % self.lanes)))
        folded = columns.reshape(used, -1, self.lanes).swapaxes(0, 1).reshape(-1, self.lanes)
        stages, place = np.zeros(settings.stages, np.int64), 0
        for name, bits in STAGE_BITS.items():
            stages |= np.array(getattr(settings, name)) << place
            place += bits
        values = vars(settings) | {
            "last_neuron": used - 1,
            "guard_bits": network.guard_bits,
            "last_stage": settings.stages - 1,
        }
        return {
            "settings": self.settings.pack(values),
            "weights": pack_words(folded, self.weight_bits),
            "biases": pack_words(network.biases, self.field_bits),
            "response": pack_words(response_table(network.states), LEVEL_BITS),
            "schedule": pack_words(stages, place),
        }

    def encode_run(self, job: GradedJob, run: int, seed: int) -> dict[str, bytes]:
        return {
            "potentials": pack_words(starting_potentials(job, run, seed), POTENTIAL_BITS),
            "inputs": self.inputs.pack({"steps": job.settings.steps}),
        }

    def result_sizes(self, job: GradedJob) -> dict[str, int]:
        return {"potentials": job.network.neurons * ceil_div(POTENTIAL_BITS, 8)}

    def decode_run(
        self, job: GradedJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        potentials = unpack_words(memories["potentials"], 1, POTENTIAL_BITS, signed=True)
        return {**outputs, **result_columns(potentials[:, 0].astype(np.int32))}

    def clock_limit(self, job: GradedJob) -> int:
        return (job.settings.steps + 3) * (self.folds * job.network.neurons + 32)

    def sample_job(self, rng: np.random.Generator, case: int) -> GradedJob:
        return sample_job(self.neurons, self.weight_bits, rng, case)
