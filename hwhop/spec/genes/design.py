"""The gene array's sizes, and its registers and memories."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from hwhop.spec.checks import require_sizes
from hwhop.spec.design import SEED, Design
from hwhop.spec.errors import require_range
from hwhop.spec.genes.network import LEVEL_BITS, MAX_REGULATORS, MAX_TABLE_ENTRIES
from hwhop.spec.genes.samples import sample_job
from hwhop.spec.genes.settings import (
    MAX_ENTRIES,
    MAX_STEPS,
    MAX_WALKS,
    TRACE_GENES,
    UPDATES,
    GeneJob,
    check_job,
    starting_levels,
    starting_state,
)
from hwhop.spec.kinds import require_fit
from hwhop.spec.layout import (
    Field,
    Region,
    ceil_div,
    fold_choices,
    index_bits,
    pack_bits,
    pack_state,
    pack_words,
    unpack_state,
    unpack_words,
)

MAX_HARDWARE_GENES = 1024
STEP_BITS = MAX_STEPS.bit_length()
WALK_BITS = MAX_WALKS.bit_length()


@dataclass(frozen=True, kw_only=True)
class GeneDesign(Design):
    """`lanes` rules are looked up at once, by default up to 16. The table has `entries` rows."""

    kind: ClassVar[str] = "genes"

    genes: int
    regulators: int
    lanes: int = None  # type: ignore[assignment]
    entries: int = 256

    def __post_init__(self) -> None:
        require_range("the number of genes in hardware", self.genes, 1, MAX_HARDWARE_GENES)
        most = min(MAX_REGULATORS, (MAX_TABLE_ENTRIES // self.genes).bit_length() - 1)
        require_range(f"with {self.genes} genes, the regulators per gene", self.regulators, 1, most)
        require_range("the number of table entries", self.entries, 1, MAX_ENTRIES)
        if self.lanes is None:
            object.__setattr__(self, "lanes", min(self.genes, 16))
        require_range("the number of lanes", self.lanes, 1, self.genes)

    @property
    def folds(self) -> int:
        """Genes in each lane."""
        return ceil_div(self.genes, self.lanes)

    @property
    def slice_bits(self) -> int:
        """Entries of one truth table in each word of `tables`."""
        return min(16, 1 << self.regulators)

    @property
    def slices(self) -> int:
        """Words that one truth table takes."""
        return (1 << self.regulators) // self.slice_bits

    @classmethod
    def fitting(cls, job: GeneJob, lanes: int | None = None) -> Self:
        sizes: dict[str, Any] = {"entries": job.settings.entries, "lanes": lanes}
        return cls(genes=job.network.genes, regulators=_most_regulators(job), **sizes)

    def lane_choices(self) -> list[int]:
        return fold_choices(self.genes)

    def check_fit(self, job: GeneJob) -> None:
        needs = {
            "genes": job.network.genes,
            "regulators": _most_regulators(job),
            "entries": job.settings.entries,
        }
        require_sizes(self, needs)
        check_job(job)

    def memories(self) -> tuple[Region, ...]:
        return (
            Region(
                "wiring",
                self.lanes * self.regulators * index_bits(self.genes),
                self.folds,
                "Word k holds, in lane l, the regulators of gene k × lanes + l, the last one first",
            ),
            Region(
                "tables",
                self.lanes * self.slice_bits,
                self.folds * self.slices,
                f"Word k × {self.slices} + j holds, in lane l, entries {self.slice_bits} j and up "
                "of the truth table of gene k × lanes + l",
            ),
            Region("kinetics", 2 * LEVEL_BITS, self.genes, "Glass: decay factor, then threshold"),
            Region("levels", LEVEL_BITS, self.genes, "Glass: each gene's level"),
            Region(
                "findings",
                self.genes + STEP_BITS + WALK_BITS,
                self.entries,
                f"From the lowest bit: a state, a length of {STEP_BITS} bits and a count of walks",
                writable=False,
            ),
        )

    def setting_fields(self) -> tuple[Field, ...]:
        return (
            Field("last_gene", index_bits(self.genes), "Genes in use, less one"),
            Field("last_fold", index_bits(self.folds), "The word of `wiring` that holds it"),
            Field("gene_mask", index_bits(self.genes), "As many ones as `last_gene` has bits"),
            Field("update", 2, "0 synchronous, 1 asynchronous, 2 Glass"),
            Field("use_start", 1, "Start walk w from `start` XOR w rather than at random"),
            Field("walks", WALK_BITS, "Walks in a run"),
            Field("steps", STEP_BITS, "Most steps in a walk"),
            Field("entries", self.entries.bit_length(), "Rows of `findings` to use"),
        )

    def input_fields(self) -> tuple[Field, ...]:
        return (
            SEED,
            Field("start", self.genes, "Starting state; bit g is 1 where gene g is on"),
        )

    def output_fields(self) -> tuple[Field, ...]:
        return (
            Field("state", self.genes, "The lowest state of the last attractor; Glass: the last"),
            Field("found", self.entries.bit_length(), "Rows of `findings` filled"),
            Field("unsettled", WALK_BITS, "Walks that were cut short by a limit"),
            Field("unlisted", WALK_BITS, "Walks whose attractor found no room in `findings`"),
        )

    def trace_fields(self) -> tuple[Field, ...]:
        return (
            Field("walk", WALK_BITS, "The walk, from 0"),
            Field("step", STEP_BITS, "The step in it, from 1"),
            Field("gene", index_bits(self.genes), "The gene updated; 0 in a synchronous step"),
            Field("level", LEVEL_BITS, "Glass: its new level"),
            Field(
                "state", TRACE_GENES, f"The state after it; gene g is XORed in at g % {TRACE_GENES}"
            ),
        )

    def encode_job(self, job: GeneJob) -> dict[str, bytes]:
        require_fit(self, job)
        network, settings = job.network, job.settings
        folds = ceil_div(network.genes, self.lanes)
        wiring = np.zeros((folds * self.lanes, self.regulators), np.int64)
        tables = np.zeros((folds * self.lanes, 1 << self.regulators), np.uint8)
        for gene in range(network.genes):
            regulators, table = network.rule(gene)
            wiring[gene, : len(regulators)] = regulators[::-1]
            # Repeating a short table makes its gene ignore the regulators that it does not have.
            tables[gene] = np.tile(table, tables.shape[1] // len(table))
        slices = tables.reshape(folds, self.lanes, self.slices, self.slice_bits).swapaxes(1, 2)
        values = vars(settings) | {
            "last_gene": network.genes - 1,
            "last_fold": folds - 1,
            "gene_mask": network.gene_mask,
            "update": UPDATES.index(settings.update),
            "use_start": job.starts is not None or settings.update == "glass",
        }
        return {
            "settings": self.settings.pack(values),
            "wiring": pack_words(wiring.reshape(folds, -1), index_bits(self.genes)),
            "tables": pack_bits(slices.reshape(folds * self.slices, -1)),
            "kinetics": pack_words(np.stack([network.keeps, network.thresholds], 1), LEVEL_BITS),
        }

    def encode_run(self, job: GeneJob, run: int, seed: int) -> dict[str, bytes]:
        start = pack_state(starting_state(job, run, seed))
        contents = {"inputs": self.inputs.pack({"seed": seed, "start": start})}
        if job.settings.update == "glass":
            contents["levels"] = pack_words(starting_levels(job, run, seed), LEVEL_BITS)
        return contents

    def result_sizes(self, job: GeneJob) -> dict[str, int]:
        return {"findings": job.settings.entries * self.memories()[-1].word_bytes}

    def decode_run(
        self, job: GeneJob, outputs: Mapping[str, int], memories: Mapping[str, bytes]
    ) -> dict[str, Any]:
        genes = job.network.genes
        bits = unpack_words(memories["findings"], self.memories()[-1].width, 1, signed=False)
        bits[outputs["found"] :] = 0
        _, lengths, counts = np.split(bits, [self.genes, self.genes + STEP_BITS], axis=1)
        return {
            **outputs,
            "state": (unpack_state(outputs["state"], genes) > 0).view(np.uint8),
            "states": bits[:, :genes].astype(np.uint8),
            "lengths": lengths @ (1 << np.arange(STEP_BITS)),
            "counts": counts @ (1 << np.arange(WALK_BITS)),
        }

    def clock_limit(self, job: GeneJob) -> int:
        settings, genes = job.settings, job.network.genes
        # An asynchronous step draws until it meets an unstable gene: under 2 × genes on average.
        step = self.folds + 16 + (0 if settings.update == "synchronous" else 64 * genes)
        return settings.walks * ((settings.steps + 1) * step + genes + settings.entries + 16)

    def sample_job(self, rng: np.random.Generator, case: int) -> GeneJob:
        return sample_job(self.genes, self.regulators, self.entries, rng, case)


def _most_regulators(job: GeneJob) -> int:
    return max(1, int(job.network.arities.max()))
