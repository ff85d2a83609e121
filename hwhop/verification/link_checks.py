"""Checks of what a simulated core does with requests that a healthy host never sends."""

from collections.abc import Callable
from dataclasses import replace

from hwhop.backends.simulated import SimulatedLink
from hwhop.spec.design import Design
from hwhop.spec.job import AnyJob
from hwhop.spec.protocol import (
    END,
    HELLO,
    IDENTITY,
    REQUEST_BYTES,
    AddressMap,
    Opcode,
    Request,
    Status,
    decode_reply,
    encode_frame,
)
from hwhop.verification.cases import run_contents

_LAST_TAG = 255
_MOST_RECEIVES = 256
_READ = Request(Opcode.READ, wanted=4)


def _statuses(link: SimulatedLink, frames: list[bytes]) -> dict[int, int]:
    """Sends `frames` and then a valid READ. Returns each reply's status by its tag."""
    link.send(b"".join(frames) + _READ.frame(_LAST_TAG))
    statuses: dict[int, int] = {}
    received = b""
    for _ in range(_MOST_RECEIVES):
        data = link.receive()
        *whole, received = (received + data).split(bytes([END]))
        statuses |= {reply.tag: reply.status for reply in map(decode_reply, whole) if reply}
        if not data or _LAST_TAG in statuses:
            break
    return statuses


def _expect(link: SimulatedLink, frames: list[bytes], wanted: dict[int, Status]) -> str | None:
    expected = {tag: int(status) for tag, status in wanted.items()} | {_LAST_TAG: int(Status.OK)}
    got = _statuses(link, frames)
    return None if got == expected else f"expected the tags and statuses {expected}; got {got}"


def load_settings(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    """Replace the settings alone, and leave a preloaded network as it is."""
    writes = AddressMap(design).writes("settings", design.encode_job(job)["settings"])
    frames = [request.frame(tag) for tag, request in enumerate([Request(Opcode.OPEN), *writes])]
    return _expect(link, frames, dict.fromkeys(range(len(frames)), Status.OK))


def _with_tag_changed(frame: bytes, tag: int) -> bytes:
    """The frame's CRC stays as it was, and so is wrong."""
    return frame[:1] + bytes([tag]) + frame[2:]


def _damaged_frames(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    """Of these frames only the long read, with tag 5, may be answered."""
    wrong_crc = _with_tag_changed(_READ.frame(1), 2)
    first_byte_lost = _READ.frame(1)[1:]
    # Its header announces one byte of data, and it has none.
    wrong_length = encode_frame(bytes([Opcode.READ, 3, 0, 0, 0, 0, 0, 1, 0, 4]))
    overlong = replace(_READ, data=bytes(AddressMap(design).buffer_bytes)).frame(4)
    # Were the damaged HELLO obeyed, it would cut the long reply before it.
    long_read = replace(_READ, wanted=IDENTITY.size).frame(5)
    damaged_hello = _with_tag_changed(HELLO.frame(6), 7)
    frames = [wrong_crc, first_byte_lost, wrong_length, overlong, long_read, damaged_hello]
    return _expect(link, frames, {5: Status.OK})


def _refusals(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    address_map = AddressMap(design)
    inputs, depth = address_map.number("inputs"), design.inputs.region.depth
    requests = [
        Request(Opcode.WRITE, data=bytes(4)),  # to the identity, which is read-only
        Request(Opcode.WRITE, inputs, depth, bytes(4)),  # past the end
        Request(Opcode.WRITE, inputs, data=bytes(3)),  # part of a word
        replace(_READ, region=len(address_map.regions)),
        replace(_READ, region=inputs),  # write-only
        replace(_READ, address=IDENTITY.depth),
        replace(_READ, address=1 << 23),  # would be word 0 if its high bits were dropped
    ]
    frames = [request.frame(tag) for tag, request in enumerate(requests)]
    unknown_opcode = bytes([max(Opcode) + 1, len(frames)]).ljust(REQUEST_BYTES, b"\0")
    frames.append(encode_frame(unknown_opcode))
    return _expect(link, frames, dict.fromkeys(range(len(frames)), Status.REFUSED))


def _abort(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    """A HELLO behind two runs must be answered, and the second run must not be."""
    inputs = run_contents(design, job, 0)["inputs"]
    [run] = AddressMap(design).run_requests({"inputs": inputs}, {})
    statuses = _statuses(link, [run.frame(1), run.frame(2), HELLO.frame(3)])
    stopped = 2 not in statuses and statuses.get(3) == statuses.get(_LAST_TAG) == Status.OK
    return None if stopped else f"expected HELLO to overtake the runs; got the tags {[*statuses]}"


def _reset(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    link.reset()
    frames = [_READ.frame(1), Request(Opcode.OPEN).frame(2)]
    return _expect(link, frames, {1: Status.WAS_RESET, 2: Status.OK})


LINK_CHECKS: dict[str, Callable[[SimulatedLink, Design, AnyJob], str | None]] = {
    "damaged frames": _damaged_frames,
    "requests out of range": _refusals,
    "an aborted run": _abort,
    "a reset": _reset,
}
