"""Vectors of 64 integers for Numba kernels, as portable LLVM vector types.

LLVM splits them into whatever registers the processor has. Arithmetic (`+ - * & | ^ << >>`) wraps
at the width of the elements, and its right side may be a number, which stands in every lane.
`a <= b` gives an int64 with one bit a lane, and `select` takes one. Nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

LANES = 64
LANE_BITS = 6
_CACHE_LINE = 64


def aligned(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that start a cache line: a vector that straddles two lines costs twice as much."""
    spare = np.zeros(size + _CACHE_LINE, dtype)
    skip = -spare.ctypes.data % _CACHE_LINE // spare.itemsize
    return spare[skip : skip + size]


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int = LANES) -> None:
        self.dtype, self.lanes = dtype, lanes
        self.llvm = ir.VectorType(ir.IntType(dtype.bitwidth), lanes)
        super().__init__(f"Vector({dtype}, {lanes})")

    def __reduce__(self) -> tuple[Any, ...]:
        return Vector, (self.dtype, self.lanes)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _resized(builder: Any, value: Any, wanted: Any) -> Any:
    wider = wanted.element.width > value.type.element.width
    return builder.sext(value, wanted) if wider else builder.trunc(value, wanted)


def _spread(context: Any, builder: Any, value: Any, given: Any, wanted: Vector) -> Any:
    """A vector or a number of the type `given`, as a vector of the type `wanted`."""
    if isinstance(given, Vector):
        return _resized(builder, value, wanted.llvm)
    number = context.cast(builder, value, given, wanted.dtype)
    first = builder.insert_element(wanted.llvm(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), wanted.lanes)(None))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Where the vector at `array[at]` lies, for a call that starts with these two."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    first = builder.gep(array.data, [arguments[1]], inbounds=True)
    return builder.bitcast(first, Vector(signature.args[0].dtype).llvm.as_pointer())


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """`array[at : at + 64]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return Vector(array.dtype)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    """`array[at : at + 64] = vector`, in the array's element type."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = _resized(builder, arguments[2], Vector(array.dtype).llvm)
        builder.store(value, _address(context, builder, signature, arguments), align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, vector), emit


@intrinsic
def cast(_: Any, value: Any, like: Any) -> Any:
    """A vector, or a number in every lane, with the element type of `like`."""
    result = Vector(like.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _spread(context, builder, arguments[0], value, result)

    return result(value, like), emit


@intrinsic
def select(_: Any, bits: Any, ones: Any, zeros: Any) -> Any:
    """`ones` in the lanes whose bit is set, and `zeros` in the others."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.bitcast(arguments[0], ir.VectorType(ir.IntType(1), LANES))
        return builder.select(chosen, arguments[1], arguments[2])

    return ones(types.int64, ones, ones), emit


@intrinsic
def high_product(_: Any, vector: Any, number: Any) -> Any:
    """The half of the unsigned product that `vector * number` drops."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = vector.dtype.bitwidth
        double = ir.VectorType(ir.IntType(2 * bits), vector.lanes)
        factors = arguments[0], _spread(context, builder, arguments[1], number, vector)
        product = builder.mul(*(builder.zext(factor, double) for factor in factors))
        return builder.trunc(builder.lshr(product, double([bits] * vector.lanes)), vector.llvm)

    return vector(vector, number), emit


@intrinsic
def leading_zeros(_: Any, vector: Any) -> Any:
    """For an element of zero, its width."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name = f"llvm.ctlz.v{vector.lanes}i{vector.dtype.bitwidth}"
        return call_llvm(builder, name, arguments[0], ir.IntType(1)(0))

    return vector(vector), emit


def call_llvm(builder: Any, name: str, *arguments: Any) -> Any:
    """Call one of LLVM's own functions, whose result has the type of its first argument."""
    signature = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    return builder.call(get_or_insert_function(builder.module, signature, name), arguments)


def _define(
    operation: Callable[..., Any],
    signed: Callable[..., Any],
    unsigned: Callable[..., Any] | None = None,
    result: Any = None,
) -> None:
    """Give vectors an operator. `signed` and `unsigned` emit its LLVM code."""

    @type_callable(operation)
    def _typing(context: Any) -> Any:
        def typer(a: Any, b: Any) -> Any:
            suits = isinstance(a, Vector) and (a == b or isinstance(b, types.Integer))
            return (result or a) if suits else None

        return typer

    @lower_builtin(operation, Vector, Vector)
    @lower_builtin(operation, Vector, types.Integer)
    def _lowering(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = signature.args
        emit = signed if left.dtype.signed else unsigned or signed
        return emit(builder, arguments[0], _spread(context, builder, arguments[1], right, left))


def _at_most(compare: Callable[..., Any]) -> Callable[..., Any]:
    return lambda builder, a, b: builder.bitcast(compare(builder, "<=", a, b), ir.IntType(LANES))


_Builder = ir.IRBuilder
_define(operator.add, _Builder.add)
_define(operator.sub, _Builder.sub)
_define(operator.mul, _Builder.mul)
_define(operator.and_, _Builder.and_)
_define(operator.or_, _Builder.or_)
_define(operator.xor, _Builder.xor)
_define(operator.lshift, _Builder.shl)
_define(operator.rshift, _Builder.ashr, _Builder.lshr)
_define(operator.le, _at_most(_Builder.icmp_signed), _at_most(_Builder.icmp_unsigned), types.int64)
