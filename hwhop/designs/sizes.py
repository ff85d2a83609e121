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
    neurons: Annotated[int | None, _size("most neurons (bipolar, graded, logic)")]
    weight_bits: Annotated[int | None, _size("bits in a weight")]
    edges: Annotated[int | None, _size("most edges, each pair counted once (sparse)")]
    taps: Annotated[int | None, _size("weights that are read in a clock (sparse)")]
    bias_bits: Annotated[
        int | None, _size("bits in a bias (sparse; default: 4 more than a weight)")
    ]
    lanes: Annotated[int | None, _size("neurons, cells or replicas that are worked on at once")]
    rows: Annotated[int | None, _size("most rows of the grid (neighbourhood, cellular)")]
    columns: Annotated[int | None, _size("most columns of the grid (neighbourhood, cellular)")]
    radius: Annotated[int | None, _size("how far connections reach (neighbourhood, cellular)")]
    dsp_limit: Annotated[int | None, _size("most multipliers to put in DSP blocks (cellular)")]
    cities: Annotated[int | None, _size("most cities (permutation)")]
    genes: Annotated[int | None, _size("most genes (genes)")]
    regulators: Annotated[int | None, _size("most regulators of a gene (genes)")]
    entries: Annotated[int | None, _size("rows of the table of terms (logic) or findings (genes)")]
    annealer: Annotated[
        bool | None,
        Flag(
            "put in noise, temperatures and the best state (bipolar; the default)",
            group=_GROUP,
            opposite=Flag("leave them out, for a core that only recalls", names=("--no-annealer",)),
        ),
    ]
    learning: Annotated[
        bool | None, Flag("let the array learn on the chip (bipolar)", group=_GROUP)
    ]
