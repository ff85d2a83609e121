"""What a topic hands to the page. Every string is plain text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hwhop.formats.figures import Drawing
from hwhop.spec.job import AnyJob

INDEPENDENT = "computed independently"
"""The source of a figure that a separate program gave, and no paper."""


@dataclass(frozen=True)
class Finding:
    """`holds` is worked out from the measurement, by a test that `claim` or `remark` states.

    `source` says whose figure `published` is. A claim that fails needs a `remark` that says why.
    """

    claim: str
    source: str
    published: str
    measured: str
    holds: bool
    remark: str = ""


@dataclass(frozen=True)
class Plot:
    caption: str
    draw: Drawing


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Sample:
    """A short job from the topic, to run on both the model and the Verilog."""

    label: str
    job: AnyJob


@dataclass(frozen=True)
class Topic:
    """`method` is a paragraph on what was run."""

    title: str
    method: str
    findings: Sequence[Finding]
    plots: Sequence[Plot] = ()
    tables: Sequence[Table] = ()
    samples: Sequence[Sample] = ()


def figures(values: Iterable[float], digits: int = 2) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in values)
