"""A link to a simulated core, which also records the core's trace."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.driver import Driver
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.layout import Field, ceil_div
from hwhop.spec.protocol import HEARTBEAT_CLOCKS

SILENCE_CLOCKS = 3 * HEARTBEAT_CLOCKS
"""A simulated `receive` gives up after this many clocks."""


class SimulatedLink(ABC):
    """Each stream is held up in the share `stalls` of clocks. `busy_clocks` counts up while busy.

    While `tracing`, `traces` gains a buffer for each start, of `event_bytes` little-endian bytes
    for each clock with `trace_valid` high.
    """

    event_bytes: int

    def __init__(self) -> None:
        self.stalls = 0.0
        self.busy_clocks = 0
        self.tracing = False
        self.traces: list[bytearray] = []

    @abstractmethod
    def send(self, data: bytes) -> None: ...

    @abstractmethod
    def receive(self) -> bytes: ...

    @abstractmethod
    def reset(self) -> None:
        """Raise `rst` for a few clocks, before anything more is received."""

    def run_traced(self, driver: Driver, job: AnyJob, **options: Any) -> Results:
        self.tracing, self.traces = True, []
        try:
            results = driver.run(job, **options)
        finally:
            self.tracing = False
        batches, size = self.decoded(driver.design.trace_fields()), driver.design.batch_size
        traces = [
            trace
            for first, batch in zip(range(0, len(results), size), batches, strict=False)
            for trace in np.array_split(batch, min(size, len(results) - first))
        ]
        return replace(results, traces=traces)

    def decoded(self, fields: Sequence[Field]) -> list[NDArray[np.int64]]:
        """The traces so far, with a column for each field."""
        return [_decode(bytes(trace), self.event_bytes, fields) for trace in self.traces]


def _decode(trace: bytes, event_bytes: int, fields: Sequence[Field]) -> NDArray[np.int64]:
    """An event's fields lie side by side from its lowest bit, with no regard to bytes."""
    events = np.frombuffer(trace, np.uint8).reshape(-1, event_bytes)
    table, low = np.zeros((len(events), len(fields)), np.int64), 0
    for column, field in zip(table.T, fields, strict=True):
        for at in range(low // 8, min(ceil_div(low + field.bits, 8), event_bytes)):
            byte, place = events[:, at].astype(np.int64), 8 * at - low
            column |= (byte << place) if place >= 0 else (byte >> -place)
        column &= (1 << field.bits) - 1
        if field.signed:
            sign_bits = column >> (field.bits - 1)
            column -= sign_bits << field.bits
        low += field.bits
    return table
