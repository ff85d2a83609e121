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
        Flag(
            "framed bytes as on a UART, AXI4-Stream, or memory-mapped registers",
            group=_GROUP,
            default="link",
        ),
    ]
    bus: Annotated[
        str | None,
        Flag(
            "axi or wishbone: the bus of a register core (default axi), or the bus wrapper of a "
            "link core (default: both)",
            "BUS",
            group=_GROUP,
        ),
    ]
    beat_bits: Annotated[
        int | None,
        Flag("width of a stream's data, in bits (default: a whole state)", "N", group=_GROUP),
    ]
    write_port: Annotated[
        bool,
        Flag(
            "give a preloaded stream core an AXI4-Lite port for loading another network",
            group=_GROUP,
            default=False,
        ),
    ]
    status: Annotated[
        bool,
        Flag(
            "send the energy, outcome and sweeps with a stream's result, in tuser",
            group=_GROUP,
            default=False,
        ),
    ]


class SizesAndPorts(Sizes, Ports, total=False):
    pass


def split_options(options: SizesAndPorts) -> tuple[Sizes, Interface]:
    sizes: dict[str, Any] = given(options)
    ports = {name: sizes.pop(name) for name in Ports.__annotations__ if name in sizes}
    return cast(Sizes, sizes), Interface(name=ports.pop("interface", "link"), **ports)
