"""The logic of one module: continuous assignments, one clocked block, memories and instances."""

from collections.abc import Iterator
from itertools import pairwise

from amaranth.hdl import Const, Signal, Value, _ast

from hwhop.toolchain.writer.blocks import Block, Net
from hwhop.toolchain.writer.expressions import Expressions
from hwhop.toolchain.writer.hierarchy import Tree
from hwhop.toolchain.writer.names import Names
from hwhop.toolchain.writer.statements import (
    Choice,
    Step,
    Store,
    condition,
    settled,
    stores_in,
    values_in,
)
from hwhop.toolchain.writer.terms import Bits, Literal, Term, joined, span

_LONGEST_ONE_LINE_IF = 80


class Logic:
    """Writes a block's statements. `labels` are its nets' names; a net without one is left out."""

    def __init__(self, tree: Tree, block: Block, names: Names, labels: dict[Net, str]) -> None:
        self._tree, self._block, self._names, self._labels = tree, block, names, labels
        self.expressions = Expressions(names, self._signal_bits, tree.resolve, self._state)
        self._states: dict[tuple[int, int], str] = {}
        self.parameters: list[str] = []
        self._settled = list(self._settle())
        for value in [*(value for *_, value in self._settled), *values_in(block.sync)]:
            self.expressions.count(value)

    def _signal_bits(self, signal: Signal, start: int, stop: int) -> list[Term]:
        terms: list[Term] = []
        for net in self._tree.nets(signal):
            low, high = max(start, net.start) - net.start, min(stop, net.stop) - net.start
            if low < high and net.driver is None:
                terms.append(Literal((net.initial >> low) % (1 << (high - low)), high - low))
            elif low < high:
                terms.append(Bits(self._labels[net], net.width, low, high))
        return terms

    def _state(self, value: Value, number: int) -> str | None:
        """The name of a state, or of a member of an enumeration, which is declared when met."""
        while isinstance(value, _ast.Operator) and value.operator == "u":
            value = value.operands[0]
        name = _member(value, number) if isinstance(value, Signal) else None
        if name is not None and (id(value), number) not in self._states:
            self._states[id(value), number] = label = self._names.fresh(name)
            declared = f"{span(len(value))}{label} = {Literal(number, len(value))}"
            self.parameters.append(f"localparam {declared};")
        return self._states.get((id(value), number))

    def _settle(self) -> Iterator[tuple[Net, int, int, Value]]:
        """Each range of bits that is assigned as a whole: its net, start, stop and value."""
        # For each signal: the bits at which its stores begin or end, and the steps that store.
        cuts: dict[int, tuple[Signal, set[int], list[Step]]] = {}
        for step in self._block.comb:
            for store in stores_in([step]):
                _, places, steps = cuts.setdefault(id(store.signal), (store.signal, set(), []))
                places |= {store.start, store.stop}
                if not steps or steps[-1] is not step:
                    steps.append(step)
        for signal, places, steps in cuts.values():
            for net in self._tree.nets(signal):
                if net.driver is self._block and not net.clocked:
                    inner = sorted(place for place in places if net.start < place < net.stop)
                    for start, stop in pairwise([net.start, *inner, net.stop]):
                        first = Const((signal.init >> start) % (1 << (stop - start)), stop - start)
                        yield net, start, stop, settled(steps, signal, start, stop, first)

    def assignments(self) -> Iterator[tuple[Net, Bits, Term]]:
        """Each continuous assignment: the net, its bits that are assigned, and their value."""
        for net, start, stop, value in self._settled:
            if net not in self._labels:
                continue
            self.expressions.purpose = self._labels[net]
            target = Bits(self.expressions.purpose, net.width, start - net.start, stop - net.start)
            yield net, target, self.expressions.term(value, stop - start)

    def clocked(self, steps: list[Step]) -> Iterator[str]:
        for step in steps:
            if isinstance(step, Store):
                yield self._store(step)
            elif step.is_chain:
                yield from self._chain(step)
            else:
                yield from self._case(step)

    def _store(self, store: Store) -> str:
        target = joined(self._signal_bits(store.signal, store.start, store.stop))
        self.expressions.purpose = target.name if isinstance(target, Bits) else store.signal.name
        value = self.expressions.term(store.value, store.stop - store.start)
        if isinstance(value, Literal) and value.width == len(store.signal):
            return f"{target} <= {self._state(store.signal, value.value) or value};"
        return f"{target} <= {value};"

    def _chain(self, choice: Choice) -> Iterator[str]:
        """As `if` and `else if`, without the empty cases at the end."""
        cases = list(choice.cases)
        while cases and not any(stores_in(cases[-1][1])):
            cases.pop()
        for number, (patterns, body) in enumerate(cases):
            opening = "end else " if number else ""
            if patterns is not None:
                self.expressions.purpose = "condition"
                opening += f"if ({self.expressions.term(condition(choice.test, patterns))}) "
            lines = list(self.clocked(body))
            if (
                len(cases) == len(lines) == 1
                and isinstance(body[0], Store)
                and len(opening + lines[0]) < _LONGEST_ONE_LINE_IF
            ):
                yield opening + lines[0]
                return
            yield f"{opening}begin"
            yield from (f"  {line}" for line in lines)
        if cases:
            yield "end"

    def _case(self, choice: Choice) -> Iterator[str]:
        width = len(choice.test)
        wild = any("-" in pattern for patterns, _ in choice.cases for pattern in patterns or ())
        self.expressions.purpose = "selector"
        yield f"{'casez' if wild else 'case'} ({self.expressions.term(choice.test)})"
        for patterns, body in choice.cases:
            labels = [
                f"{width}'b{pattern.replace('-', '?')}"
                if wild
                else self._state(choice.test, int(pattern, 2)) or Literal(int(pattern, 2), width)
                for pattern in patterns or ()
            ]
            yield f"  {', '.join(map(str, labels)) or 'default'}: begin"
            yield from (f"    {line}" for line in self.clocked(body))
            yield "  end"
        last_patterns, _ = choice.cases[-1]
        if last_patterns is not None:
            yield "  default: ;"
        yield "endcase"


def _member(signal: Signal, number: int) -> str | None:
    """The name that `number` has in an enumeration or a state machine, if it has one."""
    if isinstance(signal._format, _ast.Format.Enum):
        name = signal._format._variants.get(number)
        return None if name is None else f"{signal.name}_{name}".upper()
    try:  # a state machine's decoder gives "NAME/number"
        return None if signal.decoder is None else str(signal.decoder(number)).partition("/")[0]
    except KeyError:
        return None
