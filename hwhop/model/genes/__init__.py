"""The gene array's model: walks step by step, and a shortcut for walks from every state."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.model.genes.census import census
from hwhop.model.genes.walks import TRACE_COLUMNS, boolean_walks, glass_walk
from hwhop.spec.genes.settings import (
    GeneJob,
    check_job,
    starting_levels,
    starting_state,
    sufficient_steps,
)
from hwhop.spec.job import Results

_COUNTERS = ("found", "unsettled", "unlisted")


def run(job: GeneJob, trace: bool, stop: NDArray[np.uint8]) -> Results:
    check_job(job)
    rows, traces = [], []
    for index, seed in enumerate(job.seeds().tolist()):
        # The first pass counts the events, and the second has room for them.
        events = np.empty((0, TRACE_COLUMNS), np.int64)
        row, count = _run_once(job, index, seed, events if trace else None, stop)
        rows.append(row)
        if trace:
            traces.append(np.zeros((count, TRACE_COLUMNS), np.int64))
            _run_once(job, index, seed, traces[-1], stop)
    return Results(Results.from_rows(rows).columns, traces)


def _run_once(
    job: GeneJob, index: int, seed: int, trace: NDArray[np.int64] | None, stop: NDArray[np.uint8]
) -> tuple[dict[str, Any], int]:
    network, settings = job.network, job.settings
    rules = (network.regulator_starts, network.regulators, network.table_starts, network.tables)
    state = starting_state(job, index, seed)
    table = (
        np.zeros((settings.entries, network.genes), np.uint8),
        np.zeros(settings.entries, np.int64),
        np.zeros(settings.entries, np.int64),
    )
    events = np.empty((0, TRACE_COLUMNS), np.int64) if trace is None else trace
    if settings.update == "glass":
        kinetics = (network.keeps, network.thresholds, starting_levels(job, index, seed))
        *counters, count = glass_walk(rules, kinetics, state, settings.steps, table, events, stop)
    elif trace is None and _walks_everywhere(job):
        *counters, count = census(rules, state, table, stop)
    else:
        asynchronous, drawn = settings.update == "asynchronous", job.starts is None
        plan = (settings.walks, settings.steps, seed, network.gene_mask)
        *counters, count = boolean_walks(
            rules, state, asynchronous, drawn, plan, table, events, stop
        )
    names = ("state", *_COUNTERS, "states", "lengths", "counts")
    return dict(zip(names, (state, *counters, *table), strict=True)), count


def _walks_everywhere(job: GeneJob) -> bool:
    genes, settings = job.network.genes, job.settings
    return (
        settings.update == "synchronous"
        and job.starts is not None
        and settings.walks == (1 << genes)
        and settings.steps >= sufficient_steps(genes)
    )
