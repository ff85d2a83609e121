"""The travelling salesman."""

from hwhop.catalogue import Command

COMMAND = Command("tsp", "find a short tour of cities", "hwhop.problems.tsp.api:tsp")
STORED = {"tsp": "hwhop.problems.tsp.problem:TspProblem"}
