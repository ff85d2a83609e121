"""The cases of a generated testbench, and the link's steps: requests, and what must come back."""

import enum
from collections.abc import Iterator
from dataclasses import dataclass

from hwhop.spec.design import Design
from hwhop.spec.interface import LINK, Interface
from hwhop.spec.job import AnyJob
from hwhop.spec.protocol import (
    HELLO,
    REPLY_BYTES,
    AddressMap,
    Opcode,
    Request,
    Status,
    encode_identity,
)
from hwhop.verification.cases import (
    Case,
    cue_cases,
    expected_outputs,
    run_contents,
    sample_cases,
    shortened,
    trace_signature,
)

STEP_BYTES = 32
_MOST_CASES = 6
_ENOUGH_BYTES = 8 << 10
"""No more cases are added past this much loading, which keeps the testbench short."""


class Action(enum.IntEnum):
    """What `core_tb.v.j2` does with a step's bytes."""

    SEND = 0
    REPLY = 1
    """Receive a frame, and compare its header."""
    MASK = 2
    """The bits that the next EXPECT compares."""
    EXPECT = 3
    """Compare the reply's next bytes."""
    TRACE = 4
    """Compare the count and the CRC-32 of the events since the last TRACE."""


@dataclass(frozen=True)
class Step:
    action: Action
    data: bytes
    note: str = ""


def plan_cases(design: Design, job: AnyJob | None, interface: Interface = LINK) -> list[Case]:
    """The first run of the preloaded `job`, if any, and then of some random ones."""
    if job is not None and interface.name == "stream" and not interface.write_port:
        return cue_cases(interface.job_as_run(job), _MOST_CASES, seed=0)
    cases = []
    if job is not None:
        own = shortened(interface.job_as_run(job)).part(0, 1)
        is_shorter = own.settings != job.part(0, 1).settings
        cases.append(Case.of("the saved network", own, preloaded=True, shortened=is_shorter))
    size = sum(region.size for region in design.memories())
    count = min(_MOST_CASES, _ENOUGH_BYTES // max(size, 1) + 1)
    return cases + sample_cases(design, count, 0, interface, runs=1)


def script(design: Design, cases: list[Case]) -> Iterator[Step]:
    """The steps of a link core's testbench: greet it, and then load, run and check each case."""
    address_map = AddressMap(design)
    yield from _exchange(HELLO, encode_identity(design), note="the design")
    yield from _exchange(Request(Opcode.OPEN))
    for case in cases:
        contents = design.encode_job(case.job)
        for name in ("settings",) if case.preloaded else contents:
            for request in address_map.writes(name, contents[name]):
                yield from _exchange(request)
        for number in range(case.job.runs):
            inputs = run_contents(design, case.job, number)
            *writes, run = address_map.run_requests(inputs, {})
            for request in writes:
                yield from _exchange(request)
            outputs = expected_outputs(design, case.expected, number)
            yield from _exchange(run, *outputs, note=case.name)
            trace = case.expected.traces[number]
            yield Step(Action.TRACE, trace_signature(trace, design.trace_fields()))


def _exchange(
    request: Request, data: bytes = b"", mask: bytes | None = None, note: str = ""
) -> Iterator[Step]:
    """Send `request`, and expect an OK with `data`, of which only the bits in `mask` count."""
    tag = int(request.opcode)
    frame = request.frame(tag)
    for at in range(0, len(frame), STEP_BYTES):
        yield Step(Action.SEND, frame[at : at + STEP_BYTES], "" if at else note)
    yield Step(Action.REPLY, bytes([Status.OK, tag]) + len(data).to_bytes(REPLY_BYTES - 2))
    for at in range(0, len(data), STEP_BYTES):
        if mask is not None:
            yield Step(Action.MASK, mask[at : at + STEP_BYTES])
        yield Step(Action.EXPECT, data[at : at + STEP_BYTES])
