"""Looks in a synthesised netlist for faults that Yosys has been seen to make."""

import json
from pathlib import Path

from hwhop.spec.errors import ToolError


def require_whole_dsps(netlist: Path) -> None:
    """Yosys 0.71 can pack one register into two iCE40 DSP blocks, and leave one without it."""
    text = netlist.read_text("utf-8") if netlist.is_file() else ""
    if '"type": "SB_MAC16"' not in text:
        return
    for module in json.loads(text)["modules"].values():
        for name, cell in module["cells"].items():
            operands = (cell["connections"].get(operand, ()) for operand in "ABCD")
            if cell["type"] == "SB_MAC16" and any("x" in bits for bits in operands):
                raise ToolError(
                    f"Yosys left an operand of the DSP block {name} undefined, so the bitstream "
                    f"would not match the model; try other sizes or another Yosys ({netlist})"
                )
