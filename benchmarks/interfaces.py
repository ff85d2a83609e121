"""Area and Fmax on the iCE40 UP5K, by size and interface."""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
import timing

from hwhop.fpga.tools import find_tool
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.toolchain.ports import ports_of
from hwhop.toolchain.verilog import CORE_MODULE, core_verilog, preload_of

HEADER = (
    "Neurons",
    "Lanes",
    "Interface",
    "Annealer",
    "LUT4",
    "Flip-flops",
    "RAMs",
    "DSPs",
    "Fmax",
)
STREAM, REGISTERS, LINK = (Interface(name=name) for name in ("stream", "registers", "link"))
# Neurons, lanes, interface, annealer, and whether a network is preloaded. Weights have 4 bits.
AREAS = [
    (16, 16, STREAM, 0, True),
    (16, 16, STREAM, 0, False),
    (16, 16, REGISTERS, 0, False),
    (16, 16, LINK, 0, False),
    (16, 16, REGISTERS, 1, False),
    (32, 32, STREAM, 0, True),
    (64, 64, STREAM, 0, True),
    (64, 8, STREAM, 0, True),
]


def pinned(design: Design, interface: Interface) -> str:
    """A top level of three pins, with a flip-flop on each of the core's ports but the trace."""
    pins, counts = [], {True: 0, False: 0}
    for name, port in ports_of(design, interface).items():
        if "clk" in name:
            pins.append(f".{name}(clk)")
        elif not name.startswith("trace_"):
            side = "inputs" if port.is_input else "outputs"
            pins.append(f".{name}({side}[{counts[port.is_input]} +: {port.bits}])")
            counts[port.is_input] += port.bits
    return f"""
        module top (input clk, input serial_in, output serial_out);
          reg [{counts[True] - 1}:0] inputs;
          wire [{counts[False] - 1}:0] outputs;
          reg [{counts[False] - 1}:0] sums;
          always @(posedge clk) inputs <= {{inputs, serial_in}};
          always @(posedge clk) sums <= (sums >> 1) ^ outputs;
          assign serial_out = sums[0];
          {CORE_MODULE} core ({", ".join(pins)});
        endmodule
    """


def area(
    neurons: int, lanes: int, interface: Interface, annealer: int, preloaded: bool
) -> list[object]:
    design = BipolarDesign(neurons=neurons, weight_bits=4, lanes=lanes, annealer=annealer)
    job = design.sample_job(np.random.default_rng(0), 0) if preloaded else None
    interface = interface.settled(design, preloaded=preloaded)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        text = core_verilog(design, preload_of(design, job, interface), interface=interface)
        (folder / "core.v").write_text(text)
        (folder / "top.v").write_text(pinned(design, interface))
        # The core is synthesised as if alone, so that its cells can be counted.
        script = (
            f"read_verilog core.v top.v; delete -port {CORE_MODULE}/trace_*; "
            f"setattr -mod -set keep_hierarchy 1 {CORE_MODULE}; "
            "synth_ice40 -dsp -top top -json top.json; tee -q -o cells.json stat -json"
        )
        find_tool("yosys").run(["-q", "-p", script], folder)
        placing = "-q --up5k --package sg48 --json top.json --freq 24 --timing-allow-fail"
        find_tool("nextpnr-ice40").run([*placing.split(), "--report", "timing.json"], folder)
        modules = json.loads((folder / "cells.json").read_text())["modules"]
        cells = modules[f"\\{CORE_MODULE}"]["num_cells_by_type"]
        [clock] = json.loads((folder / "timing.json").read_text())["fmax"].values()
    counts = [
        sum(count for cell, count in cells.items() if cell.startswith(prefix))
        for prefix in ("SB_LUT4", "SB_DFF", "SB_RAM", "SB_MAC16")
    ]
    label = interface.name + ", preloaded" * preloaded
    described = [neurons, lanes, label, "yes" if annealer else "no"]
    return [*described, *(f"{count:,}" for count in counts), f"{clock['achieved']:.0f} MHz"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", help="of the table, from 0 (default: all)")
    rows = parser.parse_args().rows or range(len(AREAS))
    timing.print_table(HEADER, (area(*AREAS[row]) for row in rows))


if __name__ == "__main__":
    main()
