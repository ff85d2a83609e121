"""Gene networks and their attractors."""

from hwhop.catalogue import Command

COMMAND = Command(
    "genes",
    "find the attractors of a gene network",
    "hwhop.problems.genes.api:genes",
    without=("energy_trace",),
)
STORED = {
    "genes": "hwhop.problems.genes.problem:GenesProblem",
    "glass": "hwhop.problems.genes.glass:GlassProblem",
}
