"""Rearranges the tour, and copies it to and from the best one, at a city a clock."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.permutation.ring import after, before, move_layout, tour_write_layout
from hwhop.gateware.select import delayed


class Mover(wiring.Component):
    """While `idle`, pulse `load`, or `save` or `make` or both. A shift is three reversals.

    `city` and `best_city` are those at the last clock's `position`. The last write is in the
    first idle clock. `made` is the move, from the clock after `make`.
    """

    def __init__(self, city_bits: int) -> None:
        super().__init__(
            {
                "last": In(city_bits),
                "load": In(1),
                "save": In(1),
                "make": In(1),
                "move": In(move_layout(city_bits)),
                "made": Out(move_layout(city_bits)),
                "idle": Out(1),
                "position": Out(city_bits),
                "city": In(city_bits),
                "best_city": In(city_bits),
                "tour_write": Out(tour_write_layout(city_bits)),
                "best_write": Out(tour_write_layout(city_bits)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m, last, made = Module(), self.last, self.made
        # The city that is read `here` is written `there` two clocks later.
        here, there = self.position, Signal.like(last, reset_less=True)
        loading, making, returning, on_second_part, on_whole = (
            Signal(name=name, reset_less=True)
            for name in ("loading", "making", "returning", "on_second_part", "on_whole")
        )
        writing, saving = Signal(), Signal()

        def begin(move: Signal) -> None:
            end = Mux(move.shift, before(move.middle, last), move.last)
            m.d.sync += [here.eq(move.first), there.eq(end)]
            m.d.sync += [returning.eq(0), on_second_part.eq(0), on_whole.eq(~move.shift)]

        with m.FSM():
            with m.State("IDLE"):
                m.d.comb += self.idle.eq(1)
                m.d.sync += [made.eq(self.move), loading.eq(self.load), making.eq(self.make)]
                with m.If(self.load | self.save):
                    m.d.sync += [here.eq(0), there.eq(0)]
                    m.next = "COPY"
                with m.Else():
                    begin(self.move)
                    with m.If(self.make):
                        m.next = "REVERSE"
            with m.State("COPY"):
                m.d.comb += [writing.eq(loading), saving.eq(~loading)]
                m.d.sync += [here.eq(here + 1), there.eq(here + 1)]
                with m.If((here == last) & making):
                    begin(made)
                    m.next = "REVERSE"
                with m.Elif(here == last):
                    m.next = "FINISH"
            with m.State("REVERSE"):
                m.d.comb += writing.eq(1)
                # A swap takes two clocks: one city goes across, and the other is `returning`.
                # Then both ends move inwards, until they meet.
                inner = Mux(returning, after(there, last), there)
                m.d.sync += [here.eq(inner), there.eq(Mux(returning, before(here, last), here))]
                m.d.sync += returning.eq(~returning)
                # A shift reverses its first part, then its second, and then the whole.
                with m.If(inner == here):
                    m.d.sync += [here.eq(made.middle), there.eq(made.last)]
                    m.d.sync += [returning.eq(0), on_second_part.eq(1)]
                    with m.If(on_whole):
                        m.next = "FINISH"
                    with m.Elif(on_second_part):
                        m.next = "WAIT"
            with m.State("WAIT"):
                m.next = "WHOLE"
            with m.State("WHOLE"):
                m.d.sync += [here.eq(made.first), on_whole.eq(1)]
                m.next = "REVERSE"
            with m.State("FINISH"):
                m.next = "IDLE"

        target = delayed(m, there, 2)
        carried = delayed(m, Mux(loading, self.best_city, self.city))
        for write, enable in ((self.tour_write, writing), (self.best_write, saving)):
            enabled = delayed(m, enable, 2, reset_less=False, name=f"{enable.name}_now")
            m.d.comb += [write.enable.eq(enabled), write.position.eq(target)]
            m.d.comb += write.city.eq(carried)
        return m
