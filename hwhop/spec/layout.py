"""How numbers are laid out in a core's registers and memories, and as bytes on the link.

Words travel most significant byte first. Within a word, element 0 is in the lowest bits.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

REGISTER_BITS = 32
MIN_WEIGHT_BITS, MAX_WEIGHT_BITS = 2, 16


def ceil_div(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def index_bits(count: int) -> int:
    """The width of an index from 0 to `count` − 1; at least one bit."""
    return max(1, (count - 1).bit_length())


def fold_choices(count: int) -> list[int]:
    """For each number of folds, the fewest lanes that hold `count` things; most lanes first."""
    return sorted({ceil_div(count, folds) for folds in range(1, count + 1)}, reverse=True)


def signed_range(bits: int) -> tuple[int, int]:
    return -(1 << (bits - 1)), (1 << (bits - 1)) - 1


@dataclass(frozen=True)
class Region:
    """A range of words that the host can address."""

    name: str
    width: int
    depth: int
    doc: str
    writable: bool = True
    readable: bool = True
    latency: int = 3
    """The host takes a word this many clocks after giving its address, or later."""

    @property
    def word_bytes(self) -> int:
        return ceil_div(self.width, 8)

    @property
    def size(self) -> int:
        return self.word_bytes * self.depth

    def words(self, data: bytes) -> list[int]:
        step = self.word_bytes
        return [int.from_bytes(data[at : at + step]) for at in range(0, len(data), step)]


@dataclass(frozen=True)
class Field:
    name: str
    bits: int
    doc: str
    signed: bool = False

    @property
    def words(self) -> int:
        return ceil_div(self.bits, REGISTER_BITS)

    def read(self, raw: int) -> int:
        """The field's value, from an integer that has it in its low bits."""
        value = raw & ((1 << self.bits) - 1)
        is_negative = self.signed and value >> (self.bits - 1)
        return value - (1 << self.bits) if is_negative else value


@dataclass(frozen=True)
class Record:
    """Named registers, which the host either writes or reads.

    Each starts a 32-bit word. A wider one takes several words, the lowest first.
    """

    name: str
    doc: str
    fields: tuple[Field, ...]
    writable: bool = True

    @cached_property
    def region(self) -> Region:
        depth = sum(field.words for field in self.fields)
        return Region(
            self.name, REGISTER_BITS, depth, self.doc, self.writable, readable=not self.writable
        )

    def pack(self, values: Mapping[str, int]) -> bytes:
        data = bytearray()
        for field in self.fields:
            value = int(values[field.name])
            if field.read(value) != value:
                raise OverflowError(f"{value} does not fit the {field.bits} bits of {field.name}")
            value &= (1 << field.bits) - 1
            data += _swap_words(value.to_bytes(4 * field.words, "little"))
        return bytes(data)

    def unpack(self, data: bytes) -> dict[str, int]:
        data = _swap_words(data)
        values, at = {}, 0
        for field in self.fields:
            end = at + 4 * field.words
            values[field.name] = field.read(int.from_bytes(data[at:end], "little"))
            at = end
        return values


def _swap_words(data: bytes) -> bytes:
    """Reverse the bytes within each 32-bit word."""
    return np.frombuffer(data, np.uint32).byteswap().tobytes()


def pack_bits(bits: NDArray[np.uint8]) -> bytes:
    """One word for each row of zeros and ones, whose first is the word's lowest bit."""
    return np.packbits(bits, axis=1, bitorder="little")[:, ::-1].tobytes()


def concatenated_bits(parts: Iterable[ArrayLike], widths: Iterable[int]) -> NDArray[np.uint8]:
    """The low bits of each array in turn, lowest first, on a new last axis."""
    planes = [
        ((np.asarray(part) >> bit) & 1).astype(np.uint8)
        for part, width in zip(parts, widths, strict=True)
        for bit in range(width)
    ]
    return np.stack(planes, axis=-1)


def pack_words(elements: ArrayLike, bits: int) -> bytes:
    """One word for each row of `elements` (or each item, if flat), `bits` to an element."""
    table = np.asarray(elements, np.int64)
    table = table[:, None] if table.ndim == 1 else table
    planes = np.empty((*table.shape, bits), np.uint8)
    for bit in range(bits):
        planes[..., bit] = (table >> bit) & 1
    return pack_bits(planes.reshape(len(table), table.shape[1] * bits))


def unpack_words(data: bytes, count: int, bits: int, *, signed: bool) -> NDArray[np.int64]:
    """The inverse of `pack_words`, for words of `count` elements."""
    words = np.frombuffer(data, np.uint8).reshape(-1, ceil_div(count * bits, 8))[:, ::-1]
    flat = np.unpackbits(words, axis=1, count=count * bits, bitorder="little")
    places = 1 << np.arange(bits, dtype=np.int64)
    if signed:
        places[-1] *= -1
    return flat.reshape(len(words), count, bits) @ places


def pack_state(state: ArrayLike) -> int:
    """Bit i is 1 where element i is positive."""
    return int.from_bytes(np.packbits(np.asarray(state) > 0, bitorder="little").tobytes(), "little")


def unpack_state(value: int, count: int) -> NDArray[np.int8]:
    """The low `count` bits as ±1."""
    data = (value & ((1 << count) - 1)).to_bytes(ceil_div(count, 8), "little")
    bits = np.unpackbits(np.frombuffer(data, np.uint8), count=count, bitorder="little")
    return np.where(bits, 1, -1).astype(np.int8)
