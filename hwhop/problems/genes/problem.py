"""The attractors of a Boolean gene network."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import Solution, plural, work_done
from hwhop.problems.genes.attractors import Attractor, cycles
from hwhop.problems.genes.closed_sets import ClosedSets, closed_sets
from hwhop.problems.genes.listing import SHOWN_ATTRACTORS, listing, shortfalls
from hwhop.problems.genes.rules import GeneRules, require_names
from hwhop.problems.task import Problem, Task
from hwhop.spec.errors import require_range
from hwhop.spec.genes.settings import (
    EXHAUSTIVE_GENES,
    GeneJob,
    GeneSettings,
    sufficient_steps,
)
from hwhop.spec.job import Job, Results

_ASYNCHRONOUS_STEPS = 511
_MOST_SAMPLES = 4096
_LOOKUPS = 1 << 31
_PLOTTED_STATES = 64


class GenesAnswer(Solution):
    """`lengths` to `unlisted` are for Boolean updates, and `period` onwards for the Glass form."""

    genes: list[str]
    attractors: list[list[str]]
    """Each is a list of states, with a character a gene."""
    update: str
    table_full: bool
    steps: int
    lengths: list[int]
    basins: list[int]
    exhaustive: bool
    starts: int
    unsettled: int
    unlisted: int
    patterns: list[str]
    """Under asynchronous update: for each attractor, its constant genes, and * for the others."""
    unresolved: list[str]
    """Also only then: patterns that each hold a further attractor, too large to search."""
    period: float | None
    at_threshold: list[str]
    time_step: float
    switch_times: NDArray[np.float64]
    switch_states: list[str]


@dataclass(frozen=True)
class GenesProblem(Problem[GenesAnswer]):
    name: ClassVar[str] = "genes"

    names: tuple[str, ...]

    def answer(self, job: GeneJob, results: Results) -> GenesAnswer:
        require_names(self.names, job)
        found = _attractors(job, results)
        attractors = found.attractors
        synchronous = job.settings.update == "synchronous"
        unlisted = int(results["unlisted"].sum())
        starts = unlisted + int(results["counts"].sum())
        if synchronous:  # An unsettled asynchronous walk is already counted in the table.
            starts += int(results["unsettled"].sum())
        unsettled = starts - unlisted - sum(attractor.basin for attractor in attractors)
        everywhere = job.starts is not None and job.settings.walks == 1 << len(self.names)
        exhaustive = everywhere and synchronous and not results.interrupted
        values = {
            "genes": list(self.names),
            "attractors": [attractor.texts for attractor in attractors],
            "lengths": [attractor.length for attractor in attractors],
            "basins": [attractor.basin for attractor in attractors],
            "update": job.settings.update,
            "exhaustive": found.complete or (exhaustive and not (unlisted or unsettled)),
            "starts": starts,
            "unsettled": unsettled,
            "unlisted": unlisted,
            "table_full": unlisted > 0,
            "state": results["state"][0],
            **work_done(results),
        }
        if not synchronous:
            values |= {
                "patterns": [each.pattern for each in attractors],
                "unresolved": found.unresolved,
            }
        if found.complete:
            method = f"exhaustive, with the shares of {plural(starts, 'random path')}"
        elif exhaustive:
            method = f"exhaustive, from all {starts:,} states"
        elif job.starts is None:
            method = f"sampled from {starts:,} random states, so the list may be incomplete"
        else:
            method = (
                "sampled by one random path from each state" if everywhere else "from one state"
            )
        # Every network has an attractor, whether or not it was found.
        least = max(len(attractors) + len(found.unresolved), 1)
        at_least = "at least " if least > len(attractors) else ""
        lines = [
            f"{at_least}{plural(least, 'attractor')} of {plural(len(self.names), 'gene')} "
            f"under {job.settings.update} update; {method}",
            *listing(self.names, attractors, starts, "basin" if exhaustive else "reached from"),
            *shortfalls(job, found, unsettled, unlisted),
        ]
        plot = partial(self._plot, attractors=attractors, starts=starts)
        return GenesAnswer(values, "\n".join(lines), bool(attractors), plot)

    def _plot(self, figure: Any, attractors: list[Attractor], starts: int) -> None:
        shown = attractors[:SHOWN_ATTRACTORS]
        figure.set_size_inches(9, 4.5)
        basins, raster = figure.subplots(1, 2, width_ratios=[1, 2])
        basins.bar(range(1, len(shown) + 1), [attractor.basin / starts for attractor in shown])
        basins.set(xlabel="attractor", ylabel="share of the starts")
        basins.locator_params(axis="x", integer=True, min_n_ticks=1)
        gap = np.full((1, len(self.names)), np.nan)
        columns, places = [], [0]
        for attractor in shown:
            columns += [attractor.states[:_PLOTTED_STATES], gap]
            places.append(places[-1] + len(columns[-2]) + 1)
        image = np.concatenate(columns[:-1] or [gap]).T
        raster.imshow(image, cmap="Blues", vmin=-0.2, vmax=1, aspect="auto", interpolation="none")
        raster.set_xticks(places[:-1], range(1, len(shown) + 1))
        raster.set(xlabel="states of each attractor (dark is on)")
        if len(self.names) <= 40:
            raster.set_yticks(range(len(self.names)), self.names)


def _attractors(job: GeneJob, results: Results) -> ClosedSets:
    """The runs' tables merged, with the largest basins first."""
    used = results["counts"] > 0
    states, firsts, rows = np.unique(
        results["states"][used], axis=0, return_index=True, return_inverse=True
    )
    counts = np.bincount(rows.ravel(), results["counts"][used]).astype(np.int64)
    if job.settings.update == "synchronous":
        lengths = results["lengths"][used][firsts]
        found = ClosedSets(cycles(job.network, states, lengths, counts), False, [])
    else:
        one_start = job.starts is not None and job.settings.walks == 1
        everywhere = not (one_start or results.interrupted)
        found = closed_sets(job.network, states, counts, everywhere=everywhere)
    found.attractors.sort(key=lambda attractor: (-attractor.basin, attractor.length))
    return found


def genes_task(
    rules: GeneRules,
    *,
    update: str = "synchronous",
    start: ArrayLike | None = None,
    seed: int = 0,
    runs: int | None = None,
    sweeps: int | None = None,
    entries: int = GeneSettings.entries,
) -> Task[GenesAnswer]:
    """Walk from `start`, or from `runs` random states, or else from all if there are few enough."""
    network, genes = rules.network, rules.network.genes
    synchronous = update == "synchronous"
    few_states = genes <= EXHAUSTIVE_GENES if synchronous else 2**genes <= _MOST_SAMPLES
    everywhere = start is None and runs is None and few_states
    if sweeps is None:
        sweeps = GeneSettings.steps if synchronous else _ASYNCHRONOUS_STEPS * (1 + genes // 32)
        if synchronous and (everywhere or start is not None):
            sweeps = sufficient_steps(min(genes, EXHAUSTIVE_GENES if everywhere else 16))
    settings = GeneSettings(seed=seed, update=update, steps=sweeps, entries=entries)
    if everywhere:
        job = Job(network, replace(settings, walks=1 << genes), np.zeros((1, genes), np.int64))
    elif start is not None:
        settings = replace(settings, runs=1 if runs is None else runs)
        require_range("the number of runs from one start", settings.runs, 1, _MOST_SAMPLES)
        job = Job(network, settings, np.tile(start, (settings.runs, 1)))
    else:
        # Even if no walk settles, the model takes only seconds.
        lookups = max(sweeps, 1) * (genes + len(network.regulators))
        affordable = min(max(_LOOKUPS // lookups, 8), _MOST_SAMPLES)
        job = Job(network, replace(settings, walks=affordable if runs is None else runs))
    return Task(job, GenesProblem(rules.names))
