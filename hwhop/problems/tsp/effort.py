"""Sharing an amount of work among runs."""

from typing import NamedTuple

_MOST_RUNS = 1 << 16


class Effort(NamedTuple):
    runs: int
    sweeps: int
    """In each run."""


def shared_out(total: float, usual_sweeps: int, together: int) -> Effort:
    """`total` sweeps, as runs of about `usual_sweeps`, in whole batches of `together` runs."""
    batches = max(min(round(total / (together * usual_sweeps)), _MOST_RUNS // together), 1)
    return Effort(batches * together, max(round(total / (batches * together)), 1))
