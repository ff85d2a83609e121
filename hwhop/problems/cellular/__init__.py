"""Image processing with cellular networks."""

from hwhop.catalogue import Command

COMMAND = Command(
    "cellular",
    "process an image with a cellular network",
    "hwhop.problems.cellular.api:cellular",
    without=("energy_trace",),
)
STORED = {"cellular": "hwhop.problems.cellular.problem:CellularProblem"}
