"""The cellular array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.cellular.network import (
    LEVEL_BITS,
    MAX_RADIUS,
    MAX_STEP_SHIFT,
    MAX_WEIGHT_BITS,
    STATE_BITS,
    STEP_BITS,
    WHOLE_BITS,
    CellularJob,
)
from hwhop.spec.cellular.samples import sample_job
from hwhop.spec.checks import require_sizes
from hwhop.spec.design import ROUTABLE_MULTIPLIERS, Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import Field, Region, ceil_div, index_bits, pack_words

MAX_SIDE = 4096
MAX_LANES = 32
_ICE40_DSPS = 8
START_CONSTANT, START_IMAGE, START_GIVEN = range(3)


@dataclass(frozen=True, kw_only=True)
class CellularDesign(Design):
    """Holds images of up to `rows` × `columns`, and updates `lanes` cells of a row at once.

    Each lane has a multiplier for each template entry. Beyond `dsp_limit`, if that is not zero,
    they are made of adders. That is cheap for small templates, so by default those fit an iCE40.
    """

    kind: ClassVar[str] = "cellular"

    rows: int
    columns: int
    radius: int = 1
    weight_bits: int = 8
    lanes: int = None  # type: ignore[assignment]
    dsp_limit: int = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        require_range("the number of rows in hardware", self.rows, 1, MAX_SIDE)
        require_range("the number of columns in hardware", self.columns, 1, MAX_SIDE)
        require_range("the radius", self.radius, 1, MAX_RADIUS)
        require_range("a template's weight bits", self.weight_bits, WHOLE_BITS, MAX_WEIGHT_BITS)
        if self.lanes is None:
            object.__setattr__(self, "lanes", min(4, self.columns))
        require_range("the number of lanes", self.lanes, 1, min(MAX_LANES, self.columns))
        if self.dsp_limit is None:
            small = self.weight_bits <= 8 and self.radius == 1
            object.__setattr__(self, "dsp_limit", _ICE40_DSPS if small else 0)
        require_range("the limit on DSP blocks", self.dsp_limit, 0, 2**16)

    @property
    def side(self) -> int:
        return 2 * self.radius + 1

    @property
    def row_words(self) -> int:
        return ceil_div(self.columns, self.lanes)

    @property
    def address_bits(self) -> int:
        return index_bits(self.rows * self.row_words)

    @classmethod
    def fitting(cls, job: CellularJob, lanes: int | None = None) -> Self:
        network = job.network
        rows, columns = network.image.shape
        sizes: dict[str, Any] = {"rows": rows, "columns": columns, "lanes": lanes}
        return cls(radius=network.radius, weight_bits=network.weight_bits, **sizes)

    def lane_choices(self) -> list[int]:
        most = min(self.columns, ROUTABLE_MULTIPLIERS // self.side**2)
        return [lanes for lanes in (4, 2, 1) if lanes <= most]

    def check_fit(self, job: CellularJob) -> None:
        network = job.network
        rows, columns = network.image.shape
        if rows > self.rows or columns > self.columns:
            raise InputError(
                f"the image has {rows} rows × {columns} columns and the design holds {self.rows} × "
                f"{self.columns}; crop or scale the image, build a design with rows = {rows} and "
                f"columns = {columns}, or use the model or rtl backend"
            )
        require_sizes(self, {"radius": network.radius})
        if network.weight_bits > self.weight_bits:
            raise InputError(
                f"the template needs {network.weight_bits}-bit weights and the design has "
                f"{self.weight_bits}-bit ones; pass --weight-bits {self.weight_bits} to round it"
            )

    def memories(self) -> tuple[Region, ...]:
        width, depth = self.lanes * STATE_BITS, self.rows * self.row_words
        return (
            Region(
                "cells",
                width,
                depth,
                "The input before a run and the state after it, × 1024. Word y × words + k holds "
                "column k × lanes + l of row y in lane l",
            ),
            Region("drives", width, depth, "A given start before a run, then B ∗ u + z; as cells"),
        )

    def setting_fields(self) -> tuple[Field, ...]:
        template, ghosts = self.side**2 * self.weight_bits, 2 * self.radius
        return (
            Field("rows", self.rows.bit_length(), "Rows in use"),
            Field("words", self.row_words.bit_length(), "Words in use in a row"),
            Field("last_lane", index_bits(self.lanes), "The lane of the last column in use"),
            Field("feedback", template, "A × 2^(weight_bits − 5), by rows from the lowest bits"),
            Field("control", template, "B, likewise"),
            Field("bias", STATE_BITS, "z × 1024", signed=True),
            Field("fixed", 1, "Cells beyond the border hold `outside` rather than copies"),
            Field("outside", LEVEL_BITS, "Their level × 1024", signed=True),
            Field(
                "ghost_rows",
                ghosts * self.address_bits,
                "First word of the row that each row below, then above, the image copies",
            ),
            Field(
                "ghost_words",
                ghosts * index_bits(self.row_words),
                "Word of the column that each column left, then right, of the image copies",
            ),
            Field("ghost_lanes", ghosts * index_bits(self.lanes), "Lane of each of those columns"),
            Field("start_from", 2, "0 the register `initial`, 1 the input, 2 the memory `drives`"),
            Field("initial", STATE_BITS, "A starting state for all cells × 1024", signed=True),
            Field("step_shift", MAX_STEP_SHIFT.bit_length(), "The Euler step is 2^−this"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (Field("steps", STEP_BITS, "Most steps to take"),)

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("steps", STEP_BITS, "Steps taken"),
            Field("converged", 1, "No output can change again"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("step", STEP_BITS, "The step; step 0 computes the drives"),
            Field("row", index_bits(self.rows), "The row that was just written"),
            Field("checksum", 32, "c = 33 c + value over its new states (in step 0, its drives)"),
        )

    def encode_job(self, job: CellularJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, r = job.network, self.radius
        rows, columns = network.image.shape
        words = ceil_div(columns, self.lanes)
        # Ghosts are the rows and columns beyond the border, each a copy of one of the image.
        row_sources, column_sources = network.sources(0, r), network.sources(1, r)
        ghost_rows = np.concatenate([row_sources[-r:], row_sources[:r]])
        ghost_columns = np.concatenate([column_sources[:r], column_sources[-r:]])
        own_start = START_IMAGE if network.initial is None else START_CONSTANT

        def joined(values: NDArray[Any], bits: int) -> int:
            return int.from_bytes(pack_words(values.reshape(1, -1), bits))

        def template(entries: NDArray[np.int16]) -> int:
            entries = np.pad(entries, r - network.radius) >> (MAX_WEIGHT_BITS - self.weight_bits)
            return joined(entries, self.weight_bits)

        values = {
            "rows": rows,
            "words": words,
            "last_lane": (columns - 1) % self.lanes,
            "feedback": template(network.feedback),
            "control": template(network.control),
            "bias": network.bias,
            "fixed": network.boundary == "fixed",
            "outside": network.outside,
            "ghost_rows": joined(ghost_rows * words, self.address_bits),
            "ghost_words": joined(ghost_columns // self.lanes, index_bits(self.row_words)),
            "ghost_lanes": joined(ghost_columns % self.lanes, index_bits(self.lanes)),
            "start_from": own_start if job.starts is None else START_GIVEN,
            "initial": network.initial or 0,
            "step_shift": job.settings.step_shift,
        }
        return {"settings": self.settings.pack(values)}

    def encode_run(self, job: CellularJob, run: int, seed: int) -> dict[str, bytes]:
        contents = {"cells": self._frame(job.network.image)}
        if job.starts is not None:
            contents["drives"] = self._frame(job.starts[run])
        return contents | {"inputs": self.inputs.pack({"steps": job.settings.steps})}

    def _frame(self, levels: NDArray[np.int16]) -> bytes:
        """As `pack_words`, but quicker for whole images. Rows are padded to whole words."""
        whole = np.pad(levels, ((0, 0), (0, -levels.shape[1] % self.lanes)))
        return whole.reshape(-1, self.lanes)[:, ::-1].astype(">i2").tobytes()

    def result_sizes(self, job: CellularJob) -> dict[str, int]:
        rows, columns = job.network.image.shape
        return {"cells": rows * ceil_div(columns, self.lanes) * self.lanes * STATE_BITS // 8}

    def decode_run(
        self, job: CellularJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        rows, columns = job.network.image.shape
        words = np.frombuffer(memories["cells"], ">i2").reshape(-1, self.lanes)[:, ::-1]
        return {**outputs, "state": words.reshape(rows, -1)[:, :columns].astype(np.int16)}

    def clock_limit(self, job: CellularJob) -> int:
        rows, columns = job.network.image.shape
        frame = (rows + 3 * self.radius) * (ceil_div(columns, self.lanes) + 3 * self.radius)
        return (job.settings.steps + 2) * (frame + 32)

    def sample_job(self, rng: np.random.Generator, case: int) -> CellularJob:
        return sample_job((self.rows, self.columns), self.radius, self.weight_bits, rng, case)
