"""Associative memory: learning patterns, and recalling them from cues."""

from hwhop.catalogue import Command

COMMAND = Command(
    "recall", "store patterns and recall one from a cue", "hwhop.problems.recall.api:recall"
)
STORED = {"recall": "hwhop.problems.recall.problem:RecallProblem"}
