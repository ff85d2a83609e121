"""Gene networks: the repressilator, and the five genes of Mason and others."""

import math

from hwhop.formats.figures import Drawing
from hwhop.problems.answer import Answer
from hwhop.problems.genes.api import genes
from hwhop.problems.genes.glass import glass_task
from hwhop.problems.genes.problem import genes_task
from hwhop.problems.genes.rules import GeneRules
from hwhop.spec.genes import GeneNetwork
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Table, Topic

REPRESSILATOR = GeneRules(
    ("lacI", "tetR", "cI"),
    GeneNetwork.from_rules([([(gene - 1) % 3], [1, 0]) for gene in range(3)]),
)
MASON_TABLES = (
    "1101111010100001",
    "1001101110001001",
    "1100101001101010",
    "0011111100001101",
    "1011000111000101",
)
MASON = GeneRules(
    tuple(f"B{gene + 1}" for gene in range(5)),
    GeneNetwork.from_rules(
        [
            ([other for other in range(5) if other != gene], list(map(int, table)))
            for gene, table in enumerate(MASON_TABLES)
        ]
    ),
)
PERIOD = 6 * math.log((1 + math.sqrt(5)) / 2)


def study() -> Topic:
    ring, glass, mason = genes(REPRESSILATOR), genes(REPRESSILATOR, update="glass"), genes(MASON)
    error = (glass.period or math.inf) / PERIOD - 1
    findings = [
        Finding(
            "The repressilator's synchronous attractors",
            INDEPENDENT,
            "cycles of 6 and 2 states",
            f"cycles of {' and '.join(map(str, ring.lengths))} states",
            ring.lengths == [6, 2],
        ),
        Finding(
            "Its period as a Glass network with γ = 1 and θ = ½, within 2%",
            "the closed form 6 ln φ",
            f"{PERIOD:.3f}",
            f"{PERIOD * (1 + error):.3f} ({error:+.1%})",
            abs(error) <= 0.02,
            "A gene switches at the end of the time step in which it crosses its threshold, "
            "which lengthens the period a little.",
        ),
    ]
    rows = [
        [str(len(states)), str(basin), " → ".join(states)]
        for states, basin in zip(mason.attractors, mason.basins, strict=True)
    ]
    caption = (
        "Synchronous attractors of the five genes of Mason et al. (2004). Their wiring is not "
        "given with the truth tables: that it is the other four genes in order is an assumption."
    )
    return Topic(
        "Gene networks",
        "Boolean networks are followed from every state until they cycle. The Glass form runs "
        "with 16-bit levels and a time step of 1/512, from a random start.",
        findings,
        [Plot("The repressilator as a Glass network", _drawing(glass))],
        [Table(caption, ["states", "basin", "cycle"], rows)],
        [
            Sample("the repressilator, from every state", genes_task(REPRESSILATOR).job),
            Sample("its Glass form", glass_task(REPRESSILATOR, sweeps=4096).job),
        ],
    )


def _drawing(answer: Answer) -> Drawing:
    assert answer.plot is not None
    return answer.plot
