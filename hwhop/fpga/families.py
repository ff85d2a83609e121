"""What differs between FPGA families: their resources, and how their tools are driven and read."""

import re
from dataclasses import dataclass
from typing import Any

from hwhop.fpga.area.fabric import Fabric, RamShape, Usage, parity_shapes
from hwhop.gateware.board.pll import Ecp5Pll, GowinPll, Ice40Pll, Pll, Series7Pll


@dataclass(frozen=True, kw_only=True)
class Family:
    """`cells` gives, for each resource, patterns of cell types and what one such cell counts."""

    name: str
    pll: type[Pll]
    clock_mhz: float
    """The default clock."""
    bitstream: str | None
    """The ending of the bitstream's name, or None where no open tool places and routes."""
    synthesis: str
    """Options for Yosys's synthesis command."""
    fabric: Fabric
    cells: dict[str, dict[str, int]]
    routable_share: float = 0.75
    """How much of the logic `build` will fill when it picks the lanes."""

    def count(self, cells: dict[str, int]) -> Usage:
        """The resources used, from a tool's count of each type of cell."""
        return Usage(
            **{
                resource: sum(
                    weight * number
                    for pattern, weight in patterns.items()
                    for cell, number in cells.items()
                    if re.fullmatch(pattern, cell)
                )
                for resource, patterns in self.cells.items()
            }
        )


ICE40 = Family(
    name="iCE40",
    pll=Ice40Pll,
    clock_mhz=24,
    bitstream="bin",
    synthesis="",
    routable_share=0.93,
    fabric=Fabric(
        block_rams=tuple(RamShape(width, 4096 // width, 1, 64) for width in (2, 4, 8, 16)),
        multiplier=(16, 16),
        least_product_bits=11,
        shared_cells=True,
        logic_factor=0.76,
        chain_luts=1,
    ),
    cells={
        "luts": {"ICESTORM_LC": 1},
        "flip_flops": {"SB_DFF.*": 1},
        "block_rams": {"ICESTORM_RAM": 1},
        "dsps": {"ICESTORM_DSP": 1},
        "sprams": {"ICESTORM_SPRAM": 1},
    },
)
ECP5 = Family(
    name="ECP5",
    pll=Ecp5Pll,
    clock_mhz=60,
    bitstream="bit",
    synthesis="-nowidelut",  # wide multiplexers cost many LUTs and gain little speed here
    fabric=Fabric(
        block_rams=(*parity_shapes(14, 36, 128),),
        lut_ram=RamShape(4, 16, 4, 4, blocks=0, luts=6),
        multiplier=(18, 18),
        chain_luts=4,
    ),
    cells={
        "luts": {"TRELLIS_COMB": 1},
        "flip_flops": {"TRELLIS_FF": 1},
        "block_rams": {"DP16KD": 1},
        "dsps": {"MULT18X18D": 1},
    },
)
GOWIN = Family(
    name="Gowin",
    pll=GowinPll,
    clock_mhz=27,
    bitstream="fs",
    routable_share=0.6,
    # nextpnr 0.11 packs a carry chain that starts from logic wrongly (its report 1799), so that
    # sums can depend on the placement.
    synthesis="-nowidelut -noalu",
    fabric=Fabric(
        block_rams=(*parity_shapes(14, 36, 128),),
        lut_ram=RamShape(4, 16, 4, 4, blocks=0, luts=8),
        multiplier=(18, 18),
        chain_luts=1,
    ),
    cells={
        "luts": {"LUT4": 1},  # nextpnr counts adders and LUT RAM in these
        "flip_flops": {"DFF": 1},
        "block_rams": {"BSRAM": 1},
        "dsps": {"MULT18X18": 1, "MULT36X36": 4, "MULT9X9": 1},
    },
)
SERIES7 = Family(
    name="7 series",
    pll=Series7Pll,
    clock_mhz=60,
    bitstream=None,
    synthesis="-family xc7 -flatten -nowidelut",
    fabric=Fabric(
        lut_inputs=6,
        block_rams=(*parity_shapes(14, 36, 129), *parity_shapes(15, 72, 257, blocks=2)),
        lut_ram=RamShape(3, 64, 3, 8, blocks=0, luts=4),
        multiplier=(17, 24),
        least_product_bits=9,
        carry_luts=0.6,
        logic_factor=0.75,
    ),
    cells={
        "luts": {"LUT[1-6]|SRL.*": 1, "RAM(32|64)M": 4},
        "flip_flops": {"FD[CPRS]E": 1},
        "block_rams": {"RAMB18E1": 1, "RAMB36E1": 2},
        "dsps": {"DSP48E1": 1},
    },
)

_DEVICES: tuple[tuple[str, Family, Usage | None], ...] = (
    ("iCE40(LP|HX)1K", ICE40, Usage(1280, 1280, 16, 0)),
    ("iCE40(LP|HX)[48]K", ICE40, Usage(7680, 7680, 32, 0)),  # one die, which nextpnr uses in full
    ("iCE40UP5K", ICE40, Usage(5280, 5280, 30, 8, sprams=4)),
    ("iCE", ICE40, None),
    ("LFE5.*-12F", ECP5, Usage(12096, 12096, 32, 28)),
    ("LFE5.*-25F", ECP5, Usage(24288, 24288, 56, 28)),
    ("LFE5.*-45F", ECP5, Usage(43848, 43848, 108, 72)),
    ("LFE5.*-85F", ECP5, Usage(83640, 83640, 208, 156)),
    ("GW1NR?-9", GOWIN, Usage(8640, 6480, 26, 20)),
    ("GW1N-1$", GOWIN, Usage(1152, 864, 4, 0)),
    ("GW2AR?-18", GOWIN, Usage(20736, 15552, 46, 48)),
    ("xc7a35t", SERIES7, Usage(20800, 41600, 100, 90)),
    ("xc7a100t", SERIES7, Usage(63400, 126800, 270, 240)),
    ("xc7", SERIES7, None),
)
"""A pattern of device names, with the family and the capacity if known. The first match counts."""


def identify(platform: Any) -> tuple[Family | None, Usage | None]:
    """A platform's family and capacity, as far as they are known."""
    device = getattr(platform, "device", None) or platform.family
    for pattern, family, capacity in _DEVICES:
        if re.match(pattern, device, re.IGNORECASE):
            return family, capacity
    return None, None
