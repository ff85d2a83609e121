import json
import random
from dataclasses import replace

import pytest

from hwhop.fpga.families import ECP5, GOWIN, ICE40, SERIES7
from hwhop.fpga.tools import find_tool

MEMORY = """
module m{number} (input clk, write, input [{top}:0] a, b,
    input [{width}-1:0] d, output reg [{width}-1:0] q);
  (* ram_style = "block", no_rw_check *) reg [{width}-1:0] words [0:{depth}-1];
  always @(posedge clk) begin if (write) words[a] <= d; q <= words[b]; end
endmodule
"""
LIBRARIES = [
    (ICE40, "-lib +/ice40/brams.txt"),
    (ECP5, "-lib +/lattice/brams_16kd.txt"),
    (GOWIN, "-lib +/gowin/brams.txt"),
    (
        SERIES7,
        "-lib +/xilinx/brams_xc4v.txt -D HAS_SIZE_36 -D HAS_CONFLICT_BUG -D HAS_MIXWIDTH_SDP",
    ),
]


@pytest.mark.parametrize(("family", "library"), LIBRARIES, ids=[f.name for f, _ in LIBRARIES])
def test_block_ram_counts_are_those_of_yosys(family, library, tmp_path):
    rng = random.Random(0)
    shapes = [(round(2 ** rng.uniform(0, 7)), round(2 ** rng.uniform(1, 13))) for _ in range(60)]
    (tmp_path / "m.v").write_text(
        "".join(
            MEMORY.format(number=n, width=width, depth=depth, top=(depth - 1).bit_length() - 1)
            for n, (width, depth) in enumerate(shapes)
        )
    )
    script = (
        f"read_verilog m.v; proc; opt; memory -nomap; memory_libmap {library}; write_json m.json"
    )
    find_tool("yosys").run(["-q", "-p", script], tmp_path)
    modules = json.loads((tmp_path / "m.json").read_text())["modules"]
    counts = [
        sum(
            1 + (cell["parameters"].get("OPTION_MODE") == "FULL")
            for cell in modules[f"m{n}"]["cells"].values()
            if cell["type"].startswith("$__")
        )
        for n in range(len(shapes))
    ]
    assert [family.fabric.block_placement(*shape).blocks for shape in shapes] == counts


def test_spram_takes_only_large_memories_that_it_can_hold():
    fabric = replace(ICE40.fabric, sprams=4)
    shapes = [(64, 16384), (17, 16385), (16, 4096), (16, 1024), (65, 4096)]
    assert [fabric.sprams_for(*shape) for shape in shapes] == [4, 4, 1, 0, 0]
    assert ICE40.fabric.sprams_for(64, 16384) == 0
