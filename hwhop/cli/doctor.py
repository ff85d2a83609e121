"""hwhop doctor"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from hwhop.doctor import examine
from hwhop.problems.task import Answer
from hwhop.spec.errors import ToolError


def configure(parser: ArgumentParser) -> None:
    """It has no options of its own."""


def run(arguments: Namespace) -> Answer:
    findings = examine()
    lines = []
    for finding in findings:
        mark = "ok" if finding.ok else "MISSING" if finding.required else "optional"
        lines.append(f"{mark:9}{finding.name:16}{finding.needed_for}: {finding.detail}")
    ok = all(finding.ok or not finding.required for finding in findings)
    values = {"ok": ok, "checks": [asdict(finding) for finding in findings]}
    return Answer(values, "\n".join(lines), ok, failure_status=ToolError.exit_status)
