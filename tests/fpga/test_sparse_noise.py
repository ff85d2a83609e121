"""Yosys packs registers and adders into the iCE40's DSP blocks, and has done so wrongly."""

import json

import pytest

from hwhop.fpga.tools import find_tool
from hwhop.gateware.sparse.noise import SlidingNoise
from hwhop.spec.sparse import SparseDesign
from hwhop.toolchain.verilog import to_verilog


@pytest.mark.parametrize(("bias_bits", "dsps"), [(8, 2), (40, 3)])
def test_no_dsp_block_loses_an_operand(bias_bits, dsps, tmp_path):
    design = SparseDesign(neurons=8, edges=8, weight_bits=4, bias_bits=bias_bits)
    (tmp_path / "noise.v").write_text(to_verilog(SlidingNoise(design), "source"))
    script = "read_verilog noise.v; synth_ice40 -dsp -top source -json noise.json"
    find_tool("yosys").run(["-q", "-p", script], tmp_path)
    cells = json.loads((tmp_path / "noise.json").read_text())["modules"]["source"]["cells"]
    blocks = [cell["connections"] for cell in cells.values() if cell["type"] == "SB_MAC16"]
    assert len(blocks) == dsps
    assert not any("x" in block[operand] for block in blocks for operand in "ABCD")
