"""The options that choose how a core meets the rest of a design."""

from typing import Annotated, Any, TypedDict, cast

from hwhop.designs.sizes import Sizes
from hwhop.spec.interface import Interface, InterfaceName
from hwhop.spec.options import Flag, given

_GROUP = "the core's interface"


class Ports(TypedDict, total=False):
    """The fields of `Interface`, as options."""

    interface: Annotated[
        InterfaceName,
        Flag("framed bytes, AXI4-Stream or a memory map", group=_GROUP, default="link"),
    ]
    bus: Annotated[
        str | None,
        Flag(
            "axi or wishbone: the registers' (axi), or a link's wrapper (both)", "BUS", group=_GROUP
        ),
    ]
    beat_bits: Annotated[
        int | None, Flag("bits in a beat of a stream (default: a whole state)", "N", group=_GROUP)
    ]
    write_port: Annotated[
        bool,
        Flag("let AXI4-Lite write a preloaded stream core's network", group=_GROUP, default=False),
    ]
    status: Annotated[
        bool,
        Flag(
            "put energy, outcome and sweeps beside a stream's result", group=_GROUP, default=False
        ),
    ]


class SizesAndPorts(Sizes, Ports, total=False):
    pass


def split_options(options: SizesAndPorts) -> tuple[Sizes, Interface]:
    sizes: dict[str, Any] = given(options)
    ports = {name: sizes.pop(name) for name in Ports.__annotations__ if name in sizes}
    return cast(Sizes, sizes), Interface(name=ports.pop("interface", "link"), **ports)
