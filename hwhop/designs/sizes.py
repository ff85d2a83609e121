"""The options that name a design by its sizes, or change those of a file."""

from typing import Annotated, TypedDict

from hwhop.spec.kinds import KindName
from hwhop.spec.options import Flag

_GROUP = "sizes, in place of DESIGN or to change it"


def _size(summary: str) -> Flag:
    return Flag(summary, "N", group=_GROUP)


class Sizes(TypedDict, total=False):
    """The kind, and every field of any kind's `Design`."""

    kind: Annotated[KindName | None, Flag("the kind of array (default bipolar)", group=_GROUP)]
    neurons: Annotated[
        int | None, _size("maximum number of neurons (bipolar, sparse, graded, logic)")
    ]
    weight_bits: Annotated[int | None, _size("bits in a weight")]
    edges: Annotated[int | None, _size("maximum number of edges, each pair counted once (sparse)")]
    taps: Annotated[int | None, _size("weights read per clock cycle (sparse)")]
    bias_bits: Annotated[
        int | None, _size("bits in a bias (sparse; default: 4 more than a weight)")
    ]
    lanes: Annotated[int | None, _size("neurons, cells or runs that are updated in parallel")]
    rows: Annotated[int | None, _size("maximum rows of the grid (neighbourhood, cellular)")]
    columns: Annotated[int | None, _size("maximum columns of the grid (neighbourhood, cellular)")]
    radius: Annotated[int | None, _size("how far connections reach (neighbourhood, cellular)")]
    dsp_limit: Annotated[
        int | None, _size("maximum multipliers in DSP blocks, or 0 for no limit (cellular)")
    ]
    cities: Annotated[int | None, _size("maximum number of cities (permutation)")]
    genes: Annotated[int | None, _size("maximum number of genes (genes)")]
    regulators: Annotated[int | None, _size("maximum regulators per gene (genes)")]
    entries: Annotated[
        int | None, _size("rows in the table of terms (logic) or of attractors (genes)")
    ]
    annealer: Annotated[
        bool | None,
        Flag(
            "include the annealer: noise, cooling and the best state (bipolar; the default)",
            group=_GROUP,
            opposite=Flag("leave it out, for a core that only recalls", names=("--no-annealer",)),
        ),
    ]
    learning: Annotated[bool | None, Flag("include on-chip learning (bipolar)", group=_GROUP)]
