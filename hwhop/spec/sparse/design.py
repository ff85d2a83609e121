"""The sparse array's registers and memories, and how a job is laid out in them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.annealing import COUNT_BITS, SWEEP_BITS
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    Field,
    Region,
    ceil_div,
    concatenated_bits,
    index_bits,
    pack_bits,
    pack_words,
    unpack_words,
)
from hwhop.spec.noise import GENERATOR_BITS
from hwhop.spec.sparse.noise import COOLING_BITS, HALF_BITS, REST_BITS
from hwhop.spec.sparse.samples import sample_job
from hwhop.spec.sparse.settings import SparseJob
from hwhop.spec.sparse.sizes import SparseSizes
from hwhop.spec.sparse.stream import LOOP_CLOCKS, stream_of

BEST_WORD_BITS = 16
_DRAW_BITS = 2 * HALF_BITS
_DRAIN_CLOCKS = 18
_SWEEP_OVERHEAD = 8
"""Clocks to choose a sweep and to fetch its first row."""
_BATCH_OVERHEAD = 3


@dataclass(frozen=True, kw_only=True)
class SparseDesign(SparseSizes):
    """Neurons are numbered by their place in the visiting order, in every memory."""

    @property
    def batch_size(self) -> int:
        return self.lanes

    @property
    def drain_clocks(self) -> int:
        """From a sweep's last word until the last tile has finished with it."""
        return _DRAIN_CLOCKS + self.tiles

    def row_fields(self) -> tuple[Field, ...]:
        """A word of `rows`, lowest bits first."""
        return (
            Field("wait", index_bits(LOOP_CLOCKS), "clocks to wait before the row"),
            Field("more", index_bits(self.most_degree // self.taps + 1), "its words less one"),
            Field("reach", index_bits(self.most_reach + 1), "its sum of |w|"),
            Field("bias", self.field_bits - 1, "its bias", signed=True),
        )

    def slot_fields(self) -> tuple[Field, ...]:
        """One tap's part of a word of `edges`, lowest bits first."""
        return (
            Field("column", self.column_bits, "a neighbour"),
            Field("magnitude", self.magnitude_bits, "|w|"),
            Field("negative", 1, "1 if w < 0"),
        )

    def memories(self) -> tuple[Region, ...]:
        row, slot = self.row_fields(), self.slot_fields()
        return (
            Region("rows", _width(row), self.neurons, f"For each neuron: {_listed(row)}"),
            Region(
                "edges",
                self.taps * _width(slot),
                self.most_words,
                f"The rows in turn, each led by its own neuron. For each tap: {_listed(slot)}",
                latency=5,
            ),
            Region(
                "states",
                self.lanes,
                self.neurons,
                "For each neuron: bit l is 1 where it is +1 in lane l",
                latency=5 + self.tiles,
            ),
            Region(
                "energies",
                self.energy_bits + 1,
                self.lanes,
                "For each lane: twice its energy, plus 1 if its last sweep flipped a neuron",
                writable=False,
            ),
            Region(
                "best_state",
                BEST_WORD_BITS,
                ceil_div(self.neurons, BEST_WORD_BITS),
                f"The state of lane `best`, {BEST_WORD_BITS} neurons to a word",
                writable=False,
            ),
        )

    def single_port_memories(self) -> tuple[str, ...]:
        return ("edges",)

    def memory_copies(self) -> dict[str, int]:
        return {"states": self.taps}

    def setting_fields(self) -> tuple[Field, ...]:
        return (
            Field("neurons", self.neurons.bit_length(), "Neurons in use"),
            Field("use_start", 1, "Start from `states` rather than at random"),
            Field("key", GENERATOR_BITS, "The first key of the noise; not zero"),
            Field("sweeps", SWEEP_BITS, "Noisy sweeps"),
            Field("hold", SWEEP_BITS, "Sweeps at each temperature"),
            Field("settle", COUNT_BITS, "Most sweeps without noise after them"),
            Field("temperature", self.temperature_bits, "First temperature × 65536 ln 2"),
            Field("cooling", COOLING_BITS, "Ratio of successive temperatures × 65536"),
            Field("laziness", REST_BITS, "Visits in 16 at which a neuron rests"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (
            Field("first_run", _DRAW_BITS, "The number of lane 0's run"),
            Field("runs", self.lanes.bit_length(), "Lanes in use; at least one"),
        )

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("best", index_bits(self.lanes), "The first lane of least energy"),
            Field("energy", self.energy_bits, "Its energy", signed=True),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (Field("energy", self.energy_bits, "Each run's last energy", signed=True),)

    def encode_job(self, job: SparseJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, settings = job.network, job.settings
        stream = stream_of(network.rows, self.taps)
        values = vars(settings) | {
            "neurons": network.neurons,
            "use_start": job.starts is not None,
            "key": settings.key,
        }
        rows = (stream.waits, stream.words - 1, stream.reaches, network.rows.biases)
        slots = (stream.columns, np.abs(stream.weights), stream.weights < 0)
        return {
            "settings": self.settings.pack(values),
            "rows": _packed(self.row_fields(), rows),
            "edges": _packed(self.slot_fields(), slots),
        }

    def encode_run(self, job: SparseJob, run: int, seed: int) -> dict[str, bytes]:
        runs = min(self.lanes, job.runs - run)
        number = (job.first_run + run) % 2**_DRAW_BITS
        contents = {"inputs": self.inputs.pack({"first_run": number, "runs": runs})}
        if job.starts is not None:
            # Unused lanes repeat a run, so that they take no longer than it to settle.
            starts = job.starts[run + np.minimum(np.arange(self.lanes), runs - 1)]
            contents["states"] = pack_words(starts.T[job.network.order] > 0, 1)
        return contents

    def result_sizes(self, job: SparseJob) -> dict[str, int]:
        neurons = job.network.neurons
        words = {
            "states": 0 if job.settings.best_only else neurons,
            "energies": min(self.lanes, job.runs),
            "best_state": ceil_div(neurons, BEST_WORD_BITS),
        }
        return {r.name: r.word_bytes * words[r.name] for r in self.memories() if words.get(r.name)}

    def decode_run(
        self, job: SparseJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        """The batch's best run, as the core chose it."""
        bits = unpack_words(memories["best_state"], BEST_WORD_BITS, 1, signed=False)
        return {"state": _spins(job, bits.ravel()), "energy": outputs["energy"]}

    def decode_batch(
        self, job: SparseJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> list[dict[str, Any]]:
        states = np.zeros((self.lanes, job.network.neurons), np.int8)
        if "states" in memories:
            states = _spins(job, unpack_words(memories["states"], self.lanes, 1, signed=False).T)
        words = unpack_words(memories["energies"], 1, self.energy_bits + 1, signed=True).ravel()
        energies, flipped = words >> 1, words & 1
        outcomes = np.where(flipped | (job.settings.settle == 0), Outcome.LIMIT, Outcome.STABLE)
        # With `best_only`, the best lane's state is the only one that was read.
        best = {outputs["best"]: self.decode_run(job, outputs, memories)}
        return [
            {"state": states[lane], "energy": energy, "outcome": outcomes[lane]}
            | best.get(lane, {})
            for lane, energy in enumerate(energies)
        ]

    def reported(self, job: SparseJob, results: Results) -> Results:
        return job.settings.reported(results)

    def batch_clocks(self, job: SparseJob, settling_sweeps: float) -> float:
        """The clocks of a batch whose slowest run takes so many sweeps to settle."""
        stream = stream_of(job.network.rows, self.taps)
        around = self.lanes + self.drain_clocks
        sweep = int(stream.words.sum() + stream.waits.sum()) + around + _SWEEP_OVERHEAD
        # A random start takes one sweep, and measuring the energy another.
        sweeps = int(job.starts is None) + job.settings.sweeps + settling_sweeps + 1
        return sweeps * sweep + around + job.network.neurons + self.drain_clocks + _BATCH_OVERHEAD

    def clock_limit(self, job: SparseJob) -> int:
        return int(self.batch_clocks(job, job.settings.settle + 1))

    def sample_job(self, rng: np.random.Generator, case: int) -> SparseJob:
        return sample_job(self, rng, case)


def _width(fields: tuple[Field, ...]) -> int:
    return sum(field.bits for field in fields)


def _listed(fields: tuple[Field, ...]) -> str:
    parts = (f"{f.doc} ({f.bits} {'bits' if f.bits > 1 else 'bit'})" for f in fields)
    return f"{', '.join(parts)}, lowest first"


def _packed(fields: tuple[Field, ...], values: tuple[NDArray[Any], ...]) -> bytes:
    """`values` has an array for each field. A row of them is a word, and a column a tap of it."""
    bits = concatenated_bits(values, (field.bits for field in fields))
    return pack_bits(bits.reshape(len(bits), -1))


def _spins(job: SparseJob, bits: NDArray[np.int64]) -> NDArray[np.int8]:
    """States of ±1 by neuron, from bits in visiting order on the last axis."""
    return np.where(bits[..., job.network.places], np.int8(1), np.int8(-1))
