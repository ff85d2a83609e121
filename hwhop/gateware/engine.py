"""What the core expects of an array of any kind."""

from collections.abc import Mapping

from amaranth import Module, Mux, Shape, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from hwhop.spec.design import Design
from hwhop.spec.layout import Field, Region, index_bits

Contents = Mapping[str, bytes]
"""Regions' first words at power-up, as `Design.encode_job` gives them."""


def struct(fields: tuple[Field, ...]) -> data.StructLayout:
    return data.StructLayout({field.name: Shape(field.bits, field.signed) for field in fields})


def host_port(region: Region) -> wiring.Signature:
    """The host's access to a memory. It is used only while the engine is not busy."""
    return wiring.Signature(
        {
            "address": Out(index_bits(region.depth)),
            "write": Out(1),
            "write_data": Out(region.width),
            "read_data": In(region.width),
        }
    )


def block_memory(width: int, depth: int, init: list[int] | None = None) -> Memory:
    """A memory that synthesis is told to put in block RAM.

    Never read a word in the clock in which it is written: what that gives is not defined.
    """
    attributes = {"ram_style": "block", "no_rw_check": 1}
    return Memory(shape=width, depth=max(depth, 2), init=init or [], attrs=attributes)


class Engine(wiring.Component):
    """An array. `hwhop.gateware.<kind>` offers its subclass as `ENGINE`.

    `start` is high for one clock. `busy` is high from the next clock until `outputs` are ready.
    `settings` and `inputs` hold still meanwhile. An abort resets the engine at any time, so a run
    relies on nothing left by the last. Each memory of the design is a `host_port` of its name.
    """

    def __init__(self, design: Design, contents: Contents) -> None:
        self.design = design
        self._contents = contents
        self._regions = {region.name: region for region in design.memories()}
        super().__init__(
            {
                "start": In(1),
                "busy": Out(1),
                "settings": In(struct(design.setting_fields())),
                "inputs": In(struct(design.input_fields())),
                "outputs": Out(struct(design.output_fields())),
                "trace_valid": Out(1),
                "trace": Out(struct(design.trace_fields())),
                **{name: In(host_port(region)) for name, region in self._regions.items()},
            }
        )

    def initial_words(self, name: str) -> list[int]:
        """The first words of the memory `name` at power-up; none unless it is preloaded."""
        return self._regions[name].words(self._contents.get(name, b""))

    def shared_memory(
        self,
        m: Module,
        name: str,
        read_address: Value,
        write: tuple[Value, Value, Value] | None = None,
        *,
        rests_at_zero: bool = False,
    ) -> Signal:
        """Add the design's memory `name`: the host's while idle, the engine's while busy.

        Returns the word at the last clock's `read_address`. `write` is (enable, address, data).
        Set `rests_at_zero` if `read_address` is zero while idle: the host's address is then
        joined to it by an OR, which saves a level of LUTs.
        """
        region, host = self._regions[name], getattr(self, name)
        memory = block_memory(region.width, region.depth, self.initial_words(name))
        m.submodules[f"{name}_memory"] = memory
        reader, writer = memory.read_port(), memory.write_port()
        enable, address, word = host.write, host.address, host.write_data
        if write is not None:
            enable = Mux(self.busy, write[0], enable)
            address = Mux(self.busy, write[1], address)
            word = Mux(self.busy, write[2], word)
        if rests_at_zero:
            idle_address = Signal.like(host.address, attrs={"keep": 1})
            m.d.comb += idle_address.eq(Mux(self.busy, 0, host.address))
            m.d.comb += reader.addr.eq(read_address | idle_address)
        else:
            m.d.comb += reader.addr.eq(Mux(self.busy, read_address, host.address))
        m.d.comb += [
            host.read_data.eq(reader.data),
            writer.en.eq(enable),
            writer.addr.eq(address),
            writer.data.eq(word),
        ]
        return reader.data
