"""Counts the parts of a circuit that are not plain logic: registers, adders, multipliers, RAMs."""

from collections.abc import Sequence

from hwhop.fpga.area.fabric import Fabric, Placement, Usage
from hwhop.fpga.area.gates import FALSE, TRUE, Gates
from hwhop.spec.layout import ceil_div

Word = tuple[int, ...]
"""Literals, lowest bit first."""

_LUTS_PER_PARTIAL_PRODUCT = 2.7
_ROWS_SAVED = 0.6
"""Of a multiplier in LUTs, whose first row of partial products needs no adder."""
_NARROW_SUM = 4
"""Yosys adds words this narrow, sign included, in plain LUTs."""


def _trimmed(word: Word) -> Word:
    """Without the copies of its sign."""
    while len(word) > 1 and word[-1] == word[-2]:
        word = word[:-1]
    return word


class Tally:
    def __init__(self, fabric: Fabric) -> None:
        self.fabric, self.gates = fabric, Gates()
        self.outputs: list[int] = []
        """The literals that something other than plain logic reads."""
        self._registered: dict[tuple[int, int, int], None] = {}
        self._sums: dict[tuple[Word, Word, bool], list[int]] = {}
        self._products: dict[tuple[Word, Word], Word] = {}
        self._luts = 0.0
        self._flip_flops = self._block_rams = self._dsps = self._sprams = 0

    def add_flip_flop(self, data: int, enable: int, reset: int) -> None:
        if enable != FALSE and (data, enable, reset) not in self._registered:
            self._registered[data, enable, reset] = None
            self.outputs += (data, enable, reset)

    def sum_bit(self, a: Word, b: Word, subtract: bool, place: int) -> int:
        """Bit `place` of a ± b. A carry chain is counted only as far as it is read."""
        if not any(b) or not (subtract or any(a)):  # One operand is zero, so there is no adder.
            return a[place] | b[place]
        width = max(len(_trimmed(a)), len(_trimmed(b)))
        if place >= width - 1 and a[-1] == b[-1] == FALSE:
            if place >= width and not subtract:
                return FALSE
            place = width - 1
        chain = self._sums.setdefault((a, b, subtract), [])
        if not chain and width > _NARROW_SUM:
            self._luts += self.fabric.chain_luts
        for at in range(len(chain), min(place, width) + 1):
            chain.append(self.gates.source())
            self._luts += self.fabric.carry_luts
            self.outputs += (a[at], b[at] ^ (subtract and self.fabric.shared_cells))
        return chain[min(place, width)]

    def less(self, a: Word, b: Word) -> int:
        """a < b: one LUT's logic if few bits vary, and else the borrow of a subtraction."""
        varying = {literal >> 1 for literal in a + b} - {0}
        if len(varying) > self.fabric.lut_inputs:
            return self.sum_bit((*a, FALSE), (*b, FALSE), True, len(a))
        result = FALSE
        for x, y in zip(a, b, strict=True):
            result = self.gates.mux(self.gates.differ(x, y), y, result)
        return result

    def product(self, a: Word, b: Word) -> Word:
        if (a, b) not in self._products:
            self._products[a, b] = self._multiplied(*sorted((a, b), key=max))
        return self._products[a, b]

    def _multiplied(self, a: Word, b: Word) -> Word:
        """If either operand is a constant, it is `a`."""
        constant = max(a) <= TRUE
        if constant and sum(a) <= 1:  # A power of two only shifts, and zero shifts everything out.
            places = a.index(TRUE) if TRUE in a else len(a)
            return ((FALSE,) * places + b)[: len(b)]
        narrow, wide = sorted(len(_trimmed(word)) - (word[-1] == FALSE) for word in (a, b))
        self.outputs += a + b
        shape = self.fabric.multiplier
        if shape and narrow > 1 and narrow + wide >= self.fabric.least_product_bits:
            parts = ceil_div(narrow, shape[0]) * ceil_div(wide, shape[1])
            self._dsps += parts
            self._luts += (parts - 1) * wide
        else:
            rows = sum(a) if constant else narrow
            self._luts += _LUTS_PER_PARTIAL_PRODUCT * wide * (rows - _ROWS_SAVED)
        return tuple(self.gates.source() for _ in a)

    def add_memory(self, width: int, depth: int, reads: Sequence[bool], block: bool) -> None:
        """`reads` tells of each read port whether it is clocked. `block` forces block RAM."""
        fabric, ports = self.fabric, len(reads)
        choices = [fabric.block_placement(width, depth, ports)] if all(reads) else []
        if not (block and choices):
            # In flip-flops, with a tile for each word; or in LUT RAM, where there is any.
            cells = width * depth if fabric.shared_cells else 0
            choices.append(Placement(width * depth, 0, cells, depth))
            if fabric.lut_ram:
                choices.append(fabric.lut_ram.place(width, depth, ports))
        chosen = min(choices)
        self._block_rams += chosen.blocks
        self._luts += chosen.luts
        if chosen.tiles > 1:  # a write enable for each tile, and a multiplexer for each bit read
            per_tile = 0.75 if fabric.lut_inputs < 6 else 0.35
            self._luts += chosen.tiles + ports * width * max(1, per_tile * (chosen.tiles - 1))
        if not chosen.blocks:
            self._flip_flops += width * (sum(reads) + (depth if chosen.tiles == depth else 0))

    def add_single_port_memory(self, width: int, depth: int) -> None:
        if sprams := self.fabric.sprams_for(width, depth):
            self._sprams += sprams
        else:
            self.add_memory(width, depth, [True], block=True)

    def usage(self) -> Usage:
        fabric, gates = self.fabric, self.gates
        readers = gates.cover(self.outputs, fabric.lut_inputs)
        logic = sum(gates.is_gate(2 * node) for node in readers)
        # An inverter takes a LUT of its own where no gate can absorb it.
        logic += sum(literal & 1 and not gates.is_gate(literal) for literal in set(self.outputs))
        luts = self._luts + logic * fabric.logic_factor
        if fabric.shared_cells:
            # A flip-flop takes a cell of its own unless it alone reads the LUT that drives it.
            sums = {literal for chain in self._sums.values() for literal in chain}
            luts += sum(
                not (readers[data >> 1] == 1 and (gates.is_gate(data) or data in sums))
                for data, _, _ in self._registered
            )
        flip_flops = self._flip_flops + len(self._registered)
        return Usage(round(luts), flip_flops, self._block_rams, self._dsps, self._sprams)
