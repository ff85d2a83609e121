"""How the gene array is run."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.genes.network import LEVEL_BITS, GeneNetwork
from hwhop.spec.job import Job, Settings
from hwhop.spec.noise import GENERATOR_BITS, advance

Update = Literal["synchronous", "asynchronous", "glass"]
UPDATES: tuple[Update, ...] = get_args(Update)

EXHAUSTIVE_GENES = 24
MAX_WALKS = 1 << EXHAUSTIVE_GENES
MAX_STEPS = (1 << 26) - 1
MAX_ENTRIES = 1 << 16
TRACE_GENES = 48
_MAX_RESULT_BYTES = 1 << 27
_BRIEF_WALKS, _BRIEF_STEPS = 32, 63


def sufficient_steps(genes: int) -> int:
    """A limit that no synchronous walk reaches before its cycle is found."""
    return 3 << genes


@dataclass(frozen=True, kw_only=True)
class GeneSettings(Settings):
    """A run makes `walks` walks of at most `steps` steps, and fills a table of `entries` rows.

    Walk w starts from the job's start XOR w, or without one from a random state. A row is an
    attractor and the number of walks that ended there. The Glass form makes one walk, and a
    row is a switch of genes.
    """

    update: str = "synchronous"
    walks: int = 1
    steps: int = 8191
    entries: int = 256

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("the update", self.update, UPDATES)
        most = 1 if self.update == "glass" else MAX_WALKS
        require_range("the number of walks", self.walks, 1, most)
        require_range("the limit on steps", self.steps, 0, MAX_STEPS)
        require_range("the number of table entries", self.entries, 1, MAX_ENTRIES)

    def brief(self) -> Self:
        walks = min(self.walks, _BRIEF_WALKS)
        most_steps = _BRIEF_STEPS * (1 + 8 // walks)  # Fewer walks may each be longer.
        return replace(self, walks=walks, steps=min(self.steps, most_steps))


GeneJob = Job[GeneNetwork, GeneSettings]


def check_job(job: GeneJob) -> None:
    """Refuse settings that do not suit the network."""
    genes, walks = job.network.genes, job.settings.walks
    row_bytes = genes + 16  # A byte for each gene, and two 64-bit numbers.
    if job.runs * job.settings.entries * row_bytes > _MAX_RESULT_BYTES:
        raise InputError("the tables of results would be too large; use fewer --entries or --runs")
    if job.starts is not None and walks > (1 << genes):
        raise InputError(f"{genes} genes have only {1 << genes} states, too few for {walks} walks")


def starting_levels(job: GeneJob, run: int, seed: int) -> NDArray[np.int64]:
    """The Glass form's first levels: the job's, or else the top bits of one draw for each gene."""
    if job.starts is not None:
        return np.array(job.starts[run])
    levels = np.empty(job.network.genes, np.int64)
    for gene in range(len(levels)):
        levels[gene] = seed >> (GENERATOR_BITS - LEVEL_BITS)
        seed = advance(seed)
    return levels


def starting_state(job: GeneJob, run: int, seed: int) -> NDArray[np.uint8]:
    """The genes that are on at first; none, where the array draws its own starts."""
    if job.settings.update == "glass":
        return (starting_levels(job, run, seed) >= job.network.thresholds).view(np.uint8)
    if job.starts is None:
        return np.zeros(job.network.genes, np.uint8)
    return (job.starts[run] > 0).view(np.uint8)
