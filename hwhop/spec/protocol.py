"""The wire protocol: opcodes, frame layouts and the address map, for gateware and host alike.

A frame is a header, data and a CRC-32, escaped as in SLIP (RFC 1055) and closed by `END`.
"""

import enum
import struct
import zlib
from dataclasses import dataclass, fields
from functools import cached_property

from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, LinkError
from hwhop.spec.kinds import kind_named
from hwhop.spec.layout import REGISTER_BITS, Region

VERSION = 1
MAGIC = b"HH"

END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE = 0xC0, 0xDB, 0xDC, 0xDD
CRC_BYTES = 4
HEARTBEAT_CLOCKS = 1 << 14
"""A running core sends a lone `END` this often, so silence always means a fault."""

REQUEST_FIELDS = {"opcode": 1, "tag": 1, "region": 1, "address": 3, "length": 2, "wanted": 2}
REPLY_FIELDS = {"status": 1, "tag": 1, "length": 2}
REQUEST_BYTES = sum(REQUEST_FIELDS.values())
REPLY_BYTES = sum(REPLY_FIELDS.values())

_IDENTITY = struct.Struct(">2sBB16s")
"""The magic, the version, the number of sizes and the kind. The sizes follow, in 4 bytes each."""
IDENTITY_BYTES = 64


class Opcode(enum.IntEnum):
    HELLO = 1
    """Abort any run, drop waiting requests, and reply as READ does."""
    OPEN = 2
    """Acknowledge a reset. Until then, only HELLO and OPEN are served."""
    WRITE = 3
    READ = 4
    RUN = 5
    """Write, run, and reply with the first words of `outputs`."""


class Status(enum.IntEnum):
    OK = 0
    WAS_RESET = 1
    REFUSED = 2


@dataclass(frozen=True)
class Request:
    opcode: Opcode
    region: int = 0
    address: int = 0
    data: bytes = b""
    wanted: int = 0

    @property
    def buffered_bytes(self) -> int:
        """The room that it takes in the core's buffer."""
        return REQUEST_BYTES + len(self.data) + CRC_BYTES

    def frame(self, tag: int) -> bytes:
        values = (self.opcode, tag, self.region, self.address, len(self.data), self.wanted)
        sizes = REQUEST_FIELDS.values()
        header = b"".join(v.to_bytes(size) for v, size in zip(values, sizes, strict=True))
        return encode_frame(header + self.data)


@dataclass(frozen=True)
class Reply:
    status: int
    tag: int
    data: bytes


def encode_frame(body: bytes) -> bytes:
    checked = body + zlib.crc32(body).to_bytes(CRC_BYTES, "little")
    escaped = checked.replace(bytes([ESCAPE]), bytes([ESCAPE, ESCAPED_ESCAPE]))
    return escaped.replace(bytes([END]), bytes([ESCAPE, ESCAPED_END])) + bytes([END])


def decode_reply(frame: bytes) -> Reply | None:
    """The reply in the bytes before an `END`, or None if they are damaged."""
    checked = frame.replace(bytes([ESCAPE, ESCAPED_END]), bytes([END]))
    if checked.count(ESCAPE) != checked.count(bytes([ESCAPE, ESCAPED_ESCAPE])):
        return None
    checked = checked.replace(bytes([ESCAPE, ESCAPED_ESCAPE]), bytes([ESCAPE]))
    body, crc = checked[:-CRC_BYTES], checked[-CRC_BYTES:]
    if len(body) < REPLY_BYTES or zlib.crc32(body) != int.from_bytes(crc, "little"):
        return None
    status, tag, length = body[0], body[1], int.from_bytes(body[2:REPLY_BYTES])
    data = body[REPLY_BYTES:]
    return Reply(status, tag, data) if length == len(data) else None


IDENTITY = Region(
    "identity", REGISTER_BITS, IDENTITY_BYTES // 4, "Protocol version and design", writable=False
)
HELLO = Request(Opcode.HELLO, wanted=IDENTITY_BYTES)


@dataclass(frozen=True)
class AddressMap:
    """A design's regions by number, and the size of its request buffer."""

    design: Design

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        records = (self.design.outputs, self.design.settings, self.design.inputs)
        return (IDENTITY, *(record.region for record in records), *self.design.memories())

    def number(self, name: str) -> int:
        return [region.name for region in self.regions].index(name)

    @cached_property
    def buffer_bytes(self) -> int:
        """Room for two of the largest indivisible request, so one arrives as the other runs."""
        largest = max(self.design.inputs.region.size, *(r.word_bytes for r in self.regions))
        needed = 2 * (REQUEST_BYTES + largest + CRC_BYTES) + HELLO.buffered_bytes + 1
        return max(512, 1 << (needed - 1).bit_length())

    @property
    def window_bytes(self) -> int:
        """How much may be unanswered at once. The rest of the buffer is kept for a HELLO."""
        return self.buffer_bytes - HELLO.buffered_bytes - 1

    def writes(self, name: str, data: bytes) -> list[Request]:
        number, step, word = self._steps(name)
        return [
            Request(Opcode.WRITE, number, at // word, data[at : at + step])
            for at in range(0, len(data), step)
        ]

    def reads(self, name: str, size: int) -> list[Request]:
        number, step, word = self._steps(name)
        return [
            Request(Opcode.READ, number, at // word, wanted=min(step, size - at))
            for at in range(0, size, step)
        ]

    def run_requests(self, contents: dict[str, bytes], results: dict[str, int]) -> list[Request]:
        """One run, from `Design.encode_run` and `Design.result_sizes`."""
        outputs = self.design.outputs.region.size
        memories = {name: data for name, data in contents.items() if name != "inputs"}
        return [
            *(request for name, data in memories.items() for request in self.writes(name, data)),
            Request(Opcode.RUN, self.number("inputs"), 0, contents["inputs"], outputs),
            *(request for name, size in results.items() for request in self.reads(name, size)),
        ]

    def _steps(self, name: str) -> tuple[int, int, int]:
        """A region's number, the most bytes of it in one request, and the bytes in its word."""
        number = self.number(name)
        word = self.regions[number].word_bytes
        room = self.window_bytes // 2 - REQUEST_BYTES - CRC_BYTES
        return number, room - room % word, word


def encode_identity(design: Design) -> bytes:
    sizes = design.sizes.values()
    head = _IDENTITY.pack(MAGIC, VERSION, len(sizes), design.kind.encode())
    return (head + b"".join(size.to_bytes(4) for size in sizes)).ljust(IDENTITY_BYTES, b"\0")


def decode_identity(data: bytes) -> Design:
    magic, version, count, name = _IDENTITY.unpack_from(data)
    if magic != MAGIC:
        raise LinkError("the device that answered is not a hwhop core; check the port")
    if version != VERSION:
        raise LinkError(
            f"the core speaks protocol {version} and this hwhop speaks {VERSION}; "
            "upgrade hwhop or rebuild the bitstream"
        )
    sizes = [int.from_bytes(data[_IDENTITY.size + 4 * at :][:4]) for at in range(count)]
    try:
        design = kind_named(name.rstrip(b"\0").decode("ascii", "replace")).design
        found = design(**{f.name: size for f, size in zip(fields(design), sizes, strict=False)})
        if len(found.sizes) != count:
            raise ValueError(f"it has {count} sizes")
        return found
    except (InputError, TypeError, ValueError) as error:
        raise LinkError(
            f"the core reports a design that this hwhop does not know ({error}); "
            "upgrade hwhop or rebuild the bitstream"
        ) from None
