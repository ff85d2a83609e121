"""Logic programs and CNF formulas."""

from hwhop.catalogue import Command

COMMAND = Command(
    "logic",
    "find a model of a logic program or CNF formula",
    "hwhop.problems.logic.api:logic",
    without=("energy_trace",),
)
STORED = {"logic": "hwhop.problems.logic.problem:LogicProblem"}
