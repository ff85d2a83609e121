"""The ports of a core's top module."""

from typing import NamedTuple

from amaranth import Shape
from amaranth.lib.wiring import In

from hwhop.gateware.interfaces import core_for
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.toolchain.writer.names import port_name


class Port(NamedTuple):
    is_input: bool
    bits: int


def ports_of(design: Design, interface: Interface) -> dict[str, Port]:
    """Each port by its name in the Verilog. `interface` must be `settled`."""
    # Any contents will do: they only keep a stream core from being given a write port.
    core = core_for(design, interface, {"settings": b""})
    core._MustUse__used = True  # or Amaranth warns that it was never elaborated
    ports: dict[str, Port] = {}
    if interface.name == "link":  # The other cores have their clock and reset as members.
        ports |= {"clk": Port(True, 1), "rst": Port(True, 1)}
    for path, member, _ in core.signature.flatten(core):
        ports[port_name(path)] = Port(member.flow == In, Shape.cast(member.shape).width)
    return ports
