"""`hwhop.build`."""

import logging
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Unpack

from hwhop.designs.choice import DesignArgument, choose
from hwhop.designs.interfaces import SizesAndPorts, split_options
from hwhop.formats.atomic import PathArgument
from hwhop.fpga import fit
from hwhop.fpga.area.fabric import Usage
from hwhop.fpga.bitstream import Build, build_in_time
from hwhop.fpga.boards import BOARDS, Board, board_named
from hwhop.fpga.families import ICE40
from hwhop.fpga.outputs import check_folder, save_build
from hwhop.fpga.plan import TOP
from hwhop.problems.answer import Answer
from hwhop.problems.options import OUTPUT
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.interface import LINK
from hwhop.spec.options import Flag, public
from hwhop.toolchain.verilog import preload_of

_BOARD_NAMES = ", ".join(board.name for board in BOARDS)

log = logging.getLogger("hwhop")


class BuildAnswer(Answer):
    """An estimate has only the board, the design and the counts of cells."""

    board: str
    design: dict[str, Any]
    luts: int
    flip_flops: int
    block_rams: int
    dsps: int
    sprams: int
    bitstream: str | None
    placed: bool
    sha256: str | None
    fmax_mhz: float | None
    clock_mhz: float
    baud: int
    estimate: dict[str, int] | None


@public
def build(
    source: DesignArgument = None,
    folder: Annotated[
        PathArgument | None, Flag("the folder for the bitstream", "DIR", names=OUTPUT)
    ] = None,
    *,
    board: Annotated[
        str | None,
        Flag(f"the board: {_BOARD_NAMES}, or a class name from amaranth-boards"),
    ] = None,
    clock: Annotated[
        float | None,
        Flag("the clock frequency in MHz (default: the board's, lowered if timing fails)", "MHZ"),
    ] = None,
    baud: Annotated[
        int | None, Flag("the baud rate (default: the fastest that works)", "N")
    ] = None,
    seed: Annotated[
        int | None, Flag("the seed for place and route, which changes Fmax a little", "N")
    ] = None,
    estimate: Annotated[
        bool, Flag("only estimate the resources used, which takes seconds")
    ] = False,
    **options: Unpack[SizesAndPorts],
) -> BuildAnswer:
    """Build a bitstream into `folder`, or only `estimate` its size.

    A saved network is preloaded. Unless `lanes` is given, the most that fit are used.
    """
    sizes, interface = split_options(options)
    if interface.name == "link" and interface != LINK:
        raise InputError(
            "a bitstream has a UART and no bus; leave out --bus, or put the core and its wrapper "
            "from `hwhop generate` into a design of your own"
        )
    if interface != LINK and not estimate:
        raise InputError(
            "a bitstream always has the link interface; add --estimate, or put the core from "
            "`hwhop generate` into a design of your own"
        )
    chosen = choose(source, **sizes)
    defaults = chosen.build
    if (name := board or defaults.get("board")) is None:
        raise InputError(f"name a board with --board: {_BOARD_NAMES}")
    target = board_named(name)
    # A design file's clock and baud rate are those of its own board.
    if "board" not in defaults or board_named(defaults["board"]) == target:
        clock = defaults.get("clock") if clock is None else clock
        baud = defaults.get("baud") if baud is None else baud
    target.baud(target.clock(clock), baud)  # Refuse a bad clock or baud rate before any work.
    if seed is not None:
        require_range("the placer's seed", seed, 1, 2**31 - 1)
    if folder is not None:
        check_folder(folder)
    elif not estimate:
        raise InputError("name a folder for the output with -o DIR")

    if interface != LINK:
        preload = preload_of(chosen.design, chosen.job, interface)
        usage = fit.estimate_alone(chosen.design, target, interface, preload)
        return _estimate(chosen.design, target, usage)
    design = fit.fitted(chosen.design, target, choose_lanes=not chosen.lanes_given)
    if estimate or folder is None:
        return _estimate(design, target, fit.estimate(design, target))
    expected = fit.estimate(design, target) if target.family else None
    if expected:
        log.info("the estimate is %s", expected)
    contents = {} if chosen.job is None else design.encode_job(chosen.job)
    if contents and fit.memories_in_spram(design, target):
        log.warning("SPRAM starts empty, so the network is not preloaded; the host will load it")
        contents = {}
    built = build_in_time(design, contents, target, clock, baud, seed)
    if expected and built.usage and built.usage.dsps < expected.dsps and target.family is ICE40:
        log.warning(
            "synthesis used %d DSP blocks where %d were expected, and Yosys has been seen to lose "
            "a multiplier on the iCE40: run `hwhop verify --port` before trusting this bitstream",
            built.usage.dsps,
            expected.dsps,
        )
    values = save_build(built, folder) | {"estimate": asdict(expected) if expected else None}
    if built.bitstream:
        values["bitstream"] = str(Path(folder, built.bitstream))
    return BuildAnswer(values, _summary(built, folder))


def _estimate(design: Design, board: Board, usage: Usage) -> BuildAnswer:
    values = {**asdict(usage), "board": board.name, "design": design.described()}
    lines = [f"{design} on the {board.name}, estimated", *_usage_lines(usage, board)]
    return BuildAnswer(values, "\n".join(lines))


def _summary(built: Build, folder: PathArgument) -> str:
    lines = [f"{built.design} on the {built.board.name}"]
    if built.usage:
        lines += _usage_lines(built.usage, built.board)
    fmax = f" (Fmax {built.fmax_mhz:g} MHz)" if built.fmax_mhz else ""
    lines.append(f"  {'clock':<11} {built.clock.mhz:g} MHz{fmax}, {built.baud:,} baud")
    if built.bitstream:
        lines.append(f"wrote {Path(folder, built.bitstream)}")
    else:
        checked = "Yosys checked the netlist, but it" if built.usage else "It"
        lines.append(
            f"{checked} was not placed: that needs {built.board.platform().toolchain}. "
            f"To do so, run `sh build_{TOP}.sh` in {folder}"
        )
    return "\n".join(lines)


def _usage_lines(usage: Usage, board: Board) -> list[str]:
    return [
        f"  {label:<11} {getattr(usage, name):,}"
        + (f" of {getattr(board.capacity, name):,}" if board.capacity else "")
        for name, label in usage.labels().items()
    ]
