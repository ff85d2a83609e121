"""One Boolean rule in BoolNet's syntax, parsed into a truth table. It is never run as code.

A value here is a whole column of the table, as the bits of one integer.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.text import Line, quoted
from hwhop.spec.genes.network import MAX_REGULATORS

MAX_NESTING = 500
MAX_ARGUMENTS = 32
NAME = r"\w[\w.]*"

_TOKEN = re.compile(rf"{NAME}|&&|\|\||\S")
_SPELLINGS = {
    **dict.fromkeys(("&", "&&", "∧", "and"), "&"),
    **dict.fromkeys(("|", "||", "∨", "or"), "|"),
    **dict.fromkeys(("!", "~", "¬", "not"), "!"),
    "true": "1",
    "false": "0",
}
_COUNTING = ("sumgt", "sumlt", "sumis")
_FUNCTIONS = ("all", "any", "maj", *_COUNTING)
_ALWAYS, _NEVER = -1, 0
"""The columns of all ones and of all zeros."""


@dataclass
class _Group:
    """An open bracket: the disjunction so far, the conjunction under way, and earlier arguments."""

    function: str = ""
    disjunction: int = _NEVER
    conjunction: int = _ALWAYS
    negated: bool = False
    arguments: list[int] = field(default_factory=list)

    def take(self, value: int) -> None:
        self.conjunction &= ~value if self.negated else value
        self.negated = False

    def close(self) -> int:
        value = self.disjunction | self.conjunction
        self.disjunction, self.conjunction = _NEVER, _ALWAYS
        return value


class Rule:
    """`regulators` are in the order in which the rule first names them."""

    def __init__(self, text: str, line: Line) -> None:
        self.line = line
        steps = (1 if bracket[0] == "(" else -1 for bracket in re.finditer("[()]", text))
        if any(depth > MAX_NESTING for depth in accumulate(steps)):
            raise line.error(f"brackets nest over {MAX_NESTING} deep; flatten them")
        words = _TOKEN.findall(text)
        self._tokens = [*(_SPELLINGS.get(word.lower(), word) for word in words), ""]
        pairs = zip(self._tokens, self._tokens[1:], strict=False)
        names = (word for word, after in pairs if after != "(" and not word.isdecimal())
        self.regulators = [name for name in dict.fromkeys(names) if re.fullmatch(NAME, name)]
        if len(self.regulators) > MAX_REGULATORS:
            raise line.error(
                f"this rule has {len(self.regulators):,} regulators, and the limit is "
                f"{MAX_REGULATORS}; use fewer"
            )

    @property
    def work(self) -> int:
        """About how many bits `table` will compute."""
        has_calls = any(token.lower() in _FUNCTIONS for token in self._tokens)
        operations = len(self._tokens) * (MAX_ARGUMENTS if has_calls else 1)
        return operations << len(self.regulators)

    def table(self) -> NDArray[np.uint8]:
        size = 1 << len(self.regulators)
        column = self._evaluate() & ((1 << size) - 1)
        data = column.to_bytes(size // 8 + 1, "little")
        return np.unpackbits(np.frombuffer(data, np.uint8), count=size, bitorder="little")

    def _evaluate(self) -> int:
        """With a stack of open brackets, so that deep nesting needs no recursion."""
        values = dict(zip(self.regulators, _columns(len(self.regulators)), strict=True))
        values |= {"0": _NEVER, "1": _ALWAYS}
        groups, wants_operand, at = [_Group()], True, 0
        while True:
            token, after = self._tokens[at], self._tokens[min(at + 1, len(self._tokens) - 1)]
            group = groups[-1]
            at += 1
            if not wants_operand:
                if token == "" and len(groups) == 1:
                    return group.close()
                wants_operand = token != ")"
                self._operator(token, groups)
            elif token == "!":
                group.negated = not group.negated
            elif token == "(":
                groups.append(_Group())
            elif after == "(" and token.lower() in _FUNCTIONS:
                groups.append(_Group(token.lower()))
                at += 1
            elif group.function in _COUNTING and re.fullmatch("[0-9]{1,9}", token) and after == ")":
                groups.pop()
                groups[-1].take(_apply(group.function, group.arguments, int(token)))
                wants_operand = False
                at += 1
            elif token in values:
                group.take(values[token])
                wants_operand = False
            else:
                raise self._unexpected(token, "a gene, 0, 1, ! or (")

    def _operator(self, token: str, groups: list[_Group]) -> None:
        group = groups[-1]
        if token == "|":
            group.disjunction = group.close()
        elif token == "," and group.function:
            if len(group.arguments) == MAX_ARGUMENTS:
                raise self.line.error(f"a function takes {MAX_ARGUMENTS} arguments at most")
            group.arguments.append(group.close())
        elif token == ")" and len(groups) > 1:
            if group.function in _COUNTING:
                raise self.line.error(f"{group.function} needs a number as its last argument")
            groups.pop()
            groups[-1].take(_apply(group.function or "all", [*group.arguments, group.close()]))
        elif token != "&":
            raise self._unexpected(token, "&, | or )" if len(groups) > 1 else "& or |")

    def _unexpected(self, token: str, wanted: str) -> Exception:
        if token == "[":
            return self.line.error("time delays are not supported; add a gene for each delay")
        found = quoted(token) if token else "the end of the rule"
        return self.line.error(f"expected {wanted}, and found {found}; write rules as `A, B & !C`")


def _apply(function: str, arguments: list[int], number: int = 0) -> int:
    """Every function counts its true arguments. Those in `_COUNTING` compare that with `number`."""
    # more_than[k] has a 1 in the rows where more than k of the arguments so far are true.
    more_than = [_NEVER] * len(arguments)
    for seen, value in enumerate(arguments):
        for count in range(seen, 0, -1):
            more_than[count] |= value & more_than[count - 1]
        more_than[0] |= value

    def above(count: int) -> int:
        if count < 0:
            return _ALWAYS
        return more_than[count] if count < len(more_than) else _NEVER

    if function == "sumlt":
        return ~above(number - 1)
    if function == "sumis":
        return above(number - 1) & ~above(number)
    limits = {"any": 0, "all": len(arguments) - 1, "maj": len(arguments) // 2, "sumgt": number}
    return above(limits[function])


@lru_cache
def _columns(count: int) -> tuple[int, ...]:
    """Each regulator's own column; the first is the highest bit of the row's number."""
    rows = np.arange(1 << count)
    packed = (np.packbits((rows >> bit) & 1, bitorder="little") for bit in reversed(range(count)))
    return tuple(int.from_bytes(column.tobytes(), "little") for column in packed)
