"""The options that most problems have."""

from typing import Annotated

from hwhop.backends.choice import Where
from hwhop.formats.atomic import PathArgument
from hwhop.spec.options import Flag

Seed = Annotated[int, Flag("seed of the random numbers", "N", default=0)]
WeightBits = Annotated[
    int | None, Flag("bits in a weight, 2 to 16 (default: from the problem)", "B")
]
Runs = Annotated[int | None, Flag("independent runs (default: from the problem)", "N")]
Sweeps = Annotated[int | None, Flag("sweeps in a run (default: from the problem)", "N")]
Plot = Annotated[PathArgument | None, Flag("draw the answer as PNG, SVG or PDF", "FILE")]

OUTPUT = ("-o", "--output")


class Running(Where, total=False):
    """Where a problem runs, and what is kept of it."""

    plot: Plot
    save: Annotated[PathArgument | None, Flag("save the network and its settings", "FILE.hwhop")]
    energy_trace: Annotated[
        bool, Flag("add the energy after each sweep to the answer (bipolar, sparse)", default=False)
    ]
