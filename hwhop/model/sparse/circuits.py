"""Trees of carry-save adders, written straight into LLVM code so that they stay in registers.

A term is the address of a word whose bit is set where a unit of weight pulls the field down.
"""

from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import for_range
from numba.extending import intrinsic

from hwhop.model.sparse.noise import AWAKE, bit_plane, over_plane
from hwhop.model.sparse.words import Gates

SHORT = 31
"""A row of up to so many units of weight has a circuit of its own. It is odd."""

BLOCK_CARRIES = 3
BLOCK = 2 ** (BLOCK_CARRIES + 1) - 2
"""So many words and one more add up to a word and its carries, with full adders alone."""


@intrinsic
def add_block(_: Any, total: Any, memory: Any, terms: Any, at: Any) -> Any:
    """`total` and the `BLOCK` terms from `terms[at]` on, as a word for each bit of their sum."""
    result = types.UniTuple(total, 1 + BLOCK_CARRIES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, total)
        words = gates.data(memory, arguments[1])
        block = gates.ahead(gates.data(terms, arguments[2]), arguments[3])
        columns = [[arguments[0]], *([] for _ in range(BLOCK_CARRIES))]
        for index in range(BLOCK):
            gates.push(columns, 0, gates.term(words, block, index))
        return context.make_tuple(builder, result, [word for (word,) in columns])

    return result(total, memory, terms, types.intp), emit


@intrinsic
def visit_short_rows(
    _: Any, like: Any, memory: Any, terms: Any, places: Any, planes: Any, numbers: Any
) -> Any:
    """Visit a span of rows that have the same number of terms, padded to an odd number.

    `numbers` are: that number, the first row, the count of rows, the first term, the bytes from
    a state to its inverse, the address for the first row's flips, and the bytes between planes.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, like)
        words, all_terms, all_places, noise = map(gates.data, signature.args[1:5], arguments[1:5])
        units, first, rows, term, mirror, flips, stride = (
            builder.extract_value(arguments[5], index) for index in range(len(numbers))
        )
        states, flipped = gates.ahead(words, first, gates.width), gates.ahead(words, flips)
        span_terms, span_places = gates.ahead(all_terms, term), gates.ahead(all_places, first)

        def visit(count: int, row: Any) -> None:
            state = gates.ahead(states, row, gates.width)
            window = gates.ahead(noise, gates.number(span_places, row))
            row_terms = gates.ahead(span_terms, row, count | 1)
            own = gates.load(state)
            flip = _flips(
                gates,
                own,
                (gates.term(words, row_terms, index) for index in range(count)),
                count,
                lambda plane: gates.load(gates.ahead(window, stride, plane)),
            )
            new = builder.xor(own, flip)
            gates.store(gates.ahead(flipped, row, gates.width), flip)
            gates.store(gates.ahead(state, mirror), builder.not_(new))
            gates.store(state, new)

        end = builder.append_basic_block("visited")
        switch = builder.switch(units, end)
        for count in range(SHORT + 1):
            builder.position_at_end(builder.append_basic_block(f"units{count}"))
            switch.add_case(ir.IntType(64)(count), builder.block)
            with for_range(builder, rows) as loop:
                visit(count, loop.index)
            builder.branch(end)
        builder.position_at_end(end)
        return context.get_dummy_value()

    return types.none(like, memory, terms, places, planes, types.UniTuple(types.intp, 7)), emit


def _flips(gates: Gates, own: Any, terms: Any, count: int, plane: Any) -> Any:
    """Where a neuron flips, given its state, its `count` terms and a reader of noise planes.

    With U terms against the state, s·h = count − 2U. So s·h ≤ z where U + ⌊(z + odd) ÷ 2⌋
    reaches ⌈count ÷ 2⌉, which a constant lifts to a power of two: any carry that far is a flip.
    """
    build = gates.builder
    needed = (count + 1) // 2
    top = max(needed - 1, 0).bit_length()
    lift = (1 << top) - needed
    columns: list[list[Any]] = [[] for _ in range(top + 1)]
    for term in terms:
        gates.push(columns, 0, term)
    # Inverting a full adder's inputs inverts its outputs, so the state can wait until here.
    off = build.not_(own)
    columns = [[build.xor(word, off) for word in column] for column in columns]

    if count % 2:
        gates.push(columns, 0, plane(bit_plane(0)))
    for level in range(top):
        gates.push(columns, level, plane(bit_plane(level + 1)))
        if lift >> level & 1:
            gates.push(columns, level + 1, reduce(build.or_, columns[level]))
        elif len(columns[level]) == 2:
            gates.push(columns, level + 1, build.and_(*columns[level]))
    awake = plane(AWAKE)
    if not count:
        return awake
    return build.and_(reduce(build.or_, columns[top], plane(over_plane(top + 1))), awake)
