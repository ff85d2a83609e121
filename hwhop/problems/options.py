"""The options that most problems have."""

from typing import Annotated

from hwhop.backends.choice import Where
from hwhop.formats.atomic import PathArgument
from hwhop.spec.options import Flag

Seed = Annotated[int, Flag("seed of the random numbers", "N", default=0)]
WeightBits = Annotated[
    int | None, Flag("bits per weight, 2 to 16 (default: chosen for the problem)", "B")
]
Runs = Annotated[
    int | None, Flag("number of independent runs (default: chosen for the problem)", "N")
]
Sweeps = Annotated[int | None, Flag("sweeps per run (default: chosen for the problem)", "N")]
Plot = Annotated[PathArgument | None, Flag("plot the answer to a PNG, SVG or PDF file", "FILE")]

OUTPUT = ("-o", "--output")


class Running(Where, total=False):
    """Where a problem runs, and what is kept of it."""

    plot: Plot
    save: Annotated[
        PathArgument | None, Flag("save the network and its settings for `hwhop run`", "FILE.hwhop")
    ]
    energy_trace: Annotated[
        bool,
        Flag("also give the energy after each sweep (bipolar and sparse arrays)", default=False),
    ]
