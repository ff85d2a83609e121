"""Attractors as lines of text, and what the search for them left open."""

from collections.abc import Iterator

from hwhop.problems.answer import plural
from hwhop.problems.genes.attractors import Attractor
from hwhop.problems.genes.closed_sets import ClosedSets
from hwhop.problems.genes.rules import state_lines
from hwhop.spec.genes.settings import GeneJob

SHOWN_ATTRACTORS = 32
_SHOWN_GENES = 100


def _shortened(pattern: str) -> str:
    return pattern if len(pattern) <= _SHOWN_GENES else pattern[:_SHOWN_GENES] + "..."


def listing(
    names: tuple[str, ...], attractors: list[Attractor], starts: int, basin: str
) -> Iterator[str]:
    yield "genes: " + " ".join(names[:_SHOWN_GENES]) + (" ..." if len(names) > _SHOWN_GENES else "")
    for number, attractor in enumerate(attractors[:SHOWN_ATTRACTORS], 1):
        states, length, size, varying = attractor
        shape = "steady state" if length == 1 else f"cyclic, {length:,} states"
        yield f"attractor {number}: {shape}; {basin} {size:,} ({100 * size / starts:.3g}%)"
        if varying is not None and length > 1:
            yield f"  {_shortened(attractor.pattern)}  (* varies)"
        yield from state_lines(states, length, names)
    if (more := len(attractors) - SHOWN_ATTRACTORS) > 0:
        yield f"and {more:,} more, which --json lists"


def shortfalls(job: GeneJob, found: ClosedSets, unsettled: int, unlisted: int) -> Iterator[str]:
    for pattern in found.unresolved:
        yield f"an attractor too large to search lies within {_shortened(pattern)}  (* may vary)"
    if found.unresolved or not found.attractors:
        yield "the search is incomplete"
    if unsettled:
        cure = "raise --sweeps"
        if job.settings.update == "asynchronous" and not found.complete:
            cure += ", unless their attractor is too large to search"
        limit = plural(job.settings.steps, "step")
        yield f"{plural(unsettled, 'start')} reached no known attractor in {limit}; {cure}"
    if unlisted:
        lack = "shares are not exact" if found.complete else "list is not complete"
        yield (
            f"the {lack}: {plural(unlisted, 'start')} ended beyond "
            f"the table's {job.settings.entries:,} rows (--entries)"
        )
    if any(len(attractor.states) < attractor.length for attractor in found.attractors):
        yield "some attractors are too large to list, so --json has only some of their states"
