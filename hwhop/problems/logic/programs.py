"""Propositional logic programs: `A <- B, C.`, `a :- b, c.`, facts and constraints."""

import logging
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import quoted
from hwhop.problems.logic.clauses import Formula
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_CHARACTERS = 4 << 20
_MAX_NESTING = 4
_MAX_LITERALS = MAX_CHARACTERS

_PATTERNS = {
    "blank": r"\s+|(?:%|\#|//)[^\n]*|/\*(?s:.*?)\*/",
    "stop": r"\.",
    "if": r":-|<--?|<=|[←⇐⟵]",
    "then": r"--?>|=>|[→⇒⟶]",
    "and": r",|&&?|[∧^]|(?i:and)\b",
    "or": r";|\|\|?|∨|(?i:or)\b",
    "not": r"\\\+|[~!¬-]|(?i:not)\b",
    "truth": r"[⊤⊥]|(?i:true|false)\b",
    "atom": r"[^\W\d]\w*(?:-\w+)*'*(?:\([^\n()]*+(?:\([^\n()]*+\)[^\n()]*+)*+\))?"
    r"""|'[^'\n]+'|"[^"\n]+\"""",
    "open": r"\(",
    "close": r"\)",
    "other": r"/\*|\?-|\w+|.",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_VARIABLE = re.compile(r"[(,]\s*([A-Z_]\w*)")
_OPERANDS = ("atom", "truth")
_CURES = {
    "/*": "this comment is never closed; add */",
    "?-": "queries are not run; to require an atom, state it as a fact",
}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int


_Tokens = list[_Token]


def parse_program(text: str, path: PathArgument) -> Formula:
    """Atoms are numbered as they first appear. `not` is classical negation."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a program may take {MAX_CHARACTERS >> 20} MiB; use DIMACS CNF", path)
    program = _Program(path)
    has_stops = any(token.kind == "stop" for token in _tokens(text, path))
    for statement in _statements(_tokens(text, path), has_stops):
        program.add(statement)
    if not program.numbers:
        raise InputError("there are no atoms here; write clauses such as `a :- b, c.`", path)
    if program.negation_line:
        log.warning(
            f"{path}, line {program.negation_line}: negation is classical here, "
            "so `a :- not b.` means a or b"
        )
    return Formula.from_clauses(program.clauses, names=list(program.numbers))


def _tokens(text: str, path: PathArgument) -> Iterator[_Token]:
    line, line_start, depth = 1, 0, 0
    for match in _TOKEN.finditer(text):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if not 0 <= depth <= _MAX_NESTING:
            raise InputError(
                "brackets are unpaired or nested here; write plain clauses", path, line
            )
        if match.lastgroup == "other":
            cure = f"{quoted(match[0])} has no place in a clause such as `a :- b, c.`"
            raise InputError(_CURES.get(match[0], cure), path, line)
        if match.lastgroup != "blank":
            yield _Token(str(match.lastgroup), match[0], line, match.start() - line_start)
        elif "\n" in match[0]:
            line += match[0].count("\n")
            line_start = match.start() + match[0].rindex("\n") + 1


def _statements(tokens: Iterator[_Token], has_stops: bool) -> Iterator[_Tokens]:
    statement: _Tokens = []
    for token in tokens:
        if statement and (token.kind == "stop" or _starts_afresh(statement, token, has_stops)):
            yield statement
            statement = []
        if token.kind != "stop":
            statement.append(token)
    if statement:
        yield statement


def _starts_afresh(statement: _Tokens, token: _Token, has_stops: bool) -> bool:
    """Whether a line break stands for a full stop. Where there are none, indenting continues."""
    last = statement[-1]
    if token.line == last.line or {last.kind, token.kind} & {"and", "or"} or last.kind == "not":
        return False
    if {last.kind, token.kind} & {"if", "then"}:
        return not has_stops and token.column <= statement[0].column
    return last.kind != "open" and token.kind != "close"


class _Program:
    def __init__(self, path: PathArgument) -> None:
        self.numbers: dict[str, int] = {}
        self.clauses: list[list[int]] = []
        self.negation_line = 0
        self._path, self._line, self._size = path, 0, 0

    def add(self, statement: _Tokens) -> None:
        """A head is a disjunction. A body is a conjunction, or several with a clause for each."""
        self._line = statement[0].line
        for token in statement:
            if token.kind == "atom":
                self.numbers.setdefault(self._name(token), len(self.numbers) + 1)
        head, *others = _split(statement, "if", "then")
        if len(others) > 1:
            raise self._error("this clause has two arrows; end each clause with a full stop")
        body = others[0] if others else []
        if any(token.kind == "then" for token in statement):
            head, body = body, head
        heads = [self._literal(part) for part in _split(_bare(head), "or")] if head else []
        for alternative in _split(_bare(body), "or"):
            parts = _split(_bare(alternative), "and") if body else []
            literals = [*heads, *(_negated(self._literal(part)) for part in parts)]
            self._size += len(literals)
            if self._size > _MAX_LITERALS:
                raise self._error(f"this comes to more than {_MAX_LITERALS:,} literals; use fewer")
            if not any(literal is True for literal in literals):
                self.clauses.append([literal for literal in literals if literal is not False])

    def _literal(self, tokens: _Tokens) -> int | bool:
        """An atom's number, negated or not, or else a truth value."""
        tokens = _bare(tokens)
        negated = bool(tokens) and tokens[0].kind == "not"
        operand = _bare(tokens[1:]) if negated else tokens
        if len(operand) != 1 or operand[0].kind not in _OPERANDS:
            found = quoted(" ".join(token.text for token in tokens[:20])) if tokens else "nothing"
            raise self._error(
                f"expected one atom, and found {found}; write `head :- a, b.`, with commas "
                "in the body only and no nested brackets"
            )
        value: int | bool
        if operand[0].kind == "truth":
            value = operand[0].text.lower() in ("true", "⊤")
        else:
            value = self.numbers[self._name(operand[0])]
        if negated and tokens[0].text.lower() in ("not", "\\+"):
            self.negation_line = self.negation_line or self._line
        return _negated(value) if negated else value

    def _name(self, token: _Token) -> str:
        if token.text[0] in "'\"":
            return token.text[1:-1]
        if variable := _VARIABLE.search(token.text):
            raise self._error(
                f"{quoted(variable[1])} in {quoted(token.text)} is a variable; write a clause for "
                "each of its values, and begin constants with a small letter"
            )
        return "".join(token.text.split())

    def _error(self, message: str) -> InputError:
        return InputError(message, self._path, self._line)


def _split(tokens: _Tokens, *kinds: str) -> list[_Tokens]:
    cuts = [-1, *(at for at, token in enumerate(tokens) if token.kind in kinds), len(tokens)]
    return [tokens[start + 1 : end] for start, end in pairwise(cuts)]


def _bare(tokens: _Tokens) -> _Tokens:
    """Without the brackets around it, if there are no others inside."""
    if tokens and tokens[0].kind == "open":
        brackets = [at for at, token in enumerate(tokens) if token.kind in ("open", "close")]
        if brackets == [0, len(tokens) - 1] and tokens[-1].kind == "close" and len(tokens) > 2:
            return tokens[1:-1]
    return tokens


def _negated(literal: int | bool) -> int | bool:
    return not literal if isinstance(literal, bool) else -literal
