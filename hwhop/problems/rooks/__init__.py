"""N rooks."""

from hwhop.catalogue import Command

COMMAND = Command(
    "rooks", "place N rooks that do not attack each other", "hwhop.problems.rooks.api:rooks"
)
STORED = {"rooks": "hwhop.problems.rooks.problem:RooksProblem"}
