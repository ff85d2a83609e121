"""How a job is laid out in the bipolar array."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.perceptron import blank_network, usual_margin
from hwhop.spec.bipolar.samples import sample_job
from hwhop.spec.bipolar.settings import SCHEDULES, BipolarSettings
from hwhop.spec.bipolar.showing import ReadingBack, Showing
from hwhop.spec.bipolar.sizes import BipolarSizes
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import ceil_div, pack_state, pack_words, signed_range, unpack_words
from hwhop.spec.network import dense

BipolarJob = Job[BipolarNetwork, BipolarSettings]


@dataclass(frozen=True, kw_only=True)
class BipolarDesign(BipolarSizes):
    """A bipolar array of these sizes, and the jobs that it runs."""

    def check_fit(self, job: BipolarJob) -> None:
        network = job.network
        row_sums = abs(network.weights.astype(np.int64)).sum(axis=1)
        if self.learning:  # Any weight may come to saturate.
            row_sums = np.maximum(row_sums, (network.neurons - 1) << (self.weight_bits - 1))
        reach = row_sums + np.abs(network.biases)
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

    def encode_job(self, job: BipolarJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, settings, used = job.network, job.settings, job.network.neurons
        rows = np.zeros((used, self.slots), np.int16)
        rows[:, :used] = dense(network.weights)
        margins = np.full(self.slots, signed_range(self.field_bits)[1])
        margins[:used] = ~network.base_fields  # A lane stores s·h in ones' complement.
        # Outside a lesson, the learning margin is the one that suits N / 4 patterns.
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
        row = super().decode_run(job, outputs, memories)
        if "weights" in memories:
            used = job.network.neurons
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
