"""Runs the topics, checks their samples on the Verilog, and writes one HTML page."""

import base64
import importlib
import logging
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

import jinja2

from hwhop.backends.choice import Backend
from hwhop.formats.atomic import PathArgument, write_file
from hwhop.formats.figures import Drawing, render
from hwhop.problems.answer import Answer
from hwhop.problems.options import OUTPUT
from hwhop.spec.errors import InputError, ToolError, import_extra, require_choice
from hwhop.spec.job import uninterrupted
from hwhop.spec.kinds import design_for
from hwhop.spec.options import Flag
from hwhop.spec.version import __version__
from hwhop.studies.reproduce import TOPICS, TopicName
from hwhop.studies.reproduce.topic import Sample, Topic
from hwhop.verification.compare import first_divergence

log = logging.getLogger("hwhop")


@dataclass(frozen=True)
class Check:
    """`divergence` is the first place where the Verilog left the model, if it did."""

    label: str
    design: str
    events: int
    divergence: str | None


@dataclass(frozen=True)
class Chapter:
    name: str
    topic: Topic
    checks: list[Check]

    @property
    def held(self) -> int:
        return sum(bool(finding.holds) for finding in self.topic.findings)

    @property
    def agreed(self) -> bool | None:
        """None if the Verilog was not run."""
        return not any(check.divergence for check in self.checks) if self.checks else None


def reproduce(
    output: Annotated[
        PathArgument, Flag("the HTML file to write", "FILE", names=OUTPUT)
    ] = "hwhop-report.html",
    topics: Annotated[
        list[TopicName] | None,
        Flag("run only this topic; may be repeated", names=("--topic",), repeated=True),
    ] = None,
    *,
    verilog: Annotated[bool, Flag("run samples on the Verilog")] = True,
) -> Answer:
    """The answer is not `ok` if the Verilog disagrees. A claim that fails is only reported."""
    topics = topics or list(TOPICS)
    for name in topics:
        require_choice("a topic", name, TOPICS)
    if Path(output).suffix.lower() not in (".html", ".htm"):
        raise InputError("the page's name must end in .html", output)
    import_extra("matplotlib", "plot")
    if "symmetry" in topics:
        import_extra("igraph", "symmetry")
    chapters = []
    for number, name in enumerate(dict.fromkeys(topics), 1):
        log.info(f"{name} ({number} of {len(set(topics))})")
        chapters.append(_chapter(name, verilog))
    write_file(output, html(chapters))
    return _summary(chapters, output)


def _chapter(name: str, verilog: bool) -> Chapter:
    level = log.level
    log.setLevel(logging.WARNING)  # A topic solves hundreds of problems, each with its notes.
    try:
        topic = importlib.import_module(f"hwhop.studies.reproduce.{name}").study()
    finally:
        log.setLevel(level)
    return Chapter(name, topic, [check(sample) for sample in topic.samples if verilog])


def check(sample: Sample) -> Check:
    design = design_for(sample.job, None)
    expected = uninterrupted(Backend().run(sample.job, trace=True))
    try:
        got = uninterrupted(Backend(backend="rtl").run(sample.job, trace=True))
    except ToolError as error:
        raise ToolError(f"{error}; --no-verilog writes the page without the Verilog") from error
    divergence = first_divergence(expected, got, design.trace_fields())
    return Check(sample.label, str(design), sum(map(len, expected.traces)), divergence)


def html(chapters: list[Chapter]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        chapters=chapters, version=__version__, embedded=_embedded
    )


def _embedded(draw: Drawing) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(draw, "svg")).decode()


def _summary(chapters: list[Chapter], output: PathArgument) -> Answer:
    verdicts = {True: "the Verilog agreed", False: "the Verilog DISAGREED", None: "no Verilog"}
    lines = []
    for chapter in chapters:
        topic = chapter.topic
        lines.append(
            f"{topic.title}: {chapter.held} of {len(topic.findings)} results hold; "
            + verdicts[chapter.agreed]
        )
        lines += [f"  does not hold: {f.claim} ({f.source})" for f in topic.findings if not f.holds]
        lines += [f"  {c.label}: {c.divergence}" for c in chapter.checks if c.divergence]
    ok = all(chapter.agreed is not False for chapter in chapters)
    values = {
        "page": output,
        "verilog_agreed": ok if any(chapter.checks for chapter in chapters) else None,
        "topics": {
            chapter.name: {
                "findings": [asdict(finding) for finding in chapter.topic.findings],
                "samples": [asdict(check) for check in chapter.checks],
            }
            for chapter in chapters
        },
    }
    return Answer(values, "\n".join([*lines, f"wrote {output}"]), ok)
