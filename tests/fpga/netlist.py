"""A virtual board made of an iCEBreaker build's synthesised netlist and Yosys's cell models."""

import re
import shutil

from hwhop.backends.virtual.board import SHELL_MODULE, VirtualBoard
from hwhop.fpga.plan import TOP
from hwhop.fpga.tools import find_tool

# The cell library has no model of the PLL, so the clock passes straight through.
_AROUND = f"""
module SB_PLL40_PAD (input PACKAGEPIN, RESETB, BYPASS, output PLLOUTGLOBAL, LOCK);
  parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0;
  assign {{PLLOUTGLOBAL, LOCK}} = {{PACKAGEPIN, RESETB & ~BYPASS}};
endmodule

module {SHELL_MODULE} (input clk, enable, uart_rx, output uart_tx);
  wire button = enable, rx = uart_rx;
  {TOP} top (
      .clk12_0__io(clk), .button_0__io(button), .uart_0__rx__io(rx), .uart_0__tx__io(uart_tx));
endmodule
"""
_SCRIPT = f"read_json {TOP}.json; splitnets; opt_clean -purge; write_verilog -noattr netlist.v"


def netlist_board(build, scratch):
    shutil.copy(build.folder / f"{TOP}.json", scratch)
    script = f"{_SCRIPT}; write_file cells.v +/ice40/cells_sim.v"
    find_tool("yosys").run(["-q", "-p", script], scratch)
    cells = (scratch / "cells.v").read_text().replace("module SB_PLL40_PAD", "module unused")
    # Verilator cannot test an open input for `z`. The models also give each a default value.
    cells = re.sub(r"\w+ === 1'bz", "1'b0", cells)
    sources = {"cells.v": cells, "netlist.v": (scratch / "netlist.v").read_text(), "top.v": _AROUND}
    return VirtualBoard(sources, clock_hz=build.clock.hz, baud=build.baud)
