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
    AddressMap,
    Opcode,
    Request,
    Status,
    decode_reply,
    encode_frame,
)

_LAST_TAG = 255
_MOST_RECEIVES = 256
_READ = Request(Opcode.READ, wanted=4)


def _statuses(link: SimulatedLink, frames: list[bytes]) -> dict[int, int]:
    """The status of each reply by its tag, up to that of a final, sound request."""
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
    expected = {tag: int(status) for tag, status in wanted.items()} | {_LAST_TAG: 0}
    got = _statuses(link, frames)
    return None if got == expected else f"expected the tags and statuses {expected}; got {got}"


def load_settings(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    """Replace the settings alone, and leave a preloaded network as it is."""
    writes = AddressMap(design).writes("settings", design.encode_job(job)["settings"])
    frames = [request.frame(tag) for tag, request in enumerate([Request(Opcode.OPEN), *writes])]
    return _expect(link, frames, dict.fromkeys(range(len(frames)), Status.OK))


def _damaged_frames(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    sound = _READ.frame(1)
    changed = sound[:1] + b"\x02" + sound[2:]
    wrong_length = encode_frame(bytes([Opcode.READ, 3, 0, 0, 0, 0, 0, 1, 0, 4]))
    overlong = replace(_READ, data=bytes(AddressMap(design).buffer_bytes)).frame(4)
    # Were the damaged HELLO obeyed, it would cut the long reply before it.
    long_read, hello = replace(_READ, wanted=IDENTITY.size).frame(5), HELLO.frame(6)
    frames = [changed, sound[1:], wrong_length, overlong, long_read, hello[:1] + b"\7" + hello[2:]]
    return _expect(link, frames, {5: Status.OK})


def _refusals(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    address_map = AddressMap(design)
    inputs, depth = address_map.number("inputs"), design.inputs.region.depth
    requests = [
        Request(Opcode.WRITE, data=bytes(4)),
        Request(Opcode.WRITE, inputs, depth, bytes(4)),
        Request(Opcode.WRITE, inputs, data=bytes(3)),
        replace(_READ, region=len(address_map.regions)),
        replace(_READ, region=inputs),
        replace(_READ, address=IDENTITY.depth),
        replace(_READ, address=1 << 23),
    ]
    frames = [request.frame(tag) for tag, request in enumerate(requests)]
    frames.append(encode_frame(bytes([max(Opcode) + 1, len(frames), *bytes(8)])))
    return _expect(link, frames, dict.fromkeys(range(len(frames)), Status.REFUSED))


def _abort(link: SimulatedLink, design: Design, job: AnyJob) -> str | None:
    inputs = design.encode_run(job, 0, int(job.seeds()[0]))["inputs"]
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
