"""The memory map of a register core, and of a stream core's write port.

Gateware, C header, documentation and verifier all read it from here.
"""

import enum
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.spec.job import AnyJob
from hwhop.spec.layout import REGISTER_BITS, Record, Region, ceil_div, index_bits
from hwhop.spec.protocol import encode_identity


class Control(enum.IntEnum):
    """Word addresses of the control registers. A stream core has only the first."""

    DESIGN = 0
    COMMAND = 1
    STATUS = 2
    INTERRUPT = 3


class Command(enum.IntFlag):
    START = 1
    ABORT = 2


class State(enum.IntFlag):
    BUSY = 1
    DONE = 2
    REFUSED = 4


CONTROL_DOCS = {
    Control.DESIGN: "Read. The CRC-32 of the design's kind and sizes",
    Control.COMMAND: "Write. 1 starts a run, and 2 aborts one",
    Control.STATUS: "Read. 1: busy. 2: done. 4: an access was refused. Write 2 or 4 to clear it",
    Control.INTERRUPT: "Read and write. 1 raises `irq` while the status is done",
}


@dataclass(frozen=True)
class Window:
    """A region on the bus. `base` counts 32-bit words, and is a multiple of `span`.

    Each of the region's words is `parts` bus words, the lowest first, and the next follows
    `stride` bus words on. Writing the last part stores the whole.
    """

    region: Region
    base: int

    @property
    def parts(self) -> int:
        return ceil_div(self.region.width, REGISTER_BITS)

    @property
    def stride(self) -> int:
        return 1 << (self.parts - 1).bit_length()

    @property
    def span(self) -> int:
        return self.stride << index_bits(self.region.depth)

    def addresses(self, size: int) -> list[int]:
        """The bus addresses that hold the first `size` bytes, counted as on the link."""
        firsts = range(self.base, self.base + self.span, self.stride)
        words = firsts[: ceil_div(size, self.region.word_bytes)]
        return [first + part for first in words for part in range(self.parts)]

    def split(self, data: bytes) -> list[int]:
        """The link's bytes as bus words."""
        places = range(0, self.parts * REGISTER_BITS, REGISTER_BITS)
        words = self.region.words(data)
        return [(word >> place) % (1 << REGISTER_BITS) for word in words for place in places]

    def joined(self, values: Sequence[int]) -> bytes:
        """The inverse of `split`. Bits past a word's end are dropped."""
        data = bytearray()
        for first in range(0, len(values), self.parts):
            parts = enumerate(values[first : first + self.parts])
            word = sum(value << (REGISTER_BITS * part) for part, value in parts)
            data += (word % (1 << self.region.width)).to_bytes(self.region.word_bytes)
        return bytes(data)


@dataclass(frozen=True)
class RegisterMap:
    design: Design
    interface: Interface

    @property
    def is_stream(self) -> bool:
        return self.interface.name == "stream"

    @property
    def signature(self) -> int:
        return zlib.crc32(encode_identity(self.design))

    @cached_property
    def inputs(self) -> Record:
        """The input registers. A stream core has only the first: the seed, or the most steps."""
        record = self.design.inputs
        if not self.is_stream:
            return record
        return Record(record.name, "The same for every run", record.fields[:1])

    @cached_property
    def records(self) -> tuple[Record, ...]:
        outputs = () if self.is_stream else (self.design.outputs,)
        return (self.inputs, *outputs, self.design.settings)

    @cached_property
    def memories(self) -> tuple[Region, ...]:
        """The memories on the bus. A stream core's are write-only, unless it learns."""
        regions = self.design.memories()
        if not self.is_stream or self.design.sizes.get("learning"):
            return regions
        if self.design.kind == "cellular":  # Its memories hold only the image, which is streamed.
            return ()
        return tuple(replace(region, readable=False) for region in regions)

    @cached_property
    def windows(self) -> dict[str, Window]:
        depth = 1 if self.is_stream else len(Control)
        control = Region("control", REGISTER_BITS, depth, "Commands and status", latency=0)
        windows, end = {}, 0
        for region in (control, *(record.region for record in self.records), *self.memories):
            span = Window(region, 0).span
            windows[region.name] = Window(region, ceil_div(end, span) * span)
            end = windows[region.name].base + span
        return windows

    @property
    def address_bits(self) -> int:
        """The width of a word address."""
        return index_bits(max(window.base + window.span for window in self.windows.values()))

    def job_contents(self, job: AnyJob) -> dict[str, bytes]:
        """All that is loaded for a job, and its first run's inputs."""
        first_run = self.design.encode_run(job, 0, int(job.seeds()[0]))
        inputs = first_run["inputs"][: self.inputs.region.size]
        return self.design.encode_job(job) | {"inputs": inputs}

    def writes(self, contents: Mapping[str, bytes]) -> list[tuple[int, int]]:
        """Each word's address and value."""
        writes: list[tuple[int, int]] = []
        for name, data in contents.items():
            window = self.windows[name]
            writes += zip(window.addresses(len(data)), window.split(data), strict=True)
        return writes
