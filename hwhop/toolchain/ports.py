"""The ports of a core's top module."""

from typing import NamedTuple

from amaranth import Shape
from amaranth.lib.wiring import In

from hwhop.gateware.interfaces import core_for
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface


class Port(NamedTuple):
    is_input: bool
    bits: int


def ports_of(design: Design, interface: Interface) -> dict[str, Port]:
    """For an interface that is `settled`."""
    # Any contents will do: they only keep a stream core from being given a write port.
    core = core_for(design, interface, {"settings": b""})
    core._MustUse__used = True  # or Amaranth warns that it was never elaborated
    implicit = {"clk": Port(True, 1), "rst": Port(True, 1)} if interface.name == "link" else {}
    return implicit | {
        "_".join(map(str, path)).replace("_payload", "_data"): Port(
            member.flow == In, Shape.cast(member.shape).width
        )
        for path, member, _ in core.signature.flatten(core)
    }
