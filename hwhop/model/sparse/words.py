"""Words with one bit for each run of a batch, and adders that work on all the bits at once.

In a word of W bytes, bit b of byte k belongs to run k + W·b. Words are `Vector`s, so they have
`& | ^`. They lie in arrays of bytes, and nothing checks bounds.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import unpack_tuple
from numba.extending import intrinsic
from numpy.typing import NDArray

from hwhop.model.compiling import has_feature
from hwhop.model.vectors import Vector, call_llvm

Word = Any
Bytes = NDArray[np.uint8]

UNIT = 8
"""Terms give addresses in units of so many bytes, which x86 multiplies by for nothing."""

_PARITY, _MAJORITY = 0x96, 0xE8


def unpacked(words: Bytes) -> Bytes:
    """The bits of words on the last axis, in the order of their runs."""
    bits = np.unpackbits(words[..., None, :], axis=-2, bitorder="little")
    return bits.reshape(*words.shape[:-1], -1)


def shape_of(width: int) -> tuple[int, ...]:
    """What a kernel passes to `blank`. Its length is in its type, so each width compiles apart."""
    return (0,) * (width // UNIT)


class Gates:
    """Writes LLVM code for words of one type."""

    def __init__(self, context: Any, builder: Any, word: Vector) -> None:
        self.context, self.builder, self.word = context, builder, word
        self.width, self.zeros = UNIT * word.lanes, word.llvm(None)

    def data(self, array_type: Any, array: Any) -> Any:
        return self.context.make_array(array_type)(self.context, self.builder, array).data

    def ahead(self, pointer: Any, count: Any, size: Any = 1) -> Any:
        """`pointer` + `count` × `size`, each a value or a Python number."""
        factors = (ir.IntType(64)(n) if isinstance(n, int) else n for n in (count, size))
        return self.builder.gep(pointer, [self.builder.mul(*factors)], inbounds=True)

    def number(self, numbers: Any, index: Any) -> Any:
        return self.builder.zext(self.builder.load(self.ahead(numbers, index)), ir.IntType(64))

    def load(self, pointer: Any) -> Any:
        return self.builder.load(self._to_word(pointer), align=1)

    def store(self, pointer: Any, word: Any) -> None:
        self.builder.store(word, self._to_word(pointer), align=1)

    def assign(self, variables: Sequence[Any], words: Sequence[Any]) -> None:
        for variable, word in zip(variables, words, strict=True):
            self.builder.store(word, variable)

    def term(self, memory: Any, terms: Any, index: int) -> Any:
        return self.load(self.ahead(memory, self.number(terms, index), UNIT))

    def add(self, a: Any, b: Any, c: Any) -> tuple[Any, Any]:
        """A full adder's sum and carry. The path from `c` is the shortest."""
        build = self.builder
        # LLVM would share a ^ b, and so take three instructions where AVX-512 needs two.
        if has_feature("avx512f") and has_feature("avx512vl"):
            name = f"llvm.x86.avx512.pternlog.q.{8 * self.width}"
            total, carry = (
                call_llvm(build, name, a, b, c, ir.IntType(32)(table))
                for table in (_PARITY, _MAJORITY)
            )
            return total, carry
        differ = build.xor(a, b)
        return build.xor(differ, c), build.or_(build.and_(a, b), build.and_(differ, c))

    def push(self, columns: Sequence[list[Any]], level: int, word: Any) -> None:
        """Add `word` × 2^level to a carry-save sum. All columns but the last keep at most two."""
        column = columns[level]
        column.insert(0, word)
        if len(column) == 3 and level + 1 < len(columns):
            total, carry = self.add(*column)
            column[:] = [total]
            self.push(columns, level + 1, carry)

    def add_up(self, total: Sequence[Any], words: Iterable[Any]) -> list[Any]:
        """The bits of `total`, lowest first, after adding `words`. It must not overflow."""
        columns = [[bit] for bit in total]
        for word in words:
            self.push(columns, 0, word)
        for level, column in enumerate(columns[:-1]):
            if len(column) == 2:
                self.push(columns, level + 1, self.builder.and_(*column))
        return [reduce(self.builder.xor, column) for column in columns]

    def _to_word(self, pointer: Any) -> Any:
        return self.builder.bitcast(pointer, self.word.llvm.as_pointer())


@intrinsic
def blank(_: Any, shape: Any) -> Any:
    """A word of zeros, as wide as `shape_of` said."""
    word = Vector(types.uint64, len(shape))
    return word(shape), lambda context, builder, signature, arguments: word.llvm(None)


@intrinsic
def width_of(_: Any, word: Any) -> Any:
    """Its bytes."""
    return types.intp(word), lambda *emitting: ir.IntType(64)(UNIT * word.lanes)


@intrinsic
def fetch(_: Any, array: Any, at: Any, like: Any) -> Any:
    """The word that starts at byte `at`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, like)
        return gates.load(gates.ahead(gates.data(array, arguments[0]), arguments[1]))

    return like(array, types.intp, like), emit


@intrinsic
def put(_: Any, array: Any, at: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, word)
        gates.store(gates.ahead(gates.data(array, arguments[0]), arguments[1]), arguments[2])
        return context.get_dummy_value()

    return types.none(array, types.intp, word), emit


@intrinsic
def full_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """The sum and the carry."""
    pair = types.UniTuple(a, 2)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_tuple(builder, pair, Gates(context, builder, a).add(*arguments))

    return pair(a, b, c), emit


@intrinsic
def add_eight(_: Any, total: Any, array: Any, at: Any) -> Any:
    """A sum, as a tuple of words from its lowest bit, plus the eight words from byte `at` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, total.dtype)
        first = gates.ahead(gates.data(array, arguments[1]), arguments[2])
        words = (gates.load(gates.ahead(first, index, gates.width)) for index in range(8))
        bits = gates.add_up(unpack_tuple(builder, arguments[0]), words)
        return context.make_tuple(builder, total, bits)

    return total(total, array, types.intp), emit
