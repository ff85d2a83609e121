"""Pieces of Verilog text that know their width, so that they can be joined and bracketed."""

from dataclasses import dataclass, replace
from itertools import groupby


@dataclass(frozen=True)
class Literal:
    value: int
    width: int

    def __str__(self) -> str:
        if self.width == 1:
            return f"1'b{self.value}"
        return f"{self.width}'d{self.value}" if self.value < 64 else f"{self.width}'h{self.value:x}"


@dataclass(frozen=True)
class Bits:
    """Some of the `declared` bits of a wire or register."""

    name: str
    declared: int
    start: int
    stop: int

    def __str__(self) -> str:
        if self.stop - self.start == self.declared:
            return self.name
        high = f"{self.stop - 1}:" if self.stop - self.start > 1 else ""
        return f"{self.name}[{high}{self.start}]"


@dataclass(frozen=True)
class Formula:
    """`operator` is its outermost one, or empty if it never needs brackets."""

    text: str
    operator: str = ""

    def __str__(self) -> str:
        return self.text


Term = Literal | Bits | Formula


def joined(terms: list[Term]) -> Term:
    """One term for many, which are given lowest first. No bits at all count as one zero."""
    merged: list[Term] = []
    for term in terms:
        last = merged[-1] if merged else None
        if isinstance(term, Literal) and isinstance(last, Literal):
            merged[-1] = Literal(last.value | (term.value << last.width), last.width + term.width)
        elif (
            isinstance(term, Bits)
            and isinstance(last, Bits)
            and (last.name, last.stop) == (term.name, term.start)
        ):
            merged[-1] = replace(last, stop=term.stop)
        else:
            merged.append(term)
    if len(merged) <= 1:
        return merged[0] if merged else Literal(0, 1)
    runs = [(text, len(list(run))) for text, run in groupby(map(str, reversed(merged)))]
    parts = [text if count == 1 else f"{{{count}{{{text}}}}}" for text, count in runs]
    return Formula(parts[0] if len(parts) == 1 else "{" + ", ".join(parts) + "}")


def bracketed(term: Term, *unless: str) -> str:
    """As an operand. Brackets are left out around the operators `unless`."""
    bare = not isinstance(term, Formula) or term.operator in ("", *unless)
    return str(term) if bare else f"({term})"


def span(width: int) -> str:
    """The range of a declaration, with a space after it."""
    return f"[{width - 1}:0] " if width > 1 else ""
