"""Streams a frame, with its border, through line buffers, and shows each cell's neighbourhood.

The frame is overwritten behind the scan, so the rows that go below it are fetched first, into a
stash. The lines of a scan are: `radius` to the stash, `radius` above the image, the image's own,
and the stash again. The slots of a line are: one to fetch each cell that goes left or right of
the image, the row's own words, and those that push its last words through the window.
"""

from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory, struct
from hwhop.gateware.select import delayed
from hwhop.spec.cellular.design import CellularDesign
from hwhop.spec.cellular.network import LEVEL_BITS, LEVEL_FRACTION, ONE, STATE_BITS
from hwhop.spec.layout import ceil_div, index_bits

LEVEL = signed(LEVEL_BITS)

# Clocks from the scan's counters to each place in the pipeline.
_READ, _FETCHED, _PADDED, _COLUMN, _WINDOW = 2, 3, 4, 5, 6


class _Scan(NamedTuple):
    """Where the scan's counters are, at the head of the pipeline."""

    slot: Value
    at_last_word: Value
    blank: Value
    """The line is beyond the image, where the border has a fixed level."""
    stashing: Value
    replaying: Value
    """The line comes from the stash."""
    stash_line: Value


def output_level(state: Value) -> Value:
    """The state clipped to ±ONE."""
    whole = state[LEVEL_FRACTION:]
    within = whole.all() | ~whole.any()
    limit = Mux(state[-1], Const(-ONE, LEVEL), Const(ONE, LEVEL))
    return Mux(within, state[:LEVEL_BITS].as_signed(), limit)


class Window(wiring.Component):
    """`start` scans one frame, from a memory that gives `word` a clock after `address`.

    `own` marks the words of the image itself, each once and in order. While `valid`, `levels`
    surrounds the next of those words, and `inside` marks its lanes that are in the image.
    """

    def __init__(self, design: CellularDesign) -> None:
        self._design = design
        self._pad_words = ceil_div(design.radius, design.lanes)
        self._slots = design.row_words + 2 * design.radius + self._pad_words
        row = data.ArrayLayout(LEVEL, design.lanes + 2 * design.radius)
        super().__init__(
            {
                "start": In(1),
                "settings": In(struct(design.setting_fields())),
                "address": Out(design.address_bits),
                "word": In(data.ArrayLayout(signed(STATE_BITS), design.lanes)),
                "own": Out(1),
                "valid": Out(1),
                "levels": Out(data.ArrayLayout(row, design.side)),
                "inside": Out(design.lanes),
                "row_end": Out(1),
                "frame_end": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        scan = self._scan(m)
        slots = [scan.slot]
        for _ in range(_COLUMN):
            slots.append(delayed(m, slots[-1]))
        padded = self._padded(m, scan, slots[_FETCHED])
        self._slide(m, self._column(m, scan, slots, padded))
        return m

    def _scan(self, m: Module) -> _Scan:
        """Counts slots and lines, and drives `address` and the flags."""
        design, settings, r = self._design, self.settings, self._design.radius
        running, slot = Signal(), Signal(range(self._slots))
        line, base = Signal(range(design.rows + 3 * r)), Signal(design.address_bits)
        stash_line = Signal(index_bits(r))
        past_row, past_image, line_end = Signal(), Signal(), Signal()
        last_word = delayed(m, settings.words + (2 * r - 1))
        last_but_one = delayed(m, settings.words + (2 * r + self._pad_words - 2))
        last_row = delayed(m, settings.rows + (2 * r - 1))
        ghost_slot, ghost_line = slot < 2 * r, line < 2 * r
        frame_end = line_end & past_image & (stash_line == r - 1)

        with m.If(~running):
            m.d.sync += running.eq(self.start)
            m.d.sync += Cat(slot, line, base, stash_line, past_row, past_image, line_end).eq(0)
        with m.Elif(line_end):
            m.d.sync += [Cat(slot, past_row, line_end).eq(0), line.eq(line + 1)]
            m.d.sync += stash_line.eq(Mux(stash_line == r - 1, 0, stash_line + 1))
            m.d.sync += running.eq(~frame_end)
            with m.If(line == last_row):
                m.d.sync += [past_image.eq(1), stash_line.eq(0)]
            with m.Elif(~ghost_line & ~past_image):
                m.d.sync += base.eq(base + settings.words)
        with m.Else():
            m.d.sync += [slot.eq(slot + 1), line_end.eq(slot == last_but_one)]
            with m.If(slot == last_word):
                m.d.sync += past_row.eq(1)

        # A ghost is a border cell that copies one of the image. The settings say which.
        pick = slice(index_bits(2 * r))
        ghost_row = settings.ghost_rows.word_select(line[pick], design.address_bits)
        ghost_word = settings.ghost_words.word_select(slot[pick], index_bits(design.row_words))
        # A word past the end of the memory would put undefined values in the unused lanes.
        offset = Mux(ghost_slot, ghost_word, Mux(past_row, 0, slot - 2 * r))
        m.d.sync += self.address.eq(Mux(ghost_line, ghost_row, base) + offset)

        own = running & ~(ghost_slot | past_row | ghost_line | past_image)
        ready = running & (line >= 3 * r) & (slot >= 2 * r + self._pad_words)
        ends = delayed(m, Cat(line_end, frame_end), _WINDOW)
        m.d.comb += [
            self.own.eq(delayed(m, own, _READ, reset_less=False)),
            self.valid.eq(delayed(m, ready, _WINDOW, reset_less=False)),
            Cat(self.row_end, self.frame_end).eq(ends),
            self.inside.eq(
                Cat(~self.row_end | (settings.last_lane >= lane) for lane in range(design.lanes))
            ),
        ]
        return _Scan(
            slot=slot,
            at_last_word=slot == last_word,
            blank=ghost_line & settings.fixed,
            stashing=running & (line < r),
            replaying=past_image,
            stash_line=stash_line,
        )

    def _padded(self, m: Module, scan: _Scan, slot: Value) -> Value:
        """The line's levels, with the border's cells in their places left and right."""
        design, settings, r, lanes = self._design, self.settings, self._design.radius, self.word
        fetched = [delayed(m, output_level(state)) for state in lanes]
        ghosts = [Signal(LEVEL, reset_less=True, name="ghost") for _ in range(2 * r)]
        ghost_lane = settings.ghost_lanes.word_select(
            slot[: index_bits(2 * r)], index_bits(design.lanes)
        )
        copy = Cat(fetched).word_select(ghost_lane, LEVEL_BITS)
        for number, ghost in enumerate(ghosts):
            with m.If(slot == number):
                m.d.sync += ghost.eq(Mux(settings.fixed, settings.outside, copy))

        # Bit w is set w words after the one that holds the row's last cell.
        after_last = Signal(self._pad_words + 1, reset_less=True)
        m.d.sync += after_last.eq(Cat(delayed(m, scan.at_last_word, _FETCHED - 1), after_last))
        blank = delayed(m, scan.blank, _FETCHED)
        padded = [Signal(LEVEL, reset_less=True, name="padded") for _ in fetched]
        for level, source in zip(padded, fetched, strict=True):
            m.d.sync += level.eq(source)
        for number in range(r):
            words, lane = divmod(number - r, design.lanes)
            with m.If(slot == 2 * r + words):
                m.d.sync += padded[lane].eq(ghosts[number])
            for last_lane in range(design.lanes):
                words, lane = divmod(last_lane + 1 + number, design.lanes)
                with m.If(after_last[words] & (settings.last_lane == last_lane)):
                    m.d.sync += padded[lane].eq(ghosts[r + number])
        with m.If(blank):
            m.d.sync += [level.eq(settings.outside) for level in padded]
        return Cat(padded)

    def _column(self, m: Module, scan: _Scan, slots: list[Value], padded: Value) -> Value:
        """This slot's word of each of the last 2 × radius + 1 lines, the oldest lowest."""
        r, width = self._design.radius, len(padded)
        m.submodules.stash = stash = block_memory(width, r << len(scan.slot))
        stash_in, stash_out = stash.write_port(), stash.read_port()
        stash_line = delayed(m, scan.stash_line, _FETCHED)
        m.d.comb += [
            stash_out.addr.eq(Cat(slots[_FETCHED], stash_line)),
            stash_in.addr.eq(Cat(slots[_PADDED], delayed(m, stash_line))),
            stash_in.data.eq(padded),
            stash_in.en.eq(delayed(m, scan.stashing, _PADDED)),
        ]
        replaying = delayed(m, scan.replaying, _PADDED)
        newest = delayed(m, Mux(replaying, stash_out.data, padded))

        m.submodules.lines = lines = block_memory(2 * r * width, self._slots)
        lines_in, lines_out = lines.write_port(), lines.read_port()
        column = Cat(lines_out.data, newest)
        m.d.comb += [
            lines_out.addr.eq(slots[_PADDED]),
            lines_in.addr.eq(slots[_COLUMN]),
            lines_in.data.eq(column[width:]),
            lines_in.en.eq(1),
        ]
        return column

    def _slide(self, m: Module, column: Value) -> None:
        """Shifts each line's word into that line's row of the window."""
        design = self._design
        width = design.lanes * LEVEL_BITS
        held = design.radius + (1 + self._pad_words) * design.lanes
        for number, levels in enumerate(self.levels):
            row = Signal(held * LEVEL_BITS, reset_less=True, name="window_row")
            m.d.sync += row.eq(Cat(row[width:], column.word_select(number, width)))
            m.d.comb += levels.eq(row)
