"""Carries out one request at a time: write, run, reply."""

from collections.abc import Callable

from amaranth import Array, Cat, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import host_port
from hwhop.gateware.select import SELECT_LATENCY, delayed, pipelined_select
from hwhop.spec.layout import Region, index_bits
from hwhop.spec.protocol import (
    HEARTBEAT_CLOCKS,
    REPLY_BYTES,
    REQUEST_BYTES,
    REQUEST_FIELDS,
    AddressMap,
    Opcode,
    Status,
)

_HEADER = data.StructLayout({name: 8 * size for name, size in reversed(REQUEST_FIELDS.items())})
"""The header is shifted in from below, so its first field ends up highest."""


class Executor(wiring.Component):
    """Carries out one request at a time: write, run, reply.

    Words for every region are gathered in one shift register, a byte at a time. That register is
    as wide as a row of weights, so its controls come straight from flip-flops.

    - HEADER takes the header, SELECT decodes its region, and CHECK sets the status.
    - WRITE takes the data, also that of a refused request, and STORE writes each whole word.
    - WRITTEN starts the engine if the request is a RUN, and RUN waits for it.
    - REPLY sends the reply's header. For each byte of data, FETCH waits for the region's latency
      and SEND sends it. `last` marks the reply's last byte.

    `open` pulses for an OPEN request, and `opened` says that there has been one since the reset.
    """

    def __init__(self, address_map: AddressMap) -> None:
        self._map = address_map
        super().__init__(
            {
                "requests": In(stream.Signature(8)),
                "replies": Out(stream.Signature(8)),
                "last": Out(1),
                "heartbeat": Out(1),
                "open": Out(1),
                "opened": In(1),
                "start": Out(1),
                "busy": In(1),
                **{region.name: Out(host_port(region)) for region in address_map.regions},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        regions = self._map.regions
        header, status = Signal(_HEADER), Signal(Status)
        selected = Signal(len(regions))
        most_bytes = max(REQUEST_BYTES, *(region.word_bytes for region in regions))
        count = Signal(range(most_bytes + 1))
        address = Signal(index_bits(max(region.depth for region in regions) + 1))

        def of_region(value: Callable[[Region], object]) -> Value:
            """`value` of the selected region, or zero if the request names none."""
            result = 0
            for number, region in enumerate(regions):
                result = result | Mux(selected[number], value(region), 0)
            return result

        word = Signal(max(region.width for region in regions if region.writable), reset_less=True)
        byte, shift, store = Signal(8), Signal(), Signal()
        m.d.sync += [shift.eq(0), store.eq(0), self.start.eq(0), self.heartbeat.eq(0)]
        with m.If(shift):
            m.d.sync += word.eq(Cat(byte, word))
        for number, region in enumerate(regions):
            port = getattr(self, region.name)
            m.d.comb += [port.address.eq(address), port.write_data.eq(word)]
            m.d.sync += port.write.eq(store & selected[number] & region.writable)

        # A copy, since a wide word draws its multiplexer far from this logic.
        place = delayed(m, count)

        def byte_read(region: Region) -> Value:
            if not region.readable:
                return 0
            value = getattr(self, region.name).read_data
            parts = [value[at : at + 8] for at in range(0, region.width, 8)]
            return pipelined_select(m, parts[::-1], place, name=f"{region.name}_byte")

        last_byte, in_range, read = Signal.like(count), Signal(), Signal(8)
        m.d.sync += [
            last_byte.eq(of_region(lambda region: region.word_bytes - 1)),
            in_range.eq(address < of_region(lambda region: region.depth)),
            read.eq(of_region(byte_read)),
        ]
        # One counter times the heartbeats in RUN, and the waits in STORE and FETCH.
        timer = Signal(range(HEARTBEAT_CLOCKS))
        m.d.sync += timer.eq(timer + 1)
        first_wait = SELECT_LATENCY + max(region.latency for region in regions)
        waited = timer[: first_wait.bit_length()]
        # Bytes come two clocks apart, which is time enough for this to follow the length.
        more = delayed(m, header.length != 0)
        opcode, accepted = header.opcode, status == Status.OK

        with m.FSM():
            with m.State("HEADER"):
                m.d.comb += self.requests.ready.eq(1)
                with m.If(self.requests.valid):
                    m.d.sync += header.eq(Cat(self.requests.payload, header))
                    m.d.sync += count.eq(count + 1)
                    with m.If(count == REQUEST_BYTES - 1):
                        m.next = "SELECT"
            with m.State("SELECT"):
                m.d.sync += selected.eq(Cat(header.region == n for n in range(len(regions))))
                m.d.sync += [address.eq(header.address), count.eq(0)]
                m.next = "CHECK"
            with m.State("CHECK"):
                writes = (opcode == Opcode.WRITE) | (opcode == Opcode.RUN)
                reads = (header.wanted != 0) & (opcode != Opcode.RUN)
                m.d.comb += self.open.eq(opcode == Opcode.OPEN)
                with m.If(~self.opened & ~opcode.matches(Opcode.HELLO, Opcode.OPEN)):
                    m.d.sync += status.eq(Status.WAS_RESET)
                with m.Elif(
                    ~opcode.matches(*Opcode)
                    | header.address[len(address) :].any()
                    | ((header.length != 0) & ~(writes & of_region(lambda r: r.writable)))
                    | (reads & ~of_region(lambda r: r.readable & (address < r.depth)))
                ):
                    m.d.sync += status.eq(Status.REFUSED)
                with m.Else():
                    m.d.sync += status.eq(Status.OK)
                m.next = "WRITE"
            with m.State("WRITE"):
                m.d.sync += timer.eq(0)
                m.d.comb += self.requests.ready.eq(more)
                with m.If(more & self.requests.valid):
                    m.d.sync += [byte.eq(self.requests.payload), shift.eq(1), count.eq(count + 1)]
                    m.d.sync += header.length.eq(header.length - 1)
                    with m.If(accepted & ~in_range):
                        m.d.sync += status.eq(Status.REFUSED)
                    with m.If(count == last_byte):
                        m.d.sync += [store.eq(accepted & in_range), count.eq(0)]
                        m.next = "STORE"
                with m.Elif(~more):
                    m.next = "WRITTEN"
            with m.State("WRITTEN"):
                # Data that ends inside a word is refused.
                with m.If(accepted & (count != 0)):
                    m.d.sync += status.eq(Status.REFUSED)
                with m.Elif(accepted & (opcode == Opcode.RUN)):
                    m.d.sync += [selected.eq(1 << self._map.number("outputs")), address.eq(0)]
                    m.d.sync += self.start.eq(1)
                    m.next = "RUN"
                with m.Else():
                    m.d.sync += [count.eq(0), header.wanted.eq(Mux(accepted, header.wanted, 0))]
                    m.next = "REPLY"
            with m.State("STORE"):
                # The word is written at 1, and `in_range` follows the new address at 2.
                with m.If(timer[:2] == 1):
                    m.d.sync += address.eq(address + 1)
                with m.If(timer[:2] == 2):
                    m.next = "WRITE"
            with m.State("RUN"):
                with m.If(~self.start & ~self.busy):
                    m.next = "REPLY"
                with m.Else():
                    m.d.sync += self.heartbeat.eq(timer.all())
            with m.State("REPLY"):
                fields = Array([status, header.tag, header.wanted[8:], header.wanted[:8]])
                m.d.comb += [
                    self.replies.valid.eq(1),
                    self.replies.payload.eq(fields[count[:2]]),
                    self.last.eq((count == REPLY_BYTES - 1) & (header.wanted == 0)),
                ]
                with m.If(self.replies.ready):
                    m.d.sync += [count.eq(count + 1), timer.eq(0)]
                    with m.If(count == REPLY_BYTES - 1):
                        m.d.sync += count.eq(0)
                        m.next = "FETCH"
            with m.State("FETCH"):
                with m.If(header.wanted == 0):
                    m.d.sync += count.eq(0)
                    m.next = "HEADER"
                # Only a word's first byte waits for the memory as well as for the multiplexer.
                with m.Elif(waited == Mux(count == 0, first_wait, SELECT_LATENCY + 1)):
                    m.next = "SEND"
            with m.State("SEND"):
                m.d.comb += [
                    self.replies.valid.eq(1),
                    self.replies.payload.eq(read),
                    self.last.eq(header.wanted == 1),
                ]
                with m.If(self.replies.ready):
                    m.d.sync += [header.wanted.eq(header.wanted - 1), count.eq(count + 1)]
                    m.d.sync += timer.eq(0)
                    with m.If(count == last_byte):
                        m.d.sync += [count.eq(0), address.eq(address + 1)]
                    m.next = "FETCH"
        return m
