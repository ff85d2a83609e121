"""Keeps the energies as they leave the lanes, and the state of the best replica."""

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory, host_port, struct
from hwhop.gateware.select import delayed
from hwhop.gateware.sparse.lane import lane_link
from hwhop.spec.layout import Region, index_bits
from hwhop.spec.sparse.design import BEST_WORD_BITS, SparseDesign


class Results(wiring.Component):
    """While `enabled`, it takes a lane's energy at each `has_lane` and a bit at each `has_bit`.

    `counted` is high while `energy` is that of one of the first `runs` lanes.
    """

    def __init__(self, design: SparseDesign, energies: Region, best_state: Region) -> None:
        self._design, self._energies, self._best_state = design, energies, best_state
        super().__init__(
            {
                "energies": In(host_port(energies)),
                "best_state": In(host_port(best_state)),
                "runs": In(design.lanes.bit_length()),
                "lane": In(lane_link(design)),
                **{name: In(1) for name in ("enabled", "has_lane", "has_bit", "bit")},
                "outputs": Out(struct(design.output_fields())),
                "counted": Out(1),
                "energy": Out(struct(design.output_fields())["energy"].shape),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        self._choose_best(m)
        self._gather_state(m)
        return m

    def _choose_best(self, m: Module) -> None:
        arrived = Signal.like(self.runs, name="arrived", reset_less=True)
        with m.If(~self.enabled):
            m.d.sync += arrived.eq(0)
        with m.Elif(self.has_lane):
            m.d.sync += arrived.eq(arrived + 1)
        m.d.sync += self.counted.eq(self.enabled & self.has_lane & (arrived < self.runs))
        number = delayed(m, arrived, name="number")
        is_first = delayed(m, arrived == 0, name="is_first")
        word = delayed(m, Cat(self.lane.moved, self.lane.budget[1:]), name="word")
        m.d.comb += self.energy.eq(word[1:])
        self._add_memory(m, self._energies, self.counted, number, word)

        least = Signal(self.outputs.shape(), reset_less=True)
        with m.If(self.counted & (is_first | (self.energy < least.energy))):
            m.d.sync += [least.energy.eq(self.energy), least.best.eq(number)]
        m.d.comb += self.outputs.eq(least)

    def _gather_state(self, m: Module) -> None:
        """A word is written again with each new bit, so the last one needs no filling up."""
        low_bits = index_bits(BEST_WORD_BITS)
        place = Signal(low_bits + index_bits(self._best_state.depth), reset_less=True)
        with m.If(~self.enabled):
            m.d.sync += place.eq(0)
        with m.Elif(self.has_bit):
            m.d.sync += place.eq(place + 1)
        word, within = Signal(BEST_WORD_BITS, name="bits", reset_less=True), place[:low_bits]
        m.d.sync += word.eq(Mux(within == 0, 0, word) | (self.bit << within))
        write = delayed(m, self.enabled & self.has_bit, name="write")
        self._add_memory(m, self._best_state, write, delayed(m, place[low_bits:], name="at"), word)

    def _add_memory(
        self, m: Module, region: Region, write: Value, address: Value, word: Value
    ) -> None:
        host = getattr(self, region.name)
        m.submodules[f"{region.name}_memory"] = memory = block_memory(region.width, region.depth)
        reader, writer = memory.read_port(), memory.write_port()
        m.d.comb += [
            writer.en.eq(write),
            writer.addr.eq(address),
            writer.data.eq(word),
            reader.addr.eq(delayed(m, host.address, name=f"{region.name}_wanted")),
            host.read_data.eq(delayed(m, reader.data, name=f"{region.name}_word")),
        ]
