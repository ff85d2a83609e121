"""Amaranth's statements, brought down to two forms: a store into a signal, and a choice."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from amaranth.hdl import Cat, Const, Mux, Signal, Value, _ast

Patterns = tuple[str, ...] | None
"""Strings of 0, 1 and -, the highest bit first. None matches anything."""


@dataclass(frozen=True, eq=False)
class Store:
    signal: Signal
    start: int
    stop: int
    value: Value
    """Cut or extended to fit."""


@dataclass(frozen=True, eq=False)
class Choice:
    """The first case that matches is taken."""

    test: Value
    cases: list[tuple[Patterns, list["Step"]]]

    @property
    def is_chain(self) -> bool:
        """Whether each case looks at one bit, as `if` and `else if` do."""
        return all(
            patterns is None or (len(patterns) == 1 and len(patterns[0].strip("-")) == 1)
            for patterns, _ in self.cases
        )


Step = Store | Choice
Resolver = Callable[[Value], Value]
"""Gives the signal that a `ClockSignal` or `ResetSignal` stands for, and other values back."""


def lowered(statements: Iterable[_ast.Statement], resolve: Resolver) -> list[Step]:
    steps: list[Step] = []
    for statement in statements:
        if isinstance(statement, _ast.Assign):
            steps += _stores(statement.lhs, 0, len(statement.lhs), statement.rhs, resolve)
        elif isinstance(statement, _ast.Switch):
            cases = [(patterns, lowered(body, resolve)) for patterns, body, _ in statement.cases]
            steps.append(_choice(statement.test, cases))
        else:
            raise NotImplementedError(f"no Verilog is written for {statement!r}")
    return steps


def _choice(test: Value, cases: list[tuple[Patterns, list[Step]]]) -> Choice:
    """Without the cases that can never be taken."""
    reachable: list[tuple[Patterns, list[Step]]] = []
    for patterns, body in cases:
        if patterns is None or any(not pattern.strip("-") for pattern in patterns):
            return Choice(test, [*reachable, (None, body)])
        if patterns:
            reachable.append((patterns, body))
    return Choice(test, reachable)


def _stores(target: Value, start: int, stop: int, value: Value, resolve: Resolver) -> list[Step]:
    """The steps that assign `value` to bits `start` to `stop` of any kind of target."""
    target = resolve(target)
    stop = min(stop, len(target))
    if start >= stop:
        return []
    if isinstance(target, Signal):
        return [Store(target, start, stop, value)]
    if isinstance(target, _ast.Slice):
        return _stores(target.value, target.start + start, target.start + stop, value, resolve)
    if isinstance(target, _ast.Operator):  # a change of signedness
        return _stores(target.operands[0], start, stop, value, resolve)
    if isinstance(target, _ast.Concat):
        steps, low = [], 0
        for part in target.parts:
            first, last = max(start, low), min(stop, low + len(part))
            if first < last:
                bits = window(value, first - start, last - start)
                steps += _stores(part, first - low, last - low, bits, resolve)
            low += len(part)
        return steps
    if isinstance(target, _ast.Part):
        lows = range(0, len(target.value), target.stride)[: 1 << len(target.offset)]
        test, cases = target.offset, []
        for number, low in enumerate(lows):
            pattern = format(number, f"0{len(test)}b") if len(test) else ""
            cases.append(((pattern,), target.value[low : low + target.width]))
    else:  # an element of an `Array`
        test, cases = target.test, list(target.cases)
    return [_choice(test, [(p, _stores(part, start, stop, value, resolve)) for p, part in cases])]


def window(value: Value, start: int, stop: int) -> Value:
    """Bits `start` to `stop` of `value`, extended by its sign or by zeros past its width."""
    if isinstance(value, Const):
        return Const((value.value >> start) % (1 << (stop - start)), stop - start)
    shape = value.shape()
    if stop > shape.width:
        fill = value[-1] if shape.signed else Const(0, 1)
        return Cat(value, fill.replicate(stop - shape.width))[start:stop]
    return value if (start, stop, shape.signed) == (0, shape.width, False) else value[start:stop]


def stores_in(steps: list[Step]) -> Iterator[Store]:
    for step in steps:
        if isinstance(step, Store):
            yield step
        else:
            for _, body in step.cases:
                yield from stores_in(body)


def values_in(steps: list[Step]) -> Iterator[Value]:
    """Every value that the steps store or test."""
    for step in steps:
        if isinstance(step, Store):
            yield step.value
        else:
            yield step.test
            for _, body in step.cases:
                yield from values_in(body)


def operands(value: Value) -> tuple[Value, ...]:
    if isinstance(value, _ast.SwitchValue):
        return (value.test, *(item for _, item in value.cases))
    if isinstance(value, _ast.Part):
        return (value.value, value.offset)
    if isinstance(value, _ast.Slice):
        return (value.value,)
    return tuple(getattr(value, "operands", None) or getattr(value, "parts", ()))


def condition(test: Value, patterns: tuple[str, ...]) -> Value:
    """Whether `test` matches, as an expression."""
    result = None
    for pattern in patterns:
        cared = [(bit, level) for bit, level in enumerate(reversed(pattern)) if level != "-"]
        if len(cared) == 1:
            [(bit, level)] = cared
            term = test[bit] if level == "1" else ~test[bit]
        else:
            bits = test.as_unsigned() if "-" not in pattern else Cat(test[bit] for bit, _ in cared)
            term = bits == Const(int("0" + pattern.replace("-", ""), 2), len(cared))
        result = term if result is None else result | term
    return Const(0, 1) if result is None else result


def settled(steps: list[Step], signal: Signal, start: int, stop: int, before: Value) -> Value:
    """The value of these bits after the combinational `steps`, given their value `before`.

    Each store must cover all of the bits or none. The result is written as one continuous
    assignment, which has no glitch, latch or missed first event, as `always @*` can.
    """
    for step in steps:
        if isinstance(step, Store):
            if step.signal is signal and step.start <= start < step.stop:
                whole = (step.start, step.stop) == (start, stop) and len(step.value) == stop - start
                offset = step.start
                before = step.value if whole else window(step.value, start - offset, stop - offset)
            continue
        results = [(p, settled(body, signal, start, stop, before)) for p, body in step.cases]
        labels = [pattern for patterns, _ in results for pattern in patterns or ()]
        exclusive = "-" not in "".join(labels) and len(set(labels)) == len(labels)
        result = before
        if results and results[-1][0] is None:
            result = results.pop()[1]
        otherwise = result
        # A case needs no multiplexer if leaving it out gives the same value.
        for patterns, value in reversed(results):
            if value is not (otherwise if exclusive else result):
                result = _either(condition(step.test, patterns or ()), value, result)
        before = result
    return before


def _either(test: Value, taken: Value, other: Value) -> Value:
    """A multiplexer, in gates where a flag is set or cleared."""
    flags = [v.value & 1 if isinstance(v, Const) and len(v) == 1 else None for v in (taken, other)]
    match flags:
        case [1, 0]:
            return test
        case [0, 0] | [1, 1]:
            return other
        case [0, 1]:
            return ~test
        case [1, None]:
            return test | other
        case [0, None]:
            return ~test & other
        case [None, 0]:
            return test & taken
    return Mux(test, taken, other)
