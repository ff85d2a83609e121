"""Tries the tools that hwhop uses, and says how to get those that are missing."""

import importlib.util
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

from hwhop.fpga.tools import find_tool, native_tool
from hwhop.problems.answer import Answer
from hwhop.spec.errors import HwhopError, ToolError, missing_extra
from hwhop.toolchain.cache import cache_root, cached_folder
from hwhop.toolchain.cosim import python_library, require_icarus
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import compiler, find_verilator, run_verilator


@dataclass(frozen=True)
class Finding:
    name: str
    needed_for: str
    required: bool
    ok: bool
    detail: str


def doctor() -> Answer:
    findings = examine()
    lines = []
    for finding in findings:
        absent = "MISSING" if finding.required else "optional"
        mark = "ok" if finding.ok else absent
        lines.append(f"{mark:9}{finding.name:16}{finding.needed_for}: {finding.detail}")
    ok = all(finding.ok or not finding.required for finding in findings)
    values = {"ok": ok, "checks": [asdict(finding) for finding in findings]}
    return Answer(values, "\n".join(lines), ok, failure_status=ToolError.exit_status)


def examine() -> list[Finding]:
    required: dict[str, tuple[str, Callable[[], str]]] = {
        "numba": ("the model", _model),
        "amaranth": ("generate", partial(version, "amaranth")),
        "verilator": ("--backend rtl, verify", _verilator),
        "C++ compiler": ("--backend rtl, verify", _compiler),
        "cache": ("Verilog and builds", _cache),
    }
    optional: dict[str, tuple[str, Callable[[], str]]] = {
        "iverilog": ("--simulator icarus", require_icarus),
        "cocotb": ("--simulator icarus", _cocotb),
        **{
            tool: ("build", partial(_build_tool, tool))
            for tool in ("yosys", "nextpnr-ice40", "nextpnr-ecp5")
        },
        "amaranth_boards": ("build", partial(_extra, "amaranth_boards", "build")),
        "openFPGALoader": ("program", _loader),
        "matplotlib": ("--plot, reproduce", partial(_extra, "matplotlib", "plot")),
        "dimod": ("the sampler", partial(_extra, "dimod", "dimod")),
        "igraph": ("analyze", partial(_extra, "igraph", "symmetry")),
        "distributed": ("--scheduler", partial(_extra, "distributed", "dask")),
    }
    findings = []
    for name, (needed_for, probe) in (required | optional).items():
        try:
            ok, detail = True, probe()
        except (HwhopError, ImportError, OSError) as error:
            ok, detail = False, str(error)
        findings.append(Finding(name, needed_for, name in required, ok, detail))
    return findings


def _model() -> str:
    import numba

    return str(numba.__version__)


def _verilator() -> str:
    done = run_verilator(["--version"], Path())
    if done.returncode:
        raise ToolError(f"it does not start ({done.stdout.strip()}); reinstall it with pip")
    return find_verilator().version


def _compiler() -> str:
    path = compiler()
    with tempfile.TemporaryDirectory(prefix="hwhop-") as folder:
        Path(folder, "trial.cpp").write_text("#include <optional>\nint main() {}\n")
        done = run_tool([path, "-std=c++17", "trial.cpp"], Path(folder))
    if done.returncode:
        raise ToolError(f"{path} cannot build C++17; install g++ 8 or later, or set CXX")
    return path


def _cache() -> str:
    cached_folder("doctor", "trial", lambda folder: None)
    return f"{cache_root()} ({shutil.disk_usage(cache_root()).free / 1e9:.0f} GB free)"


def _cocotb() -> str:
    if importlib.util.find_spec("cocotb") is None:
        raise ToolError("not installed; run: pip install cocotb")
    return f"{version('cocotb')} with {python_library()}"


def _build_tool(name: str) -> str:
    return find_tool(name).identity


def _loader() -> str:
    if tool := native_tool("openFPGALoader"):
        return tool.command[0]
    raise ToolError("not installed; on Debian: apt install openfpgaloader")


def _extra(module: str, extra: str) -> str:
    if importlib.util.find_spec(module) is None:
        raise missing_extra(module, extra)
    return version(module)
