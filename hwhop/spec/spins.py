"""What the designs whose whole state is a register of ±1 neurons share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hwhop.spec.design import SEED, Design
from hwhop.spec.job import AnyJob
from hwhop.spec.layout import Field, pack_state, unpack_state


@dataclass(frozen=True, kw_only=True)
class SpinDesign(Design):
    """A run takes a seed and a starting state, and its outputs include `state`."""

    neurons: int

    def input_fields(self) -> tuple[Field, ...]:
        return (
            SEED,
            Field("start", self.neurons, "Starting state; bit i is 1 where neuron i is +1"),
        )

    def encode_run(self, job: AnyJob, run: int, seed: int) -> dict[str, bytes]:
        start = 0 if job.starts is None else pack_state(job.starts[run])
        return {"inputs": self.inputs.pack({"seed": seed, "start": start})}

    def decode_run(
        self, job: AnyJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        return {**outputs, "state": unpack_state(outputs["state"], job.network.neurons)}
