"""How a core meets the rest of a design: by the link, by streams, or by registers on a bus."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np

from hwhop.spec.bus import BUSES
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import AnyJob
from hwhop.spec.layout import Field, ceil_div

InterfaceName = Literal["link", "stream", "registers"]
INTERFACES: tuple[InterfaceName, ...] = get_args(InterfaceName)
STREAM_KINDS = ("bipolar", "cellular")
PIXEL_BITS = 16

_BUS_NAMES = {"axi4-lite": "axi", "axi-lite": "axi", "axi4lite": "axi", "wb": "wishbone"}
_STATUS_FIELDS = ("energy", "outcome", "sweeps", "corrected", "steps", "converged")


@dataclass(frozen=True, kw_only=True)
class Interface:
    """None stands for the default, which `settled` works out for a design.

    `bus` is that of the registers, or the one wrapper that is wanted around a link core. The
    other choices are a stream core's.
    """

    name: str = "link"
    bus: str | None = None
    beat_bits: int | None = None
    write_port: bool | None = None
    status: bool = False

    def __post_init__(self) -> None:
        require_choice("the interface", self.name, INTERFACES)
        if self.bus is not None:
            bus = str(self.bus).lower()
            object.__setattr__(self, "bus", _BUS_NAMES.get(bus, bus))
            require_choice("the bus", self.bus, tuple(BUSES))
        chosen = {"beat-bits": self.beat_bits, "write-port": self.write_port, "status": self.status}
        for option, value in chosen.items():
            if self.name != "stream" and value is not None and value is not False:
                raise InputError(f"--{option} is for a stream core; add --interface stream")

    def settled(self, design: Design, *, preloaded: bool) -> Self:
        """This interface with every default filled in. Raises if it does not suit `design`."""
        if self.name == "link":
            return self
        if self.name == "registers":
            return replace(self, bus=self.bus or "axi")
        if design.kind not in STREAM_KINDS:
            raise InputError(
                f"the stream interface serves the {' and '.join(STREAM_KINDS)} arrays, and not the "
                f"{design.kind} one; use --interface registers"
            )
        needs_write_port = not preloaded or design.sizes.get("learning")
        write_port = bool(needs_write_port or self.write_port or self.bus)
        whole = state_bits(design)
        beat_bits = whole if self.beat_bits is None else self.beat_bits
        if design.kind == "cellular" and beat_bits != whole:
            raise InputError(
                f"a cellular core's beat is one pixel of {whole} bits; omit --beat-bits"
            )
        require_range("the bits in a beat", beat_bits, 8, whole)
        if beat_bits % 8:
            raise InputError(f"a beat is whole bytes, so --beat-bits cannot be {beat_bits}")
        bus = (self.bus or "axi") if write_port else None
        if bus == "wishbone":
            raise InputError("a stream core's write port is AXI4-Lite; leave out --bus")
        return replace(self, beat_bits=beat_bits, write_port=write_port, bus=bus)

    def beats(self, design: Design) -> int:
        """How many beats of the stream a bipolar state takes."""
        return ceil_div(design.sizes["neurons"], self.beat_bits or state_bits(design))

    def status_fields(self, design: Design) -> tuple[Field, ...]:
        """What `m_axis_tuser` holds, lowest first. A learning core always says if it corrected."""
        wanted = _STATUS_FIELDS if self.status else ("corrected",)
        return tuple(field for field in design.output_fields() if field.name in wanted)

    def job_as_run(self, job: AnyJob) -> AnyJob:
        """A stream core starts from what it is sent: a cue, or else the image."""
        if self.name != "stream":
            return job
        if job.network.kind == "cellular" and job.starts is not None:
            raise InputError(
                "this job gives each cell a starting state, and a stream brings only the image; "
                "use --interface registers"
            )
        if job.network.kind == "bipolar" and job.starts is None:
            shape = job.runs, job.network.neurons
            return replace(
                job, starts=np.random.default_rng(0).integers(2, size=shape, dtype=np.int8)
            )
        return job

    def __str__(self) -> str:
        return f"{BUSES[self.bus or 'axi']} registers" if self.name == "registers" else self.name


LINK = Interface()


def state_bits(design: Design) -> int:
    """The bits of a pixel, or of a bipolar state rounded up to whole bytes."""
    return PIXEL_BITS if design.kind == "cellular" else 8 * ceil_div(design.sizes["neurons"], 8)
