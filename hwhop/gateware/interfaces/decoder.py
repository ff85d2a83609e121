"""Carries a bus's accesses, one at a time, to the regions of a `RegisterMap`."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import host_port
from hwhop.gateware.records import words_of
from hwhop.gateware.select import SELECT_LATENCY, pipelined_select, select
from hwhop.spec.layout import REGISTER_BITS, index_bits
from hwhop.spec.register_map import RegisterMap, Window

_ALWAYS_OPEN = ("control", "outputs")
_FEW_PARTS = 4
"""A word of more parts than this is read through a pipeline."""


class Decoder(wiring.Component):
    """The memory map. An access is taken with `request` while `ready`, and ends with `done`.

    `read_data` holds still from the clock after `done`. An access does nothing, reads as zero and
    pulses `refused` if it is outside the map, the wrong way, not of a `whole` word, or meets an
    engine that is `running`.
    """

    def __init__(self, register_map: RegisterMap) -> None:
        self._windows = list(register_map.windows.values())
        super().__init__(
            {
                "request": In(1),
                "ready": Out(1),
                "write": In(1),
                "whole": In(1),
                "address": In(register_map.address_bits),
                "write_data": In(REGISTER_BITS),
                "done": Out(1),
                "read_data": Out(REGISTER_BITS),
                "refused": Out(1),
                "running": In(1),
                **{window.region.name: Out(host_port(window.region)) for window in self._windows},
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        held_address = Signal.like(self.address, reset_less=True)
        held_data = Signal(REGISTER_BITS, reset_less=True)
        writing, is_whole = Signal(reset_less=True), Signal(reset_less=True)
        hits = Signal(len(self._windows), reset_less=True)
        longest = max(_read_clocks(window) for window in self._windows)
        waited = Signal(range(longest + 1), reset_less=True)
        widest = max(w.parts for w in self._windows if w.region.writable)
        # The parts of a wide word wait here until its last part is written.
        lower_parts = Signal(REGISTER_BITS * (widest - 1), reset_less=True)

        acting, word, allowed, arrived = Signal(), 0, [], 0
        for window, hit in zip(self._windows, hits, strict=True):
            region, port = window.region, getattr(self, window.region.name)
            # From its lowest bit, an address is the part of a word, the word, and the window.
            part = held_address[: index_bits(window.stride) if window.stride > 1 else 0]
            index = held_address[len(part) :][: index_bits(region.depth)]
            inside = held_address[len(part) + len(index) :] == window.base // window.span
            inside &= (index < region.depth) & (part < window.parts)
            usable = Mux(writing, is_whole & region.writable, region.readable)
            allowed.append(inside & usable & (~self.running | (region.name in _ALWAYS_OPEN)))
            m.d.comb += port.address.eq(index)
            if region.writable:
                lower = lower_parts[: REGISTER_BITS * (window.parts - 1)]
                m.d.comb += port.write_data.eq(Cat(lower, held_data))
                m.d.sync += port.write.eq(acting & writing & hit & (part == window.parts - 1))
                for number, target in enumerate(words_of(lower)):
                    with m.If(acting & writing & hit & (part == number)):
                        m.d.sync += target.eq(held_data)
            if region.readable:
                word |= Mux(hit, _part_of(m, window, port.read_data, part), 0)
                arrived |= hit & (waited == _read_clocks(window))

        with m.FSM():
            with m.State("IDLE"):
                m.d.comb += self.ready.eq(1)
                with m.If(self.request):
                    m.d.sync += [held_address.eq(self.address), held_data.eq(self.write_data)]
                    m.d.sync += [writing.eq(self.write), is_whole.eq(self.whole)]
                    m.next = "DECODE"
            with m.State("DECODE"):
                m.d.sync += [hits.eq(Cat(allowed)), waited.eq(0)]
                m.next = "ACT"
            with m.State("ACT"):
                m.d.comb += [acting.eq(1), self.refused.eq(hits == 0)]
                m.d.sync += [waited.eq(waited + 1), self.read_data.eq(word)]
                with m.If(writing | arrived | self.refused):
                    m.d.comb += self.done.eq(1)
                    m.next = "REST"
            with m.State("REST"):  # in which a write is made, with its address still in place
                m.next = "IDLE"
        return m


def _read_clocks(window: Window) -> int:
    """The clocks that a read waits in ACT. Its address has been in place for one by then."""
    selecting = SELECT_LATENCY if window.parts > _FEW_PARTS else 0
    return max(window.region.latency - 1, 0) + selecting


def _part_of(m: Module, window: Window, word: Value, part: Value) -> Value:
    if window.parts <= _FEW_PARTS:
        return select(words_of(word), part)
    return pipelined_select(m, words_of(word), part, name=f"{window.region.name}_part")
