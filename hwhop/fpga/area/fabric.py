"""What an FPGA is made of, and how Yosys spreads a memory over it."""

from dataclasses import dataclass

from hwhop.spec.layout import ceil_div

RESOURCE_NAMES = {
    "luts": "LUTs",
    "flip_flops": "flip-flops",
    "block_rams": "block RAMs",
    "dsps": "DSP blocks",
    "sprams": "SPRAMs",
}

_SPRAM_WIDTH, _SPRAM_DEPTH = 16, 16384
_FEW_BLOCK_RAMS = 4
"""A memory this small stays in block RAM, where it can be preloaded."""


@dataclass(frozen=True)
class Usage:
    """Resources used, or those that a device has."""

    luts: int
    flip_flops: int
    block_rams: int
    dsps: int
    sprams: int = 0

    def labels(self) -> dict[str, str]:
        """The resources worth naming. Most devices have no SPRAM, and most designs use none."""
        return {n: label for n, label in RESOURCE_NAMES.items() if n != "sprams" or self.sprams}

    def __str__(self) -> str:
        return ", ".join(f"{getattr(self, n):,} {label}" for n, label in self.labels().items())


@dataclass(frozen=True, order=True)
class Placement:
    """One way to build a memory, cut by address into `tiles`. Yosys takes the least `cost`."""

    cost: float
    blocks: int
    luts: int
    tiles: int


@dataclass(frozen=True)
class RamShape:
    """`byte` bits share a write enable. The costs are those of Yosys's memory libraries."""

    width: int
    depth: int
    byte: int
    cost: int
    blocks: int = 1
    luts: int = 0

    def place(self, width: int, depth: int, read_ports: int = 1) -> Placement:
        """Tiles lie side by side, so two can share a RAM if their write enables allow it."""
        tiles = ceil_div(depth, self.depth)
        padded = ceil_div(width, self.byte) * self.byte
        rams = read_ports * ceil_div(tiles * padded, self.width)
        # The multiplexers that choose a tile to read, and the decoder that chooses one to write.
        steering = (tiles - 1) * width * read_ports + (tiles if tiles > 1 else 0)
        return Placement(
            rams * self.cost + steering / 2, rams * self.blocks, rams * self.luts, tiles
        )


def parity_shapes(address_bits: int, widest: int, cost: int, blocks: int = 1) -> list[RamShape]:
    """The shapes of a block RAM with a ninth bit to each byte."""
    widths = [width for width in (1, 2, 4, 9, 18, 36, 72) if width <= widest]
    return [
        RamShape(width, 1 << (address_bits - step), min(width, 9), cost, blocks)
        for step, width in enumerate(widths)
    ]


@dataclass(frozen=True, kw_only=True)
class Fabric:
    """What the estimate needs to know of a family of FPGAs."""

    lut_inputs: int = 4
    block_rams: tuple[RamShape, ...]
    lut_ram: RamShape | None = None
    multiplier: tuple[int, int] | None
    """The widths of a DSP block's operands, the narrower first."""
    least_product_bits: int = 0
    """A narrower product is made of LUTs."""
    shared_cells: bool = False
    """A cell holds a LUT and the flip-flop behind it, and counts as a LUT if either is used."""
    carry_luts: float = 1
    """For each bit of a carry chain."""
    chain_luts: float = 0
    """For entering and leaving a carry chain."""
    logic_factor: float = 0.83
    """Yosys's LUTs for each one of ours: fitted to synthesised designs of every kind."""
    sprams: int = 0
    """The device's large single-port RAMs."""

    def block_placement(self, width: int, depth: int, read_ports: int = 1) -> Placement:
        placements = (shape.place(width, depth, read_ports) for shape in self.block_rams)
        return min(placements, key=lambda placement: placement.cost)

    def sprams_for(self, width: int, depth: int) -> int:
        """How many SPRAMs a single-port memory takes; none if it belongs in block RAM."""
        needed = ceil_div(width, _SPRAM_WIDTH) * ceil_div(depth, _SPRAM_DEPTH)
        is_large = self.block_placement(width, depth).blocks > _FEW_BLOCK_RAMS
        return needed if is_large and needed <= self.sprams else 0
