"""The files and the commands that build a board's top level."""

import json
from dataclasses import dataclass
from typing import Any

from amaranth.hdl import DriverConflict

from hwhop.fpga.boards import Board, Clock
from hwhop.fpga.families import ECP5, GOWIN, ICE40, SERIES7
from hwhop.fpga.fit import estimate, memories_in_spram
from hwhop.gateware import single_port
from hwhop.gateware.board.shell import Shell
from hwhop.gateware.board.top import Top
from hwhop.gateware.engine import Contents
from hwhop.spec.design import Design
from hwhop.spec.errors import ToolError
from hwhop.toolchain.verilog import CORE_MODULE, ICE40_RAM_FIX, core_verilog

TOP = "hwhop_top"
CELL_COUNTS = f"{TOP}.cells.json"
TIMING_REPORT = f"{TOP}.report.json"

_COUNT_CELLS = f"tee -q -o {CELL_COUNTS} stat -json"
_STATIC_PLACER_LUTS = 8000
"""On large ECP5 designs, nextpnr's default placer takes hours where this one takes minutes."""

# Yosys makes a cell of each initial word. Merging them early saves minutes on large memories.
_MANY_BYTES = 300_000
_COLLECT_MEMORIES = f"hierarchy -top {TOP}; proc; memory_collect"

# Yosys puts a memory in SPRAM only if it is `huge` and has no contents, not even zeros.
_ICE40_SPRAM = (
    'setparam -set INIT 1\'bx {memory}; setattr -set ram_style "huge" {memory}; '
    "memory_libmap -lib +/ice40/spram.txt {memory}; "
)

# Amaranth 0.5 calls nextpnr-gowin, whose successor takes other arguments.
_HIMBAECHEL = """
    {{invoke_tool("nextpnr-himbaechel")}} --quiet {{get_override("nextpnr_opts")|options}}
        --log {{name}}.tim --device {{platform.part}} --vopt family={{platform._chipdb_device}}
        --vopt cst={{name}}.cst --json {{name}}.syn.json --write {{name}}.pnr.json
"""


@dataclass(frozen=True)
class Plan:
    """`commands` each start with a tool's name. There are none if only a vendor's tool serves."""

    files: dict[str, str]
    commands: list[list[str]]


def plan_build(
    design: Design,
    contents: Contents,
    board: Board,
    clock: Clock,
    baud: int,
    seed: int | None = None,
) -> Plan:
    """`seed` is the placer's; without one, it uses its own."""
    shell = Shell(CORE_MODULE, clock_hz=clock.hz, baud=baud)
    top = Top(shell, pll=clock.pll, reset=board.reset, pulled_up=board.pulled_up)
    platform, family = board.platform(), board.family
    if family is GOWIN:
        platform = _with_himbaechel(platform)
    platform.add_file(f"{CORE_MODULE}.v", core_verilog(design, contents))
    if family is None or family.bitstream is None:
        files = _prepared(platform, top)
        if family is not SERIES7:
            return Plan(files, [])
        files[f"{TOP}.ys"] = (
            f"read_verilog {CORE_MODULE}.v {TOP}.v\n"
            f"synth_xilinx {family.synthesis} -top {TOP}\n"
            f"check -assert\n{_COUNT_CELLS}\n"
        )
        return Plan(files, [["yosys", "-q", "-l", f"{TOP}.rpt", f"{TOP}.ys"]])

    # Timing is judged from the report, which a failure would leave unwritten.
    placing = f"--freq {clock.mhz} --timing-allow-fail --report {TIMING_REPORT}"
    if family is ECP5 and estimate(design, board).luts > _STATIC_PLACER_LUTS:
        placing += " --placer static"
    if seed is not None:
        placing += f" --seed {seed}"
    files = _prepared(
        platform,
        top,
        script_after_synth=_COUNT_CELLS,
        nextpnr_opts=placing,
        **_synthesis_overrides(design, board, platform),
    )
    return Plan(files, json.loads(files[f"build_{TOP}.json"])["commands"])


def _synthesis_overrides(design: Design, board: Board, platform: Any) -> dict[str, str]:
    family = board.family
    assert family is not None
    if family is ICE40:
        options = "-dsp" if board.capacity and board.capacity.dsps else ""
        first_half = f"synth_ice40 {options} -top {TOP} -run :map_ram"
        sprams = "".join(
            _ICE40_SPRAM.format(memory=f"a:{single_port.ATTRIBUTE}={name}")
            for name in memories_in_spram(design, board)
        )
        return {
            "script_after_read": f"{first_half}; {sprams}{ICE40_RAM_FIX}",
            "synth_opts": f"{options} -run map_ram:",
        }
    is_gw2a = family is GOWIN and platform.family.startswith("GW2A")
    overrides = {"synth_opts": family.synthesis + (" -family gw2a" if is_gw2a else "")}
    copies = design.memory_copies()
    if sum(copies.get(r.name, 1) * r.size for r in design.memories()) > _MANY_BYTES:
        overrides["script_after_read"] = _COLLECT_MEMORIES
    return overrides


def _prepared(platform: Any, top: Top, **overrides: str) -> dict[str, str]:
    try:
        files = dict(platform.prepare(top, TOP, emit_src=False, **overrides).files)
    except (TypeError, DriverConflict) as error:
        raise ToolError(
            f"amaranth-boards cannot prepare a build for {type(platform).__name__} ({error}); "
            "put the core into a top level of your own with `hwhop generate`"
        ) from None
    files.pop(f"{TOP}.debug.v", None)
    return files


def _with_himbaechel(platform: Any) -> Any:
    """A like platform, of a subclass that places and routes with nextpnr-himbaechel."""
    synthesise, _, pack = platform.command_templates
    members = {
        "command_templates": [synthesise, _HIMBAECHEL, pack],
        "required_tools": ["yosys", "nextpnr-himbaechel", "gowin_pack"],
    }
    return type(type(platform).__name__, (type(platform),), members)()
