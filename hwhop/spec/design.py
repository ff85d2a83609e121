"""A design is hardware: a frozen set of sizes, and the way a job is laid out in it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from hwhop.spec.job import AnyJob, Results
from hwhop.spec.layout import Field, Record, Region
from hwhop.spec.noise import GENERATOR_BITS

SEED = Field("seed", GENERATOR_BITS, "First state of the generator; not zero")
CLOCKS = Field("clocks", 48, "Clocks from the start of the run to its end")

ROUTABLE_MULTIPLIERS = 50
"""More DSP blocks than this, side by side, are very slow to route."""


@dataclass(frozen=True, kw_only=True)
class Design(ABC):
    """Subclasses have non-negative integer fields only, which the core reports on the link.

    The driver, the verifier and the board shell know a kind through this class alone.
    """

    kind: ClassVar[str]

    @classmethod
    @abstractmethod
    def fitting(cls, job: AnyJob, lanes: int | None = None) -> Self:
        """The smallest design that runs `job`."""

    @abstractmethod
    def check_fit(self, job: AnyJob) -> None:
        """Raise `InputError`, with the cure, unless this design can run `job`."""

    @abstractmethod
    def memories(self) -> tuple[Region, ...]:
        """The memories that the host reads and writes."""

    def single_port_memories(self) -> tuple[str, ...]:
        """The names of those that have one port, and so may go into SPRAM."""
        return ()

    def memory_copies(self) -> dict[str, int]:
        """For each memory that the engine holds more than once, how often."""
        return {}

    @abstractmethod
    def setting_fields(self) -> tuple[Field, ...]:
        """Registers written once for a job."""

    @abstractmethod
    def input_fields(self) -> tuple[Field, ...]:
        """Registers written for each run; at least one."""

    @abstractmethod
    def output_fields(self) -> tuple[Field, ...]:
        """Registers read after each run."""

    @abstractmethod
    def trace_fields(self) -> tuple[Field, ...]:
        """What the core shows of each event of a run, for verification; each under 64 bits."""

    @abstractmethod
    def encode_job(self, job: AnyJob) -> dict[str, bytes]:
        """The first words of `settings` and of each memory that is loaded once for a job.

        It refuses a job that does not fit.
        """

    @property
    def batch_size(self) -> int:
        """How many runs one start makes. Where that is several, "a run" below means a batch.

        `encode_run` is then given the batch's first run, and its trace has each run's events in
        turn, the same number for each.
        """
        return 1

    @abstractmethod
    def encode_run(self, job: AnyJob, run: int, seed: int) -> dict[str, bytes]:
        """`inputs`, and the first words of each memory that is loaded for each run."""

    def result_sizes(self, job: AnyJob) -> dict[str, int]:
        """How many bytes to read after each run, from each memory that holds results."""
        return {}

    @abstractmethod
    def decode_run(
        self, job: AnyJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        """One row of `Results`, with the columns that the model gives."""

    def decode_batch(
        self, job: AnyJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> list[dict[str, Any]]:
        """A row for each run of a batch. The driver drops any that lie past the job's end."""
        return [self.decode_run(job, outputs, memories)]

    def reported(self, job: AnyJob, results: Results) -> Results:
        """What is kept of all the batches' rows."""
        return results

    @abstractmethod
    def clock_limit(self, job: AnyJob) -> int:
        """More clocks than any one run can take; past it, the core counts as hung."""

    @abstractmethod
    def sample_job(self, rng: np.random.Generator, case: int) -> AnyJob:
        """A short random job that fits. The first eight cases cover every feature and extreme."""

    def lane_choices(self) -> list[int]:
        """The values of `lanes` worth building, most first; none if the kind has no lanes."""
        return []

    @cached_property
    def settings(self) -> Record:
        return Record("settings", "Written once for a job", self.setting_fields())

    @cached_property
    def inputs(self) -> Record:
        return Record("inputs", "Written for each run", self.input_fields())

    @cached_property
    def outputs(self) -> Record:
        fields = (*self.output_fields(), CLOCKS)
        return Record("outputs", "The last run's results", fields, writable=False)

    @property
    def sizes(self) -> dict[str, int]:
        return asdict(self)

    def described(self) -> dict[str, Any]:
        """The kind and the sizes, as in a design file."""
        return {"kind": self.kind, **self.sizes}

    def __str__(self) -> str:
        sizes = ", ".join(f"{name.replace('_', ' ')} {size}" for name, size in self.sizes.items())
        return f"{self.kind} array ({sizes})"
