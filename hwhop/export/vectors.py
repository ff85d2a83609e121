"""The steps of the plain Verilog testbench: requests, and what the model says must come of them."""

import enum
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.design import Design
from hwhop.spec.job import AnyJob
from hwhop.spec.layout import Field, ceil_div, pack_state
from hwhop.spec.protocol import (
    HELLO,
    REPLY_BYTES,
    AddressMap,
    Opcode,
    Request,
    Status,
    encode_identity,
)
from hwhop.verification.checks import Case
from hwhop.verification.cores import shortened

STEP_BYTES = 32
_MOST_CASES = 6
_ENOUGH_BYTES = 8 << 10
"""No more cases are added past this much loading, which keeps the testbench short."""


class Action(enum.IntEnum):
    SEND = 0
    REPLY = 1
    MASK = 2
    EXPECT = 3
    TRACE = 4


@dataclass(frozen=True)
class Step:
    action: Action
    data: bytes
    note: str = ""


def plan_cases(design: Design, job: AnyJob | None) -> list[Case]:
    """The first run of the preloaded `job`, if any, and then of some random ones."""
    cases = [] if job is None else [Case.of("the saved network", shortened(job).part(0, 1), True)]
    rng, loaded = np.random.default_rng(0), 0
    for number in range(_MOST_CASES):
        sample = design.sample_job(rng, number).part(0, 1)
        cases.append(Case.of(f"random case {number}", sample))
        loaded += sum(region.size for region in design.memories())
        if loaded > _ENOUGH_BYTES:
            break
    return cases


def script(design: Design, cases: list[Case]) -> Iterator[Step]:
    address_map = AddressMap(design)
    yield from _exchange(HELLO, encode_identity(design), note="the design")
    yield from _exchange(Request(Opcode.OPEN))
    for case in cases:
        contents = design.encode_job(case.job)
        for name in ("settings",) if case.preloaded else contents:
            for request in address_map.writes(name, contents[name]):
                yield from _exchange(request)
        inputs = design.encode_run(case.job, 0, int(case.job.seeds()[0]))
        *writes, run = address_map.run_requests(inputs, {})
        for request in writes:
            yield from _exchange(request)
        row = {name: column[0] for name, column in case.expected.columns.items()}
        yield from _exchange(run, *_outputs(design, row), note=case.name)
        yield Step(Action.TRACE, _signature(case.expected.traces[0], design.trace_fields()))


def _exchange(
    request: Request, data: bytes = b"", mask: bytes | None = None, note: str = ""
) -> Iterator[Step]:
    tag = int(request.opcode)
    frame = request.frame(tag)
    for at in range(0, len(frame), STEP_BYTES):
        yield Step(Action.SEND, frame[at : at + STEP_BYTES], "" if at else note)
    yield Step(Action.REPLY, bytes([Status.OK, tag]) + len(data).to_bytes(REPLY_BYTES - 2))
    for at in range(0, len(data), STEP_BYTES):
        if mask is not None:
            yield Step(Action.MASK, mask[at : at + STEP_BYTES])
        yield Step(Action.EXPECT, data[at : at + STEP_BYTES])


def _outputs(design: Design, row: Mapping[str, Any]) -> tuple[bytes, bytes]:
    """The output registers, and which of their bits the model knows: all but the clock count."""
    values, masks = {}, {}
    for field in design.outputs.fields:
        result = row.get(field.name)
        if result is None:
            value, bits = 0, 0
        elif np.ndim(result):
            value, bits = pack_state(result), len(result)
        else:
            value, bits = int(result), field.bits
        values[field.name], masks[field.name] = field.read(value), field.read((1 << bits) - 1)
    return design.outputs.pack(values), design.outputs.pack(masks)


def _signature(trace: NDArray[np.int64], fields: tuple[Field, ...]) -> bytes:
    """The number of events, and the CRC-32 of their `trace_data`, each in whole bytes."""
    bits = np.zeros((len(trace), 8 * ceil_div(sum(field.bits for field in fields), 8)), np.uint8)
    places = ((column, bit) for column, field in enumerate(fields) for bit in range(field.bits))
    for place, (column, bit) in enumerate(places):
        bits[:, place] = trace[:, column] >> bit & 1
    events = np.packbits(bits, axis=1, bitorder="little").tobytes()
    return len(trace).to_bytes(4) + zlib.crc32(events).to_bytes(4)
