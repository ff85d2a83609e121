"""Quadratic unconstrained binary optimisation."""

from hwhop.catalogue import Command

COMMAND = Command(
    "qubo", "minimise or maximise a quadratic function of bits", "hwhop.problems.qubo.api:qubo"
)
STORED = {"qubo": "hwhop.problems.qubo.problem:QuboProblem"}
