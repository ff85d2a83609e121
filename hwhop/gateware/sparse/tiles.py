"""The replicas, in tiles that sit beside their own memories. Controls ripple from tile to tile."""

from amaranth import Cat, Module, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory
from hwhop.gateware.select import delayed, select
from hwhop.gateware.sparse.lane import DECIDE, Lane, lane_controls, lane_link
from hwhop.spec.layout import index_bits
from hwhop.spec.sparse.design import SparseDesign
from hwhop.spec.sparse.sizes import TILE_LANES


def tile_command(design: SparseDesign) -> data.StructLayout:
    return data.StructLayout(
        {
            "columns": data.ArrayLayout(design.column_bits, design.taps),
            "write": 1,
            "place": design.column_bits,
            "best": index_bits(design.lanes),
            "controls": lane_controls(design),
        }
    )


class States(wiring.Component):
    """One copy of a tile's states. `found` is the word at the `column` of two clocks ago."""

    def __init__(self, lanes: int, neurons: int) -> None:
        self._neurons = neurons
        super().__init__(
            {
                "column": In(index_bits(neurons)),
                "write": In(1),
                "place": In(index_bits(neurons)),
                "new": In(lanes),
                "found": Out(lanes),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.words = words = block_memory(len(self.new), self._neurons)
        reader, writer = words.read_port(), words.write_port()
        m.d.comb += [
            reader.addr.eq(self.column),
            writer.en.eq(self.write),
            writer.addr.eq(self.place),
            writer.data.eq(self.new),
            self.found.eq(delayed(m, reader.data, name="word")),
        ]
        return m


class Tile(wiring.Component):
    """Some lanes, and a copy of their states for each tap.

    The command is registered on the way in, and the next tile takes it from that register.
    `seen` is what tap 0 read, and `picked` lane `best` of that, if it is here or further up.
    """

    def __init__(self, design: SparseDesign, lanes: range) -> None:
        self._design, self._lanes = design, lanes
        super().__init__(
            {
                "command": In(tile_command(design)),
                "above": In(lane_link(design)),
                "moved_above": In(1),
                "picked_above": In(1),
                "given": In(len(lanes)),
                "onward": Out(tile_command(design)),
                "below": Out(lane_link(design)),
                "moved": Out(1),
                "picked": Out(1),
                "seen": Out(len(lanes)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, count = self._design, len(self._lanes)
        now = Signal(tile_command(design), reset_less=True)
        m.d.sync += now.eq(self.command)
        m.d.comb += self.onward.eq(now)

        states, taps = Signal(count), []
        for tap, column in enumerate(now.columns):
            m.submodules[f"states_{tap}"] = memory = States(count, design.neurons)
            m.d.comb += [
                memory.column.eq(column),
                memory.write.eq(now.write),
                memory.place.eq(now.place),
                memory.new.eq(states),
            ]
            taps.append(memory.found)

        link, moved = self.above, []
        for number in reversed(range(count)):
            m.submodules[f"lane_{number}"] = lane = Lane(design)
            m.d.comb += [
                lane.controls.eq(now.controls),
                lane.neighbours.eq(Cat(tap[number] for tap in taps)),
                lane.given.eq(self.given[number]),
                lane.above.eq(link),
                states[number].eq(lane.state),
            ]
            link = lane.held
            moved.append(link.moved)

        seen = delayed(m, taps[0], name="seen")
        lane_here = delayed(m, (now.best - self._lanes.start).as_unsigned(), name="lane_here")
        chosen = delayed(m, (lane_here < count) & select(list(seen), lane_here), name="chosen")
        m.d.comb += [
            self.seen.eq(seen),
            self.below.eq(delayed(m, link.as_value(), name="spilled")),
            self.picked.eq(delayed(m, self.picked_above | chosen, name="picked")),
            self.moved.eq(delayed(m, self.moved_above | Cat(moved).any(), name="moved")),
        ]
        return m


class Tiles(wiring.Component):
    """All the replicas. Noise enters at the highest lane, and energies leave from lane 0.

    A control reaches the lanes of the first tile one clock after `command`, and `noise` at once.
    `given` is the state to write, one clock before the command that writes it.
    """

    def __init__(self, design: SparseDesign) -> None:
        self._design = design
        self.leaving_clocks = DECIDE + design.tiles
        """From a word's first clock to the `leaving` value that its decision pushes out."""
        self.picking_clocks = 5 + design.tiles
        """From a `command` to the bit that it has `picked`."""
        super().__init__(
            {
                "command": In(tile_command(design)),
                "noise": In(lane_link(design)["budget"].shape),
                "given": In(design.lanes),
                "leaving": Out(lane_link(design)),
                "moved": Out(1),
                "picked": Out(1),
                "seen": Out(design.lanes),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, link = self._design, Signal(lane_link(self._design), name="entering")
        m.d.comb += link.budget.eq(self.noise)
        command, moved, picked = self.command, 0, 0
        for number, start in enumerate(reversed(range(0, design.lanes, TILE_LANES))):
            stop = min(start + TILE_LANES, design.lanes)
            m.submodules[f"tile_{number}"] = tile = Tile(design, range(start, stop))
            given = delayed(m, self.given[start:stop], number + 1, name=f"given_{number}")
            m.d.comb += [
                tile.command.eq(command),
                tile.above.eq(link),
                tile.moved_above.eq(moved),
                tile.picked_above.eq(picked),
                tile.given.eq(given),
                self.seen[start:stop].eq(delayed(m, tile.seen, name=f"seen_{number}")),
            ]
            command, link, moved, picked = tile.onward, tile.below, tile.moved, tile.picked
        m.d.comb += [self.leaving.eq(link), self.moved.eq(moved), self.picked.eq(picked)]
        return m
