"""The visit of a row, as carry-save adders written straight into LLVM code, to stay in registers.

A term is the address of a word whose bit is set where a unit of weight pulls the field down.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once_value, for_range
from numba.extending import intrinsic

from hwhop.model.sparse.noise import AWAKE, bit_plane, over_plane
from hwhop.model.sparse.words import Gates

SHORT = 31
"""A row of up to so many units of weight has a circuit of its own. It is odd."""

ADDERS = ((2, 2), (4, 3), (8, 4), (8, 6), (8, 8), (32, 12), (32, 24))
"""For longer rows: the terms that an adder takes in a step, and the bits of its running sum.

One with k bits serves rows with up to 2^(k − 1) terms at each level.
"""

LONG, SUMS = SHORT + 1, SHORT + 2
"""The kinds of span besides those of short rows, whose kind is their units of weight."""

SUM_STEP, SUM_BITS = 16, 8
"""The adder for the sums of `sharing`."""

HEADER = 3
"""A long row starts with the number of its adder, its levels, and whether its field is odd."""

Value = Any
Plane = Callable[[int | Value], Value]
_INTEGER = ir.IntType(64)


@intrinsic
def visit_rows(
    _: Any, like: Any, memory: Any, terms: Any, places: Any, planes: Any, numbers: Any
) -> Any:
    """Visit a span of rows of one kind, or work out a block's shared sums.

    `numbers` are: that kind, the first row, the count of rows, the first term, the bytes from a
    state to its inverse, the address for the first row's flips, the bytes between planes, and
    whether the sweep is noisy.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gates = Gates(context, builder, like)
        words, all_terms, all_places, noise = map(gates.data, signature.args[1:5], arguments[1:5])
        kind, first, rows, term, mirror, flips, stride, noisy = (
            builder.extract_value(arguments[5], index) for index in range(len(numbers))
        )
        states, flipped = gates.ahead(words, first, gates.width), gates.ahead(words, flips)
        span_places = gates.ahead(all_places, first)
        reader = _Reader(gates, words, gates.ahead(all_terms, term))

        def visit(count: int, row: Value) -> None:
            state = gates.ahead(states, row, gates.width)
            window, own = gates.ahead(noise, gates.number(span_places, row)), gates.load(state)

            def plane(number: int | Value) -> Value:
                return gates.load(gates.ahead(window, stride, number))

            if count <= SHORT:
                wanted = _short_row(gates, reader, own, plane, count)
            else:
                wanted = _long_row(gates, reader, own, plane, noisy)
            flip = builder.and_(wanted, plane(AWAKE))
            gates.store(gates.ahead(flipped, row, gates.width), flip)
            _store_state(gates, state, mirror, builder.xor(own, flip))

        for count in _cases(builder, kind, SUMS + 1):
            if count == SUMS:
                _shared_sums(gates, reader, mirror)
                continue
            with for_range(builder, rows) as loop:
                visit(count, loop.index)
        return context.get_dummy_value()

    return types.none(like, memory, terms, places, planes, types.UniTuple(types.intp, 8)), emit


class _Reader:
    """Goes through a list of terms."""

    def __init__(self, gates: Gates, words: Value, terms: Value) -> None:
        self.gates, self.words = gates, words
        self.cursor = alloca_once_value(gates.builder, terms)

    def number(self) -> Value:
        return self.gates.number(self._take(1), 0)

    def terms(self, count: int, padding: int = 0) -> Iterator[Value]:
        """Each is loaded only when it is asked for, which saves registers."""
        taken = self._take(count + padding)
        return (self.gates.term(self.words, taken, index) for index in range(count))

    def _take(self, count: int) -> Value:
        taken = self.gates.builder.load(self.cursor)
        self.gates.builder.store(self.gates.ahead(taken, count), self.cursor)
        return taken


def _cases(builder: Any, chosen: Value, count: int) -> Iterator[int]:
    """A switch. The body of a loop over this writes the code for each value of `chosen`."""
    end = builder.append_basic_block("switched")
    switch = builder.switch(chosen, end)
    for case in range(count):
        builder.position_at_end(builder.append_basic_block(f"case{case}"))
        switch.add_case(_INTEGER(case), builder.block)
        yield case
        builder.branch(end)
    builder.position_at_end(end)


def _short_row(gates: Gates, reader: _Reader, own: Value, plane: Plane, count: int) -> Value:
    """Where s·h ≤ z, for a row of `count` terms that are padded to an odd number.

    With U terms against the state, s·h = count − 2U. So s·h ≤ z where U + ⌊(z + odd) ÷ 2⌋
    reaches ⌈count ÷ 2⌉, which a constant lifts to a power of two: any carry that far is a flip.
    """
    build, odd = gates.builder, count % 2
    needed = (count + 1) // 2
    top = max(needed - 1, 0).bit_length()
    lift = (1 << top) - needed
    columns: list[list[Value]] = [[] for _ in range(top + 1)]
    for term in reader.terms(count, padding=1 - odd):
        gates.push(columns, 0, term)
    # Inverting a full adder's inputs inverts its outputs, so the state can wait until here.
    off = build.not_(own)
    columns = [[build.xor(word, off) for word in column] for column in columns]

    if odd:
        gates.push(columns, 0, plane(bit_plane(0)))
    for level in range(top):
        gates.push(columns, level, plane(bit_plane(level + 1)))
        if (lift >> level) & 1:
            gates.push(columns, level + 1, reduce(build.or_, columns[level]))
        elif len(columns[level]) == 2:
            gates.push(columns, level + 1, build.and_(*columns[level]))
    if lift >> top:
        return build.not_(gates.zeros)
    return reduce(build.or_, columns[top], plane(over_plane(top + 1)))


def _long_row(gates: Gates, reader: _Reader, own: Value, plane: Plane, noisy: Value) -> Value:
    """Where s·h ≤ z, for a row that lists at each of L levels its steps, a constant and its terms.

    These add up to V = 2^(L − 1) − 1 − ⌊h ÷ 2⌋, whose bits come out from the lowest. With V
    inverted where the state is −1, s·h ≤ z where V + ⌊z ÷ 2⌋ + c reaches 2^(L − 1). The carry c
    is the low bit of z if h is odd, and else the state's bit. A descent has z = c = 0.
    """
    build, off = gates.builder, gates.builder.not_(own)
    adder, levels, odd = (reader.number() for _ in range(HEADER))
    is_tied = build.icmp_unsigned(">", noisy, odd)
    # At level 0 the last bit and the carry are both c, so their majority with anything is c.
    first_carry = build.select(is_tied, own, plane(bit_plane(0)))
    last_bit, carry = (alloca_once_value(build, first_carry) for _ in range(2))
    lift_carry = alloca_once_value(build, gates.zeros)

    for case in _cases(build, adder, len(ADDERS)):
        step, bits = ADDERS[case]
        running = [alloca_once_value(build, gates.zeros) for _ in range(bits)]
        with for_range(build, levels) as level:
            noise_bit = plane(_plane_number(build, bit_plane, level.index))
            build.store(gates.add(build.load(last_bit), noise_bit, build.load(carry))[1], carry)
            steps, (lift,) = reader.number(), reader.terms(1)
            _add_steps(gates, reader, running, steps, step)
            lowest, *higher = [build.load(word) for word in running]
            bit, lifted = gates.add(lift, build.load(lift_carry), lowest)
            gates.assign([*running, lift_carry], [*higher, gates.zeros, lifted])
            build.store(build.xor(bit, off), last_bit)
    over = plane(_plane_number(build, over_plane, levels))
    return reduce(build.or_, [build.load(last_bit), build.load(carry), over])


def _shared_sums(gates: Gates, reader: _Reader, mirror: Value) -> None:
    build, count = gates.builder, reader.number()
    first = gates.ahead(reader.words, reader.number(), gates.width)
    with for_range(build, count) as loop:
        running = [alloca_once_value(build, gates.zeros) for _ in range(SUM_BITS)]
        _add_steps(gates, reader, running, reader.number(), SUM_STEP)
        states = gates.ahead(first, loop.index, SUM_BITS * gates.width)
        for bit, word in enumerate(running):
            _store_state(gates, gates.ahead(states, bit, gates.width), mirror, build.load(word))


def _add_steps(
    gates: Gates, reader: _Reader, running: list[Value], steps: Value, step: int
) -> None:
    with for_range(gates.builder, steps):
        total = [gates.builder.load(word) for word in running]
        gates.assign(running, gates.add_up(total, reader.terms(step)))


def _store_state(gates: Gates, state: Value, mirror: Value, word: Value) -> None:
    """Where no inverse is needed, `mirror` is zero, and the state overwrites it."""
    gates.store(gates.ahead(state, mirror), gates.builder.not_(word))
    gates.store(state, word)


def _plane_number(builder: Any, plane_of: Callable[[int], int], bit: Value) -> Value:
    """`plane_of(bit)`, for a bit that is known only as the code runs."""
    spacing = _INTEGER(plane_of(1) - plane_of(0))
    return builder.add(builder.mul(bit, spacing), _INTEGER(plane_of(0)))
