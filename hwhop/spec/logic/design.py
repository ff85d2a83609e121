"""The logic array's sizes, and its registers and memories."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from hwhop.spec.annealing import SWEEP_BITS
from hwhop.spec.checks import require_sizes
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    MIN_WEIGHT_BITS,
    Field,
    Region,
    ceil_div,
    concatenated_bits,
    index_bits,
    pack_bits,
)
from hwhop.spec.logic.network import MAX_WEIGHT_BITS, LogicJob, LogicNetwork, bits_for
from hwhop.spec.logic.samples import sample_job
from hwhop.spec.noise import TEMPERATURE_FRACTION
from hwhop.spec.restarts import restart_fields
from hwhop.spec.spins import SpinDesign

MAX_HARDWARE_NEURONS = 4096
MAX_ENTRIES = 1 << 18
MAX_LANES = 16
DEFAULT_LANES = 4


@dataclass(frozen=True, kw_only=True)
class LogicDesign(SpinDesign):
    """`lanes` of a neuron's entries are summed in a clock.

    A network takes an entry for each neuron, and at most three for each clause of three literals.
    """

    kind: ClassVar[str] = "logic"

    entries: int
    weight_bits: int = 8
    lanes: int = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        require_range("the number of neurons in hardware", self.neurons, 1, MAX_HARDWARE_NEURONS)
        require_range("the number of entries in hardware", self.entries, self.neurons, MAX_ENTRIES)
        require_range("weight bits", self.weight_bits, MIN_WEIGHT_BITS, MAX_WEIGHT_BITS)
        if self.lanes is None:
            object.__setattr__(self, "lanes", DEFAULT_LANES)
        require_range("the number of lanes", self.lanes, 1, MAX_LANES)

    @property
    def entry_widths(self) -> tuple[int, ...]:
        """The bits of j, k, w, u and v."""
        return (index_bits(self.neurons),) * 2 + (self.weight_bits,) * 3

    @property
    def words(self) -> int:
        """Each neuron starts a new word, so up to `lanes` − 1 places of each may stay empty."""
        return (self.entries + self.neurons * (self.lanes - 1)) // self.lanes

    @property
    def field_bits(self) -> int:
        """Wide enough for all weights together, and so for the energy too."""
        return self.weight_bits + (3 * self.entries).bit_length()

    @property
    def temperature_bits(self) -> int:
        return self.field_bits + TEMPERATURE_FRACTION

    @classmethod
    def fitting(cls, job: LogicJob, lanes: int | None = None) -> Self:
        """Entries are rounded up to a power of two, so that like formulas share one design."""
        network = job.network
        sizes: dict[str, Any] = {"weight_bits": network.weight_bits, "lanes": lanes}
        return cls(neurons=network.neurons, entries=1 << index_bits(entries_for(network)), **sizes)

    def lane_choices(self) -> list[int]:
        """A neuron takes three clocks at least, so more lanes than this gain nothing."""
        useful = min(ceil_div(self.entries, 2 * self.neurons), MAX_LANES)
        return list(range(useful, 0, -1))

    def check_fit(self, job: LogicJob) -> None:
        network = job.network
        needs = {"neurons": network.neurons, "entries": entries_for(network)}
        require_sizes(self, needs | {"weight_bits": bits_for(network.weights)})
        if job.settings.temperature >> self.temperature_bits:
            raise InputError("the temperature is far above every field of the design; lower it")

    def memories(self) -> tuple[Region, ...]:
        doc = (
            "From the lowest bit: `lanes` entries (j, k, w, u, v), each adding w s_j s_k + u s_j + "
            "v s_k to a field; a bit that ends the neuron; a bit that ends the network"
        )
        return (Region("terms", self.lanes * sum(self.entry_widths) + 2, self.words, doc),)

    def setting_fields(self) -> tuple[Field, ...]:
        return (
            Field("use_start", 1, "Start from the input `start` rather than at random"),
            *restart_fields(self.temperature_bits, self.field_bits),
        )

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("state", self.neurons, "The last of the lowest states; bit i is 1 for +1"),
            Field("energy", self.field_bits, "Its energy", signed=True),
            Field("outcome", 2, "0 sweep limit, 1 stable, 3 target reached"),
            Field("sweeps", SWEEP_BITS, "Sweeps begun"),
            Field("flips", SWEEP_BITS + index_bits(self.neurons), "Flips made in them"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("sweep", SWEEP_BITS, "The sweep of a flip, from 1"),
            Field("neuron", index_bits(self.neurons), "The neuron that flipped"),
            Field("energy", self.field_bits, "The energy after it", signed=True),
        )

    def encode_job(self, job: LogicJob) -> dict[str, bytes]:
        require_fit(self, job)
        values = vars(job.settings) | {
            "use_start": job.starts is not None,
            "base_energy": job.network.base_energy,
            "target": job.settings.target_code(self.field_bits),
        }
        return {"settings": self.settings.pack(values), "terms": self._encode_terms(job.network)}

    def _encode_terms(self, network: LogicNetwork) -> bytes:
        """A neuron's first entry is its bias: with j = k, w s_j s_k is w."""
        starts, entries, biases = network.rows
        counts = np.diff(starts)
        words = counts // self.lanes + 1
        ends = np.cumsum(words)
        firsts = (ends - words) * self.lanes
        table = np.zeros((ends[-1] * self.lanes, entries.shape[1]), np.int64)
        table[firsts, 2] = biases  # The column of w.
        moves = np.repeat(firsts + 1 - starts[:-1], counts)
        table[np.arange(len(entries)) + moves] = entries
        bits = concatenated_bits(table.T, self.entry_widths).reshape(ends[-1], -1)
        flags = np.zeros((ends[-1], 2), np.uint8)
        flags[ends - 1, 0] = 1  # The last word of a neuron.
        flags[-1, 1] = 1  # The last word of the network.
        return pack_bits(np.hstack([bits, flags]))

    def clock_limit(self, job: LogicJob) -> int:
        settings = job.settings
        sweep = self.words + 16 * (job.network.neurons + 2)
        return settings.restarts * (settings.sweeps + settings.settle + 2) * sweep

    def sample_job(self, rng: np.random.Generator, case: int) -> LogicJob:
        return sample_job(self.neurons, self.entries, self.weight_bits, rng, case)


def entries_for(network: LogicNetwork) -> int:
    return network.neurons + len(network.rows.entries)
