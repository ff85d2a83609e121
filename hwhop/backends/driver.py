"""The one host driver: runs jobs on a core over any byte stream, and recovers from its faults."""

import logging
import secrets
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Protocol

from hwhop.spec.errors import InputError, LinkError
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.kinds import require_fit
from hwhop.spec.protocol import (
    CRC_BYTES,
    END,
    HEARTBEAT_CLOCKS,
    HELLO,
    REPLY_BYTES,
    AddressMap,
    Opcode,
    Request,
    Status,
    decode_identity,
    decode_reply,
)

ATTEMPTS = 4
"""Faults in a row, with no progress between them, before the driver gives up."""

_STALE_BYTES = 1 << 16
"""More than an abandoned job can have left on its way to the host."""
_MOST_WAITING = 64
"""Requests unanswered at once: well under the number of tags."""

log = logging.getLogger("hwhop")


class Link(Protocol):
    def send(self, data: bytes) -> None: ...

    def receive(self) -> bytes:
        """What has arrived, or nothing after a wait of several `HEARTBEAT_CLOCKS`."""


class ReadBackError(LinkError):
    """The link works, but a memory does not hold what was written."""


class _Fault(Exception):
    """A request may not have been carried out. Every request can safely be repeated."""


class _WasReset(_Fault):
    """The core has lost what was loaded."""


class _Silent(LinkError):
    """Not even a HELLO is answered."""


class Driver:
    """Connects at once, aborting whatever an earlier host left running, and learns `design`."""

    def __init__(self, link: Link, attempts: int = ATTEMPTS) -> None:
        self._link = link
        self._pending = bytearray()
        self._tag = secrets.randbelow(256)
        self._heartbeat_limit = 0
        self._show_progress: Callable[[], None] = lambda: None
        self._held: dict[str, bytes] = {}
        self.faults = 0
        self._identity = self._greet(attempts)
        self.design = decode_identity(self._identity)
        self._map = AddressMap(self.design)

    def run(
        self,
        job: AnyJob,
        *,
        progress: Progress | None = None,
        read_back: bool = False,
        preloaded: bool = False,
        reuse: bool = False,
    ) -> Results:
        """Load `job`, unless it is `preloaded`, and do its runs. Ctrl-C returns those finished.

        With `reuse`, what the last job left in the core is not sent again, unless it was reset.
        """
        design = self.design
        try:
            require_fit(design, job)
        except InputError as error:
            raise InputError(f"the bitstream does not suit this job: {error}") from None
        self._heartbeat_limit = design.clock_limit(job) // HEARTBEAT_CLOCKS + 2
        contents = design.encode_job(job)
        held = self._held if reuse else {}
        self._held = {}  # What the core holds is unknown until the job has finished.
        wanted = {} if preloaded else contents
        load = self._loading(wanted, held)
        unchecked = [name for name in contents if name != "settings"] if read_back else []
        rows: list[dict[str, object]] = []
        loaded = furthest = failures = 0
        self._show_progress = lambda: progress(len(rows), job.runs) if progress else None
        try:
            while len(rows) < job.runs:
                try:
                    for _ in self._exchange(load[loaded:]):
                        loaded += 1
                    while unchecked:
                        self._check_memory(unchecked[0], contents[unchecked[0]])
                        del unchecked[0]
                    for batch in self._batches(job, len(rows)):
                        rows += batch
                except _Fault as fault:
                    # Only faults with no progress between them count as being in a row.
                    reached = loaded + len(rows) - len(unchecked)
                    failures = 1 if reached > furthest else failures + 1
                    furthest = max(furthest, reached)
                    if isinstance(fault, _WasReset):
                        loaded, load = 0, self._loading(wanted, {})
                    self._recover(fault, failures)
            self._held = wanted
        except KeyboardInterrupt:
            self._link.send(bytes([END]) + HELLO.frame(self._tag))  # This aborts the run.
            if not rows:
                raise
        results = design.reported(job, Results.from_rows(rows))
        return replace(results, interrupted=len(rows) < job.runs)

    def read(self, name: str, size: int) -> bytes:
        """The first `size` bytes of a memory, whatever it holds."""
        self._held = {}
        self._heartbeat_limit = max(self._heartbeat_limit, 2)
        requests, failures = self._map.reads(name, size), 0
        parts: list[bytes] = []
        while len(parts) < len(requests):
            remaining = [Request(Opcode.OPEN), *requests[len(parts) :]]
            try:
                for request, data in self._exchange(remaining):
                    if request.opcode == Opcode.READ:
                        parts.append(data)
                        failures = 0
            except _Fault as fault:
                failures += 1
                self._recover(fault, failures)
        return b"".join(parts)

    def _loading(self, contents: dict[str, bytes], held: dict[str, bytes]) -> list[Request]:
        """The requests that load `contents` into a core that already has `held`.

        A core that holds something is not opened again: that would hide a reset.
        """
        changed = {name: data for name, data in contents.items() if held.get(name) != data}
        writes = [request for item in changed.items() for request in self._map.writes(*item)]
        return writes if held else [Request(Opcode.OPEN), *writes]

    def _batches(self, job: AnyJob, first: int) -> Iterator[list[dict[str, object]]]:
        """The rows of each batch, from run `first` on.

        A batch's clocks go to its first run, so that their sum and mean are the job's.
        """
        design, seeds, sizes = self.design, job.seeds(), self.design.result_sizes(job)
        firsts = range(first, job.runs, design.batch_size)
        requests = chain.from_iterable(
            self._map.run_requests(design.encode_run(job, run, int(seeds[run])), sizes)
            for run in firsts
        )
        replies = self._exchange(requests)
        for run in firsts:
            data = next(data for request, data in replies if request.opcode == Opcode.RUN)
            memories = {
                name: b"".join(next(replies)[1] for _ in self._map.reads(name, size))
                for name, size in sizes.items()
            }
            outputs = design.outputs.unpack(data)
            rows = design.decode_batch(job, outputs, memories)[: job.runs - run]
            yield [{**row, "clocks": 0 if at else outputs["clocks"]} for at, row in enumerate(rows)]

    def _check_memory(self, name: str, written: bytes) -> None:
        held = b"".join(data for _, data in self._exchange(self._map.reads(name, len(written))))
        if held != written:
            at = next(at for at in range(len(held)) if held[at] != written[at])
            word = at // self._map.regions[self._map.number(name)].word_bytes
            raise ReadBackError(
                f"word {word} of the core's {name} does not read back as it should; "
                "rebuild the design and check that it meets timing"
            )

    def _exchange(self, requests: Iterable[Request]) -> Iterator[tuple[Request, bytes]]:
        """Keep the core's buffer full, and give each request with the data of its reply."""
        waiting: deque[tuple[int, Request]] = deque()
        room = self._map.window_bytes
        for request in requests:
            while request.buffered_bytes > room or len(waiting) >= _MOST_WAITING:
                tag, answered = waiting.popleft()
                room += answered.buffered_bytes
                yield answered, self._reply_to(tag, answered)
            waiting.append((self._send(request), request))
            room -= request.buffered_bytes
        for tag, answered in waiting:
            yield answered, self._reply_to(tag, answered)

    def _send(self, request: Request) -> int:
        self._tag = (self._tag + 1) % 256
        self._link.send(request.frame(self._tag))
        return self._tag

    def _reply_to(self, tag: int, request: Request) -> bytes:
        longest = 2 * (REPLY_BYTES + request.wanted + CRC_BYTES)  # With every byte escaped.
        for _ in range(self._heartbeat_limit):
            self._show_progress()
            if frame := self._next_frame(longest):  # An empty frame is a heartbeat.
                break
        else:
            raise _Fault("the core ran for longer than the job can take")
        reply = decode_reply(frame)
        if reply is None:
            raise _Fault("a reply was damaged")
        if reply.status == Status.WAS_RESET:
            raise _WasReset("the core was reset")
        if reply.tag != tag:
            raise _Fault("a request or its reply was lost")
        if reply.status != Status.OK or len(reply.data) != request.wanted:
            raise LinkError(f"the core refused a {request.opcode.name} request; rebuild it")
        return reply.data

    def _next_frame(self, longest: int) -> bytes:
        while (end := self._pending.find(END)) < 0:
            if len(self._pending) > longest:
                raise _Fault("the bytes that came back are not replies")
            data = self._link.receive()
            if not data:
                raise _Fault("the core did not answer")
            self._pending += data
        frame = bytes(self._pending[:end])
        del self._pending[: end + 1]
        return frame

    def _recover(self, fault: _Fault, failures: int) -> None:
        self.faults += 1
        if failures >= ATTEMPTS:
            raise LinkError(
                f"{fault}, {failures} times in a row; check the cable and the baud rate"
            )
        log.info("%s; retrying", fault)
        try:
            identity = self._greet(ATTEMPTS - 1)
        except _Silent:
            raise LinkError(
                "the core has stopped answering; check the cable and the power"
            ) from None
        if identity != self._identity:
            raise LinkError("the board was reprogrammed during the run; run it again")

    def _greet(self, attempts: int) -> bytes:
        """Stop the core, skip all that it sent before, and return its identity."""
        for _ in range(attempts):
            self._pending.clear()
            self._link.send(bytes([END]))
            tag, skipped = self._send(HELLO), 0
            try:
                while skipped < _STALE_BYTES:
                    frame = self._next_frame(_STALE_BYTES)
                    reply = decode_reply(frame)
                    if reply and reply.tag == tag and len(reply.data) == HELLO.wanted:
                        return reply.data
                    skipped += len(frame) + 1
            except _Fault:
                continue
        raise _Silent("no hwhop core answered; check the port, the baud rate and the bitstream")
