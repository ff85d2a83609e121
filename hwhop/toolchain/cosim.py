"""Runs a cocotb test module on Verilog, under Verilator or Icarus."""

import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Literal, get_args
from xml.etree import ElementTree

from hwhop.spec.errors import ToolError, require_choice
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import VerilogError, compile_simulator
from hwhop.toolchain.verilog import CORE_MODULE

Simulator = Literal["verilator", "icarus"]
SIMULATORS: tuple[Simulator, ...] = get_args(Simulator)
PLAN_VARIABLE = "HWHOP_VERIFY_PLAN"
"""Names the file that takes the cases into a cocotb simulation, and the report back out."""


def run_testbench(
    module: str,
    verilog: str,
    simulator: str,
    *,
    top: str = CORE_MODULE,
    variables: Mapping[str, str] | None = None,
    waveform: Path | None = None,
) -> int:
    """Runs the tests in `module` and returns their number, or raises `ToolError` if any fails.

    Only Icarus writes a `waveform`.
    """
    try:
        from cocotb_tools import config
    except ImportError:
        raise ToolError("this testbench needs cocotb; run: pip install cocotb") from None

    require_choice("the simulator", simulator, SIMULATORS)
    with tempfile.TemporaryDirectory(prefix="hwhop-") as scratch:
        folder = Path(scratch)
        if simulator == "icarus":
            command = _icarus(verilog, top, folder, waveform is not None)
        else:
            command = _verilator(verilog, top)
        environment = {
            "GPI_USERS": f"{python_library()};{config.pygpi_entry_point()}",
            "PYGPI_PYTHON_BIN": sys.executable,
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
            "COCOTB_TOPLEVEL": top,
            "COCOTB_TEST_MODULES": module,
            "COCOTB_RESULTS_FILE": "results.xml",
            "COCOTB_TRUST_INERTIAL_WRITES": str(int(simulator == "verilator")),
            "COCOTB_REWRITE_ASSERTION_FILES": module.rpartition(".")[2] + ".py",
            **(variables or {}),
        }
        done = run_tool(command, folder, environment)
        # A failed test need not give a failing exit status, so the results file decides.
        results = folder / "results.xml"
        tests = list(ElementTree.parse(results).iter("testcase")) if results.exists() else []
        outcomes = {child.tag for test in tests for child in test}
        if not tests or outcomes & {"failure", "error", "skipped"}:
            raise ToolError(f"the testbench {module} failed on {simulator}:\n{done.stdout[-4000:]}")
        if waveform:
            shutil.move(folder / "waves.vcd", waveform)
    return len(tests)


def python_library() -> str:
    """The path of Python's shared library, which cocotb loads into the simulator."""
    try:
        from find_libpython import find_libpython
    except ImportError:
        raise ToolError("cocotb is not installed; run: pip install cocotb") from None

    if library := find_libpython():
        return str(library)
    raise ToolError("cocotb needs Python's shared library; on Debian: apt install python3-dev")


def require_icarus() -> str:
    if (path := shutil.which("iverilog")) and shutil.which("vvp"):
        return path
    raise ToolError("Icarus Verilog is not installed; on Debian: apt install iverilog")


def _verilator(verilog: str, top: str) -> list[str]:
    from cocotb_tools import config

    # Only the top module's ports are public: the rest stays open to optimisation.
    public = f'`verilator_config\npublic_flat_rw -module "{top}" -port "*"\n'
    harness = (config.share_dir / "lib" / "verilator" / "verilator.cpp").read_text()
    program = compile_simulator(
        {"public.vlt": public, f"{top}.v": verilog},
        top,
        f"// cocotb {version('cocotb')}\n{harness}",
        options=["--vpi", "--timescale", "1ns/1ns"],
        runtime=["verilated_vpi", "verilated_dpi"],
        link=[f"-Wl,-rpath,{config.libs_dir}", f"-L{config.libs_dir}", "-lcocotbvpi_verilator"],
    )
    return [str(program)]


def _icarus(verilog: str, top: str, folder: Path, waves: bool) -> list[str]:
    from cocotb_tools import config

    program = icarus_program({"design.v": verilog}, folder, top=top, dumped=top if waves else None)
    return ["vvp", "-n", "-m", config.lib_entry("vpi", "icarus"), program]


def icarus_program(
    sources: Mapping[str, str],
    folder: Path,
    *,
    top: str | None = None,
    setup: str = "",
    dumped: str | None = None,
) -> str:
    """Compiles `sources` in `folder`, and returns the name of the program for `vvp`.

    `setup` is Verilog for a second top module. The signals under the instance `dumped` are
    written to waves.vcd.
    """
    require_icarus()
    dump = f'initial begin $dumpfile("waves.vcd"); $dumpvars(0, {dumped}); end' if dumped else ""
    files = {
        "setup.vh": f"`timescale 1ns/1ns\nmodule set__up; {setup} {dump} endmodule\n",
        **sources,
    }
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    options = ["-g2012", *(["-s", top] if top else []), "-s", "set__up", "-o", "design.vvp"]
    done = run_tool(["iverilog", *options, *files], folder)
    if done.returncode:
        raise VerilogError(done.stdout)
    return "design.vvp"
