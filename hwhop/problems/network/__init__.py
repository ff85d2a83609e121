"""Networks of one's own, and saved ones."""

from hwhop.catalogue import Command

COMMAND = Command(
    "run", "run a saved .hwhop file, or weights of your own", "hwhop.problems.network.api:run"
)
STORED = {
    "raw": "hwhop.problems.network.problem:RawProblem",
    "graded": "hwhop.problems.network.graded:GradedProblem",
}
