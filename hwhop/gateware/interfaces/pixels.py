"""The cellular array between two streams: an image in, and its final states out."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib import data

from hwhop.gateware.engine import Engine
from hwhop.gateware.interfaces.stream import StreamCore
from hwhop.gateware.select import select
from hwhop.spec.interface import PIXEL_BITS


class PixelCore(StreamCore):
    """An image in, and its final states out: a pixel a beat, row by row, signed and × 1024."""

    def add_beats(self, m: Module, engine: Engine, sending: Value) -> Value:
        settings, cells = engine.settings, engine.cells
        lanes = len(cells.write_data) // PIXEL_BITS
        arrives = self.s_axis_tvalid & self.s_axis_tready
        leaves = self.m_axis_tvalid & self.m_axis_tready

        # The place of the next pixel, in or out. Rows and words count from one.
        lane, address = Signal(range(lanes)), Signal.like(cells.address)
        word, row = Signal(len(settings.words), init=1), Signal(len(settings.rows), init=1)
        row_ends = (word >= settings.words) & (lane >= settings.last_lane)
        word_ends = row_ends | (lane == lanes - 1)
        last = row_ends & (row >= settings.rows)
        with m.If(arrives | leaves):
            m.d.sync += lane.eq(Mux(word_ends, 0, lane + 1))
            with m.If(word_ends):
                m.d.sync += address.eq(Mux(last, 0, address + 1))
                m.d.sync += word.eq(Mux(row_ends, 1, word + 1))
            with m.If(row_ends):
                m.d.sync += row.eq(Mux(last, 1, row + 1))

        layout = data.ArrayLayout(PIXEL_BITS, lanes)
        gathered = Signal(layout, reset_less=True)
        filled = Signal.like(address, reset_less=True)
        m.d.sync += [cells.write.eq(arrives & word_ends), filled.eq(address)]
        for number, pixel in enumerate(gathered):
            with m.If(arrives & (lane <= number)):  # so no lane keeps a pixel of another word
                m.d.sync += pixel.eq(self.s_axis_tdata)

        # A word comes from the memory a clock after its address.
        m.d.sync += self.m_axis_tvalid.eq(sending & ~(leaves & word_ends))
        m.d.comb += [
            cells.address.eq(Mux(cells.write, filled, address)),
            cells.write_data.eq(gathered),
            self.m_axis_tdata.eq(select(list(layout(cells.read_data)), lane)),
            self.m_axis_tlast.eq(last),
        ]
        return last
