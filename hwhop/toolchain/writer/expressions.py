"""Amaranth's values as Verilog expressions.

Verilog widens operands to suit their surroundings, and Amaranth does not. So every operand is
written at exactly the width of its result, and every net is declared unsigned. An expression gets
a wire of its own where it is used twice, is long, or must be cut or extended after the fact.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from itertools import accumulate

from amaranth.hdl import Const, Mux, Shape, Signal, Value, _ast

from hwhop.toolchain.writer.names import Names, expression_at
from hwhop.toolchain.writer.statements import Resolver, condition, operands, window
from hwhop.toolchain.writer.terms import Bits, Formula, Literal, Term, bracketed, joined, span

_LONGEST_OPERAND = 72
_BITWISE = ("&", "|", "^", "~", "?")
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
# These keys, like "s" and "u" for a change of signedness, are Amaranth's names of operators.
_REDUCTIONS = {"b": "|", "r|": "|", "r&": "&", "r^": "^"}
_WORDS = {"+": "sum", "-": "difference", "*": "product", "?": "choice", "<<": "shifted"}
"""For the names of wires."""

SignalBits = Callable[[Signal, int, int], list[Term]]
StateName = Callable[[Value, int], str | None]


class Expressions:
    """The expressions of one module, and the wires that they call for."""

    def __init__(self, names: Names, bits: SignalBits, resolve: Resolver, state: StateName) -> None:
        self._names, self._signal_bits, self._resolve, self._state = names, bits, resolve, state
        self._wires: list[str] = []
        self.purpose = ""
        """The net being assigned, after which a new wire is named."""
        self._uses: Counter[int] = Counter()
        self._extended: set[int] = set()
        self._named: dict[int, str] = {}
        # These hold their values, so that no `id` is used again.
        self._shapes: dict[int, tuple[Value, Shape]] = {}
        self._rewritten: dict[int, tuple[Value, Value]] = {}
        self._offsets: dict[int, list[int]] = {}

    def count(self, value: Value) -> None:
        """Note a use of `value`. All are to be noted before any is written."""
        value = self._plain(value)
        self._uses[id(value)] += 1
        is_wiring = isinstance(value, _ast.Slice | _ast.Concat) or _operator(value) in ("s", "u")
        # A shared operator gets a wire, and so uses its operands once. Wiring is written out
        # again at each use, so its second use makes its operands shared.
        if self._uses[id(value)] <= (2 if is_wiring else 1):
            for operand in operands(value):
                self.count(operand)

    def term(self, value: Value, width: int | None = None) -> Term:
        """`value`, cut or extended to `width` bits."""
        width = self._shape(value).width if width is None else width
        return joined(self._bits(value, 0, width))

    def take_wires(self) -> list[str]:
        """The declarations that must come before the terms made since the last call."""
        wires, self._wires = self._wires, []
        return wires

    def _shape(self, value: Value) -> Shape:
        if id(value) not in self._shapes:
            self._shapes[id(value)] = value, value.shape()
        return self._shapes[id(value)][1]

    def _plain(self, value: Value) -> Value:
        """With shifts in place of a part-select, and multiplexers in place of a table."""
        if id(value) not in self._rewritten:
            plain = self._resolve(value)
            if isinstance(value, _ast.Part):
                offset = value.offset if value.stride == 1 else value.offset * value.stride
                plain = window(value.value >> offset, 0, value.width)
            elif isinstance(value, _ast.SwitchValue) and not _is_multiplexer(value):
                plain = _multiplexers(value)
            self._rewritten[id(value)] = value, plain
        return self._rewritten[id(value)][1]

    def _bits(self, value: Value, start: int, stop: int) -> list[Term]:
        """Bits `start` to `stop` of `value`, lowest first. Past its width it is extended."""
        value = self._plain(value)
        shape, operator = self._shape(value), _operator(value)
        if start >= stop:
            return []
        if isinstance(value, Const):
            return [Literal((value.value >> start) % (1 << (stop - start)), stop - start)]
        if stop > shape.width:
            extra = stop - max(start, shape.width)
            if not shape.signed:
                return [*self._bits(value, start, shape.width), Literal(0, extra)]
            self._extended.add(id(value))
            sign = self._bits(value, shape.width - 1, shape.width)
            return self._bits(value, start, shape.width) + sign * extra
        if isinstance(value, Signal):
            return self._signal_bits(value, start, stop)
        if isinstance(value, _ast.Slice):
            return self._bits(value.value, value.start + start, value.start + stop)
        if isinstance(value, _ast.Concat):
            return self._concatenated(value, start, stop)
        if operator in ("s", "u"):
            return self._bits(value.operands[0], start, stop)
        # Any bits of a bitwise result can be written in place, and the low bits of most others.
        inline = operator in _BITWISE or (start == 0 and operator not in ("*", ">>"))
        is_shared = self._uses[id(value)] > 1 or id(value) in self._extended
        if inline and not is_shared and id(value) not in self._named:
            return [self._formula(value, start, stop)]
        if id(value) not in self._named:
            wish = expression_at(value.src_loc) if self._uses[id(value)] > 1 else None
            formula = self._formula(value, 0, shape.width)
            self._named[id(value)] = self._wire(formula, shape.width, wish).name
        return [Bits(self._named[id(value)], shape.width, start, stop)]

    def _concatenated(self, value: _ast.Concat, start: int, stop: int) -> list[Term]:
        if id(value) not in self._offsets:
            widths = (self._shape(part).width for part in value.parts)
            self._offsets[id(value)] = [0, *accumulate(widths)]
        offsets, terms = self._offsets[id(value)], []
        for number in range(bisect_right(offsets, start) - 1, bisect_right(offsets, stop - 1)):
            low, high = offsets[number : number + 2]
            terms += self._bits(value.parts[number], max(start - low, 0), min(stop, high) - low)
        return terms

    def _wire(self, term: Term, width: int, wish: str | None = None) -> Bits:
        word = _WORDS.get(term.operator, "term") if isinstance(term, Formula) else "term"
        name = self._names.fresh(wish or f"{self.purpose}_{word}")
        self._wires.append(f"wire {span(width)}{name} = {term};")
        return Bits(name, width, 0, width)

    def _operand(self, value: Value, start: int = 0, stop: int | None = None) -> Term:
        """Those bits as one term, which gets a wire of its own if it is long."""
        stop = self._shape(value).width if stop is None else stop
        term = joined(self._bits(value, start, stop))
        is_long = isinstance(term, Formula) and len(term.text) > _LONGEST_OPERAND
        return self._wire(term, stop - start) if is_long else term

    def _formula(self, value: Value, start: int, stop: int) -> Term:
        operator, inputs = _operator(value), operands(value)
        if operator == "?":
            return self._multiplexer(inputs[0], inputs[1], inputs[2], start, stop)
        if operator in _REDUCTIONS:
            if not self._shape(inputs[0]).width:
                return Literal(int(operator == "r&"), 1)
            if self._shape(inputs[0]).width == 1:
                return self._operand(inputs[0])
            return Formula(_REDUCTIONS[operator] + bracketed(self._operand(inputs[0])), "r")
        if len(inputs) == 1:
            inner = bracketed(self._operand(inputs[0], start, stop))
            return Formula(operator + inner, "~" if operator == "~" else "negation")
        if operator in _COMPARISONS or operator in ("*", ">>"):
            return self._signed_formula(operator, *inputs)
        if operator not in ("+", "-", "<<", *_BITWISE):
            raise NotImplementedError(f"no Verilog is written for the operator {operator}")
        left = self._operand(inputs[0], start, stop)
        if operator == "<<":  # The number of places keeps its own width.
            right = self._operand(inputs[1])
        else:
            right = self._operand(inputs[1], start, stop)
        text = f"{bracketed(left, '~', operator)} {operator} {bracketed(right, '~')}"
        return Formula(text, operator)

    def _multiplexer(self, test: Value, other: Value, taken: Value, start: int, stop: int) -> Term:
        """A long chain of them gets a line for each choice."""
        first, rest = self._operand(taken, start, stop), joined(self._bits(other, start, stop))
        if first == rest:
            return first
        wide, flag = self._shape(test).width > 1, self._operand(test)
        head = f"(|{bracketed(flag)})" if wide else bracketed(flag, "~")
        head, tail = f"{head} ? {bracketed(first, '~')} :", bracketed(rest, "~", "?")
        space = "\n" if len(head + tail) > _LONGEST_OPERAND else " "
        return Formula(head + space + tail, "?")

    def _signed_formula(self, operator: str, left: Value, right: Value) -> Formula:
        """For the operators whose results depend on the operands' signedness."""
        shapes = [self._shape(left), self._shape(right)]
        if operator == ">>":
            shifted, places = self._operand(left), bracketed(self._operand(right))
            if shapes[0].signed:
                return Formula(f"$signed({shifted}) >>> {places}", operator)
            return Formula(f"{bracketed(shifted)} >> {places}", operator)
        signed = any(shape.signed for shape in shapes)
        # Beside a signed operand, an unsigned one needs a zero on top.
        widths = [max(shape.width + (signed and not shape.signed), 1) for shape in shapes]
        widths = widths if operator == "*" else [max(widths)] * 2
        terms = [self._operand(v, 0, width) for v, width in zip((left, right), widths, strict=True)]
        if signed and operator not in ("==", "!="):
            texts = [f"$signed({term})" for term in terms]
        elif operator == "*":  # braces keep an operand from being widened to the product
            texts = [f"{{{term}}}" if bracketed(term) != str(term) else str(term) for term in terms]
        else:
            texts = [bracketed(term) for term in terms]
            if isinstance(terms[1], Literal) and widths[1] == shapes[0].width:
                texts[1] = self._state(left, terms[1].value) or texts[1]
        return Formula(f" {operator} ".join(texts), operator)


def _operator(value: Value) -> str:
    return "?" if isinstance(value, _ast.SwitchValue) else getattr(value, "operator", "")


def _is_multiplexer(value: _ast.SwitchValue) -> bool:
    """Whether it has the form that `Mux` gives: one case for zero, and a default."""
    return [patterns for patterns, _ in value.cases] == [("0" * len(value.test),), None]


def _multiplexers(table: _ast.SwitchValue) -> Value:
    result: Value = Const(0, table.shape())
    for patterns, item in reversed(table.cases):
        test = Const(1) if patterns is None else condition(table.test, patterns)
        result = Mux(test, item, result)
    return result
