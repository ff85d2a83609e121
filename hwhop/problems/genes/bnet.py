"""BoolNet's `.bnet` files: a line for each gene, with its name and its rule."""

import logging
import re

from hwhop.formats.atomic import PathArgument
from hwhop.formats.text import Line, quoted, split_lines
from hwhop.problems.genes.boolean_rules import NAME, Rule
from hwhop.problems.genes.rules import GeneRules
from hwhop.spec.errors import InputError
from hwhop.spec.genes.network import MAX_GENES, MAX_TABLE_ENTRIES, GeneNetwork

log = logging.getLogger("hwhop")

HEADER = re.compile(r'^[ \t"]*targets[ \t",;]+(?:factors|functions)\b', re.I | re.MULTILINE)
MAX_CHARACTERS = 4 << 20
_MAX_WORK = 1 << 35
_DEFINITION = re.compile(rf"({NAME})(?: *[,;\t]|[ *']*:?=)(.*)")
_PROBABILITY = re.compile(r"[,;\t] *([01](?:[.,]\d+)?)$")


def parse_bnet(text: str, path: PathArgument) -> GeneRules:
    """Genes are in the file's order. Those with no rule come last, and keep their values."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"rules may take {MAX_CHARACTERS >> 20} MiB; use a truth table", path)
    rules = _read_rules(text, path)
    if not rules:
        raise InputError("there are no rules here; write a line such as `A, B & !C`", path)
    folded = {name.casefold(): name for name in rules}
    inputs: dict[str, None] = {}
    for rule in rules.values():
        for name in rule.regulators:
            if name not in rules and name.casefold() in folded:
                raise rule.line.error(
                    f"{quoted(name)} has no rule, but {quoted(folded[name.casefold()])} has; "
                    "spell them alike"
                )
            if name not in rules:
                inputs[name] = None
    if inputs:
        shown = ", ".join(map(quoted, list(inputs)[:10])) + (" ..." if len(inputs) > 10 else "")
        log.warning(f"{path}: no rule is given for {shown}; such a gene keeps its value")
    numbers = {name: number for number, name in enumerate([*rules, *inputs])}
    tables = [([numbers[name] for name in r.regulators], r.table()) for r in rules.values()]
    held = [([numbers[name]], [0, 1]) for name in inputs]
    return GeneRules(tuple(numbers), GeneNetwork.from_rules([*tables, *held]))


def _read_rules(text: str, path: PathArgument) -> dict[str, Rule]:
    header = HEADER.search(text)
    header_line = text.count("\n", 0, header.start()) + 1 if header else 0
    rules: dict[str, Rule] = {}
    entries = work = 0
    for line in split_lines(text, path, ("#", "sep=")):
        content = line.text.partition("#")[0].replace('"', "").strip(" \t,;")
        if line.number < header_line and re.search("[!&|]", content) and _DEFINITION.match(content):
            raise line.error("this rule stands above the header; move it below")
        if line.number <= header_line or not content:
            continue
        name, rule = _definition(content, line)
        if name in rules:
            raise line.error(
                f"{quoted(name)} has a rule on line {rules[name].line.number} already; keep one, "
                "as probabilistic networks are not supported"
            )
        rules[name] = rule
        entries += 1 << len(rule.regulators)
        work += rule.work
        if len(rules) > MAX_GENES:
            raise line.error(f"there are more than {MAX_GENES:,} genes; use a smaller network")
        if entries > MAX_TABLE_ENTRIES or work > _MAX_WORK:
            raise line.error("the truth tables grow too large here; give rules fewer regulators")
    return rules


def _definition(content: str, line: Line) -> tuple[str, Rule]:
    parts = _DEFINITION.fullmatch(content)
    if not parts or parts[1].isdecimal():
        raise line.error(
            f"expected a gene and its rule, as in `A, B & !C`, not {quoted(content)}; "
            "names hold letters, digits, _ and ., and comments start with #"
        )
    expression = parts[2].strip(" \t,;")
    if chance := _PROBABILITY.search(expression):
        if line.real(chance[1]) != 1:
            raise line.error(
                "probabilistic networks are not supported; keep one rule for each gene"
            )
        expression = expression[: chance.start()]
    return parts[1], Rule(expression, line)
