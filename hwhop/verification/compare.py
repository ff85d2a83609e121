"""Finds the first place where the hardware's results differ from the model's."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.job import Results
from hwhop.spec.layout import Field


def trace_divergence(
    expected: NDArray[np.int64], got: NDArray[np.int64], fields: Sequence[Field]
) -> str | None:
    shared = min(len(expected), len(got))
    differing = np.flatnonzero((expected[:shared] != got[:shared]).any(axis=1))
    if not differing.size and len(expected) == len(got):
        return None
    at = int(differing[0]) if differing.size else shared

    def event(table: NDArray[np.int64]) -> str:
        if at == len(table):
            return "the end of the run"
        return ", ".join(f"{f.name} {value}" for f, value in zip(fields, table[at], strict=True))

    return f"event {at}: expected {event(expected)}; got {event(got)}"


def first_divergence(expected: Results, got: Results, fields: Sequence[Field] = ()) -> str | None:
    """Compares every column of the model's results and, given the trace's `fields`, every event."""
    if len(got) != len(expected) or (fields and len(got.traces) != len(expected)):
        return f"expected {len(expected)} runs; got {len(got.traces) if fields else len(got)}"
    for run in range(len(expected)):
        if fields and (found := trace_divergence(expected.traces[run], got.traces[run], fields)):
            return f"run {run}, {found}"
        for name, column in expected.columns.items():
            wanted, found_row = np.asarray(column[run]), np.asarray(got[name][run])
            if wanted.shape != found_row.shape:
                return f"run {run}, {name}: expected shape {wanted.shape}; got {found_row.shape}"
            if (wanted != found_row).any():
                at = tuple(map(int, np.argwhere(wanted != found_row)[0]))
                place = f"{name}{list(at) or ''}"
                return f"run {run}, {place}: expected {wanted[at]}; got {found_row[at]}"
    return None
