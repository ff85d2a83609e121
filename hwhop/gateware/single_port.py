"""A memory with one port, which the iCE40 UltraPlus can hold in its megabit of SPRAM."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import block_memory
from hwhop.spec.layout import Region, index_bits

ATTRIBUTE = "single_port"
"""Marks such a memory in the Verilog, with its region's name. Other tools pass over it."""


class SinglePortMemory(wiring.Component):
    """A copy of `region`. `read_data` is the word at the last clock's `address`, unless written.

    If the design lists the region in `single_port_memories`, `build` puts it in SPRAM where
    there is some. SPRAM starts with neither `init` nor zeros, so use only words that were written.
    """

    def __init__(self, region: Region, init: list[int] | None = None) -> None:
        self._region, self._init = region, init
        super().__init__(
            {
                "address": In(index_bits(region.depth)),
                "write": In(1),
                "write_data": In(region.width),
                "read_data": Out(region.width),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.words = words = block_memory(
            self._region.width, self._region.depth, self._init
        )
        words.attrs[ATTRIBUTE] = self._region.name
        reader, writer = words.read_port(), words.write_port()
        m.d.comb += [
            writer.addr.eq(self.address),
            writer.en.eq(self.write),
            writer.data.eq(self.write_data),
            reader.addr.eq(self.address),
            reader.en.eq(~self.write),
            self.read_data.eq(reader.data),
        ]
        return m
