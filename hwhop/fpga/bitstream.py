"""Runs synthesis, place and route in the cache, and reads what the tools report."""

import json
import logging
import shutil
from dataclasses import dataclass
from pathlib import Path

from hwhop.fpga.area.fabric import Usage
from hwhop.fpga.boards import Board, Clock
from hwhop.fpga.netlist_checks import require_whole_dsps
from hwhop.fpga.plan import CELL_COUNTS, TIMING_REPORT, TOP, Plan, plan_build
from hwhop.fpga.tools import Tool, find_tool
from hwhop.gateware.engine import Contents
from hwhop.spec.design import Design
from hwhop.spec.errors import ToolError
from hwhop.toolchain.cache import cached_folder, digest

log = logging.getLogger("hwhop")

_LOGS = (f"{TOP}.rpt", f"{TOP}.tim", TIMING_REPORT)
_SYNTHESIS_INPUTS = (".v", ".il", ".ys")
_SAFE_SHARE_OF_FMAX = 0.9
"""Fmax moves by several per cent from one placement to the next."""


@dataclass(frozen=True, kw_only=True)
class Build:
    """What the tools made. `files` are worth keeping, and are named within `folder`."""

    design: Design
    board: Board
    clock: Clock
    baud: int
    folder: Path
    files: tuple[str, ...]
    bitstream: str | None = None
    usage: Usage | None = None
    fmax_mhz: float | None = None

    @property
    def meets_timing(self) -> bool:
        return self.fmax_mhz is None or self.fmax_mhz >= self.clock.mhz


def build_bitstream(
    design: Design,
    contents: Contents,
    board: Board,
    clock: Clock,
    baud: int,
    seed: int | None = None,
) -> Build:
    """One build, which may fail timing. The same plan with the same tools is built only once."""
    log.info("building the %s for the %s at %g MHz", design, board.name, clock.mhz)
    plan = plan_build(design, contents, board, clock, baud, seed)
    folder = _executed(plan)
    family = board.family
    files = (*plan.files, *(name for name in _LOGS if (folder / name).exists()))
    bitstream = usage = fmax = None
    if family and plan.commands:
        cells = json.loads((folder / CELL_COUNTS).read_bytes())["design"]["num_cells_by_type"]
        if family.bitstream:
            report = json.loads((folder / TIMING_REPORT).read_bytes())
            cells |= {name: count["used"] for name, count in report["utilization"].items()}
            fmax = round(min(timing["achieved"] for timing in report["fmax"].values()), 2)
            bitstream = f"{TOP}.{family.bitstream}"
            files = (*files, bitstream)
        usage = family.count(cells)
    return Build(
        design=design,
        board=board,
        clock=clock,
        baud=baud,
        folder=folder,
        files=files,
        bitstream=bitstream,
        usage=usage,
        fmax_mhz=fmax,
    )


def build_in_time(
    design: Design,
    contents: Contents,
    board: Board,
    mhz: float | None,
    baud: int | None,
    seed: int | None = None,
) -> Build:
    """A build that meets timing. If `mhz` is None and timing fails, a slower clock is tried."""
    clock = board.clock(mhz)
    if mhz is not None and clock.mhz != mhz:
        log.info("the nearest clock below %g MHz that the PLL makes is %g MHz", mhz, clock.mhz)
    build = build_bitstream(design, contents, board, clock, board.baud(clock, baud), seed)
    if not build.meets_timing and mhz is None and (slower := _safe_clock(build)):
        log.warning(
            "timing fails at %g MHz (Fmax %g MHz); building again with a slower clock",
            clock.mhz,
            build.fmax_mhz,
        )
        build = build_bitstream(design, contents, board, slower, board.baud(slower, baud), seed)
    if not build.meets_timing:
        slower = _safe_clock(build)
        raise ToolError(
            f"timing fails: Fmax is {build.fmax_mhz:g} MHz and the clock {build.clock.mhz:g} MHz; "
            f"{f'pass --clock {slower.mhz:g} or ' if slower else ''}use a smaller design. "
            f"Another --seed may gain a little. The critical path is in {build.folder / TOP}.tim"
        )
    return build


def _safe_clock(build: Build) -> Clock | None:
    """The fastest of the board's clocks that another placement is likely to meet."""
    assert build.fmax_mhz is not None
    most_mhz = _SAFE_SHARE_OF_FMAX * build.fmax_mhz
    slower = [clock for clock in build.board.clocks if clock.mhz <= most_mhz]
    return max(slower, key=lambda clock: clock.hz, default=None)


def _executed(plan: Plan) -> Path:
    """Synthesis is cached by itself, so that placing with another seed does not repeat it."""
    steps = [(find_tool(command[0]), command[1:]) for command in plan.commands]
    sources = {name: text for name, text in plan.files.items() if name.endswith(_SYNTHESIS_INPUTS)}
    synthesised = _built(sources, steps[:1])
    require_whole_dsps(synthesised / f"{TOP}.json")
    return _built(plan.files, steps[1:], after=synthesised)


def _built(
    files: dict[str, str], steps: list[tuple[Tool, list[str]]], after: Path | None = None
) -> Path:
    """A folder with `files`, what the folder `after` holds, and what the steps made of them."""

    def execute(folder: Path) -> None:
        if after:
            shutil.copytree(after, folder, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
        for name, text in files.items():
            (folder / name).write_bytes(text.encode())
        for tool, arguments in steps:
            log.info("running %s", tool.name)
            try:
                tool.run(arguments, folder)
            except ToolError as error:
                raise ToolError(f"{error}\nIts logs are in {folder}") from None

    texts = (part for item in sorted(files.items()) for part in item)
    key = digest(after.name if after else "", *texts, *(tool.identity for tool, _ in steps))
    return cached_folder("builds", key, execute)
