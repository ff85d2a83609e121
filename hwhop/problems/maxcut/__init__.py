"""Max-cut."""

from hwhop.catalogue import Command

COMMAND = Command("maxcut", "find a large cut of a graph", "hwhop.problems.maxcut.api:maxcut")
STORED = {"maxcut": "hwhop.problems.maxcut.problem:MaxcutProblem"}
