"""Frames in and out of the byte stream: escaping, lengths and CRCs."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import stream, wiring
from amaranth.lib.crc.catalog import CRC32_ISO_HDLC
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory
from hwhop.gateware.select import delayed
from hwhop.spec.protocol import (
    CRC_BYTES,
    END,
    ESCAPE,
    ESCAPED_END,
    ESCAPED_ESCAPE,
    REQUEST_BYTES,
    REQUEST_FIELDS,
    Opcode,
)

_LENGTH_AT = sum(list(REQUEST_FIELDS.values())[: list(REQUEST_FIELDS).index("length")])
"""Where the field `length` starts in a request's header, in bytes."""


class Receiver(wiring.Component):
    """Queues the header and data of each whole, undamaged request, and drops the rest.

    A HELLO overtakes the queue: it empties it, and raises `abort` for a clock.
    """

    rx: In(stream.Signature(8))
    requests: Out(stream.Signature(8))
    abort: Out(1)

    def __init__(self, buffer_bytes: int) -> None:
        self._size = buffer_bytes
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        byte, got_byte, got_end, escaped = Signal(8), Signal(), Signal(), Signal()
        damaged, overflowed = Signal(), Signal()
        m.d.comb += self.rx.ready.eq(1)

        m.submodules.checksum = crc = CRC32_ISO_HDLC(data_width=8).create()
        m.submodules.buffer = buffer = block_memory(8, self._size)
        writer, reader = buffer.write_port(), buffer.read_port()
        # The buffer is a ring. From `head` to `committed` it holds whole requests, and from there
        # to `tail` the frame that is arriving.
        head, committed, tail = (Signal(range(self._size), name=n) for n in ("head", "end", "tail"))
        count, length = Signal(range(self._size + 1)), Signal(8 * REQUEST_FIELDS["length"])
        hello = Signal()
        full = (tail + 1)[: len(tail)] == head
        m.d.comb += [
            crc.data.eq(byte),
            crc.valid.eq(got_byte),
            crc.start.eq(got_end),
            writer.addr.eq(tail),
            writer.data.eq(byte),
            writer.en.eq(got_byte),
        ]
        with m.If(got_byte):
            with m.If(count == self._size):
                m.d.sync += damaged.eq(1)
            with m.Else():
                m.d.sync += count.eq(count + 1)
            with m.If(full):
                m.d.sync += overflowed.eq(1)
            with m.Else():
                m.d.sync += tail.eq(tail + 1)
            with m.If(count == 0):
                m.d.sync += hello.eq(byte == Opcode.HELLO)
            with m.If((count == _LENGTH_AT) | (count == _LENGTH_AT + 1)):
                m.d.sync += length.eq(Cat(byte, length))

        expected, restart_at = Signal(len(length) + 1), Signal.like(head)
        whole = crc.match_detected & ~damaged & (count == expected)
        m.d.sync += [expected.eq(length + REQUEST_BYTES + CRC_BYTES), self.abort.eq(0)]
        # At a frame's end, keep it without its CRC if it is sound, and else take it back.
        with m.If(got_end):
            m.d.sync += [count.eq(0), damaged.eq(0), overflowed.eq(0), tail.eq(committed)]
            m.d.sync += [self.abort.eq(whole & hello), restart_at.eq(committed)]
            with m.If(whole & ~overflowed):
                m.d.sync += [committed.eq(tail - CRC_BYTES), tail.eq(tail - CRC_BYTES)]

        # Undo the escaping. This is the first stage, and comes last so that its `damaged` wins.
        m.d.sync += [got_byte.eq(0), got_end.eq(0)]
        with m.If(self.rx.valid):
            raw = self.rx.payload
            m.d.sync += escaped.eq(raw == ESCAPE)
            with m.If(raw == END):
                m.d.sync += got_end.eq(1)
            with m.Elif(escaped):
                m.d.sync += [got_byte.eq(1), byte.eq(Mux(raw == ESCAPED_END, END, ESCAPE))]
                with m.If((raw != ESCAPED_END) & (raw != ESCAPED_ESCAPE)):
                    m.d.sync += damaged.eq(1)
            with m.Elif(raw != ESCAPE):
                m.d.sync += [got_byte.eq(1), byte.eq(raw)]

        just_aborted = delayed(m, self.abort)
        # A byte every other clock, so that the reader's `ready` does not reach the RAM's address.
        m.d.comb += reader.addr.eq(head)
        with m.If(self.abort):
            m.d.sync += [head.eq(restart_at), self.requests.valid.eq(0)]
        with m.Elif(self.requests.valid):
            m.d.sync += self.requests.valid.eq(~self.requests.ready)
        with m.Elif((head != committed) & ~just_aborted):
            m.d.sync += [head.eq(head + 1), self.requests.valid.eq(1)]
            m.d.sync += self.requests.payload.eq(reader.data)
        return m


class Transmitter(wiring.Component):
    """Sends `replies`, and after the byte marked `last` the CRC and an END.

    `cut` ends whatever is being sent with a bare END. `heartbeat` sends one between frames.
    """

    replies: In(stream.Signature(8))
    last: In(1)
    cut: In(1)
    heartbeat: In(1)
    tx: Out(stream.Signature(8))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.checksum = crc = CRC32_ISO_HDLC(data_width=8).create()
        byte, closing, crc_sent = Signal(8), Signal(), Signal(range(CRC_BYTES + 1))
        free = ~self.tx.valid
        with m.If(self.tx.ready):
            m.d.sync += self.tx.valid.eq(0)

        def send(value: object, then: str) -> None:
            """Once the output register is free, put `value` in it and go to the state `then`."""
            with m.If(free):
                m.d.sync += [self.tx.valid.eq(1), self.tx.payload.eq(value)]
                m.next = then

        def obey_cut() -> None:
            with m.If(self.cut):
                m.next = "END"

        m.d.comb += crc.data.eq(self.replies.payload)
        with m.FSM():
            with m.State("NEXT"):
                with m.If(~closing):
                    m.d.comb += [self.replies.ready.eq(1), crc.valid.eq(self.replies.valid)]
                    with m.If(self.replies.valid):
                        m.d.sync += [byte.eq(self.replies.payload), closing.eq(self.last)]
                        m.next = "BYTE"
                    with m.Elif(self.heartbeat & free):
                        m.next = "END"
                with m.Elif(crc_sent == CRC_BYTES):
                    m.next = "END"
                with m.Else():
                    m.d.sync += byte.eq(crc.crc.word_select(crc_sent[:-1], 8))
                    m.d.sync += crc_sent.eq(crc_sent + 1)
                    m.next = "BYTE"
                obey_cut()
            with m.State("BYTE"):
                with m.If((byte == END) | (byte == ESCAPE)):
                    send(ESCAPE, "ESCAPED")
                with m.Else():
                    send(byte, "NEXT")
                obey_cut()
            with m.State("ESCAPED"):
                send(Mux(byte == END, ESCAPED_END, ESCAPED_ESCAPE), "NEXT")
                obey_cut()
            with m.State("END"):
                m.d.comb += crc.start.eq(1)
                m.d.sync += [closing.eq(0), crc_sent.eq(0)]
                send(END, "NEXT")
        return m
