"""Cores for other people's designs: an array behind registers, or between two streams."""

from amaranth.lib import wiring

from hwhop.gateware.core import Core
from hwhop.gateware.engine import Contents
from hwhop.gateware.interfaces.cues import CueCore
from hwhop.gateware.interfaces.pixels import PixelCore
from hwhop.gateware.interfaces.registers import RegisterCore
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface


def core_for(
    design: Design, interface: Interface, contents: Contents | None = None
) -> wiring.Component:
    """The top module. All but a link core make their own clock domain from their ports."""
    interface = interface.settled(design, preloaded=bool(contents))
    if interface.name == "link":
        return Core(design, contents)
    if interface.name == "registers":
        return RegisterCore(design, interface, contents or {})
    return (PixelCore if design.kind == "cellular" else CueCore)(design, interface, contents or {})
