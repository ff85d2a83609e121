"""The neighbourhood array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from hwhop.spec.annealing import COUNT_BITS
from hwhop.spec.checks import require_sizes
from hwhop.spec.design import SEED, Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    MAX_WEIGHT_BITS,
    MIN_WEIGHT_BITS,
    Field,
    Region,
    ceil_div,
    index_bits,
    pack_state,
    pack_words,
    signed_range,
    unpack_words,
)
from hwhop.spec.neighbourhood.network import NeighbourhoodJob, require_size, starting_state
from hwhop.spec.neighbourhood.samples import sample_job

MAX_ROWS, MAX_COLUMNS = 4096, 1024
CHECKSUM_BITS = 32
CHECKSUM_PLACES = 8


@dataclass(frozen=True, kw_only=True)
class NeighbourhoodDesign(Design):
    """Each column is a lane, with an accumulator and the weights of its own neurons."""

    kind: ClassVar[str] = "neighbourhood"

    rows: int
    columns: int
    radius: int = 1
    weight_bits: int = 8

    def __post_init__(self) -> None:
        require_range("the number of rows in hardware", self.rows, 1, MAX_ROWS)
        require_range("the number of columns in hardware", self.columns, 1, MAX_COLUMNS)
        require_size((self.rows, self.columns), self.radius)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)

    @property
    def side(self) -> int:
        return 2 * self.radius + 1

    @property
    def field_bits(self) -> int:
        return self.weight_bits + index_bits(self.side**2)

    @classmethod
    def fitting(cls, job: NeighbourhoodJob, lanes: int | None = None) -> Self:
        network = job.network
        rows, columns = network.shape
        return cls(
            rows=rows, columns=columns, radius=network.radius, weight_bits=network.weight_bits
        )

    def check_fit(self, job: NeighbourhoodJob) -> None:
        network = job.network
        rows, columns = network.shape
        require_sizes(self, {"rows": rows, "columns": columns, "radius": network.radius})
        low, high = signed_range(self.weight_bits)
        if network.weights.min() < low or network.weights.max() > high:
            raise InputError(
                f"the network has {network.weight_bits}-bit weights and the design "
                f"{self.weight_bits}-bit ones; pass --weight-bits {self.weight_bits}"
            )

    def memories(self) -> tuple[Region, ...]:
        return (
            Region(
                "weights",
                self.columns * self.weight_bits,
                self.rows * self.side**2,
                "Word (y × side + a) × side + b holds w[y, x, a, b] in lane x; side is 2r + 1",
            ),
            Region(
                "grid",
                2 * self.columns,
                self.rows,
                "A row's state in the low half (bit x is 1 for +1), and the one before it above",
            ),
        )

    def setting_fields(self) -> tuple[Field, ...]:
        return (
            Field("rows", self.rows.bit_length(), "Rows in use"),
            Field("columns", self.columns, "Bit x is 1 where column x is in use"),
            Field("first_phase", self.columns, "The columns of a row that are updated first"),
            Field("last_phase", self.radius.bit_length(), "Phases in a row, less one"),
            Field("last_turn", index_bits(self.rows), "Turns in a sweep, less one"),
            Field("shuffled", 1, "Turn t goes to row t xor (generator and last_turn), not row t"),
            Field("synchronous", 1, "Every neuron sees the state at the start of the sweep"),
            Field("sweeps", COUNT_BITS, "Most sweeps to make"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (SEED,)

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("outcome", 2, "0 sweep limit, 1 stable, 2 two-cycle"),
            Field("sweeps", COUNT_BITS, "Sweeps made"),
            Field("flips", COUNT_BITS + index_bits(self.rows * self.columns), "Flips made in them"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("sweep", COUNT_BITS, "The sweep, from 0"),
            Field("row", index_bits(self.rows), "The row of which a phase was just updated"),
            Field("state", CHECKSUM_BITS, "Its new state, in pieces of 32 bits joined by xor"),
            Field("fields", CHECKSUM_BITS, "Σ h × 2^(x mod 8) over the phase's columns x"),
        )

    def encode_job(self, job: NeighbourhoodJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, schedule = job.network, job.settings.schedule
        rows, columns = network.shape
        margin = (self.radius - network.radius,) * 2
        weights = np.pad(network.weights, ((0, 0), (0, self.columns - columns), margin, margin))
        phases = 1 if schedule == "synchronous" else network.radius + 1
        # Rows are shuffled by XOR with a key, which needs a power of two of turns.
        turns = 1 << (rows - 1).bit_length() if schedule == "random" else rows
        values = {
            "rows": rows,
            "columns": (1 << columns) - 1,
            "first_phase": pack_state(np.arange(columns) % phases == 0),
            "last_phase": phases - 1,
            "last_turn": turns - 1,
            "shuffled": schedule == "random",
            "synchronous": schedule == "synchronous",
            "sweeps": job.settings.sweeps,
        }
        words = np.moveaxis(weights, 1, 3).reshape(-1, self.columns)
        return {
            "settings": self.settings.pack(values),
            "weights": pack_words(words, self.weight_bits),
        }

    def encode_run(self, job: NeighbourhoodJob, run: int, seed: int) -> dict[str, bytes]:
        on = starting_state(job, run, seed).reshape(job.network.shape) > 0
        grid = np.pad(on, ((0, 0), (0, 2 * self.columns - on.shape[1])))
        return {"grid": pack_words(grid, 1), "inputs": self.inputs.pack({"seed": seed})}

    def result_sizes(self, job: NeighbourhoodJob) -> dict[str, int]:
        return {"grid": job.network.shape[0] * ceil_div(2 * self.columns, 8)}

    def decode_run(
        self, job: NeighbourhoodJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        on = unpack_words(memories["grid"], 2 * self.columns, 1, signed=False)
        return {**outputs, "state": (2 * on[:, : job.network.shape[1]] - 1).astype(np.int8).ravel()}

    def clock_limit(self, job: NeighbourhoodJob) -> int:
        row = (job.network.radius + 1) * (self.side**2 + 8) + 8
        return (job.settings.sweeps + 1) * (job.network.shape[0] * row + 16)

    def sample_job(self, rng: np.random.Generator, case: int) -> NeighbourhoodJob:
        return sample_job((self.rows, self.columns), self.radius, self.weight_bits, rng, case)
