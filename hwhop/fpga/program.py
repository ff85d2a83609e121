"""Loads a built bitstream onto its board with openFPGALoader, and finds out whether it runs."""

import logging
import re
import time
from pathlib import Path
from typing import Annotated, Any

from hwhop.backends.serial_port import open_board
from hwhop.formats.atomic import PathArgument
from hwhop.fpga.boards import BOARDS
from hwhop.fpga.outputs import read_record
from hwhop.fpga.plan import TOP
from hwhop.fpga.tools import native_tool
from hwhop.problems.answer import Answer
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, LinkError, ToolError
from hwhop.spec.options import Argument, Flag
from hwhop.toolchain.process import run_tool

log = logging.getLogger("hwhop")

# openFPGALoader prints these and still exits with 0: an iCE40's "Wait for CDONE FAIL", a Gowin's
# "CRC check : FAIL", and a Xilinx's "ir: 1 isc_done 0 isc_ena 0 init 1 done 0".
_FAILURE = re.compile(r"\b(FAIL|Fail)\b|^ir: .* done 0\b")
_DOUBTFUL = "CRC check"
"""A Gowin's CRC check can fail although the bitstream runs (openFPGALoader's report 722)."""
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_RETURN_SECONDS = 3
"""For a port to come back, where one bridge serves both the loader and the UART."""
_CHECK_THE_BOARD = "Check that the board is plugged in, and that you may use its USB device"


def program(
    folder: Annotated[PathArgument, Argument("the folder that `hwhop build` wrote", "DIR")],
    *,
    flash: Annotated[
        bool, Flag("write it to the board's flash, so that it survives a power cycle")
    ] = False,
    loader_board: Annotated[
        str | None, Flag("openFPGALoader's name for the board, if hwhop does not know it", "NAME")
    ] = None,
    port: Annotated[
        str | None, Flag("afterwards, check that the design answers on this serial port", "URL")
    ] = None,
) -> Answer:
    record = read_record(folder)
    bitstream = Path(folder, record["bitstream"] or _from_vendor(folder))
    complaints = _load(bitstream, loader_board or _loader_name(record["board"]), flash)
    if failures := [line for line in complaints if _DOUBTFUL not in line]:
        raise ToolError(f"the FPGA did not take {bitstream}: {failures[0]}\n{_CHECK_THE_BOARD}")
    if complaints and port is None:
        raise ToolError(
            f"the FPGA may not have taken {bitstream}: {complaints[0]}. That can be a false "
            "alarm; to find out, run `hwhop verify --port PORT`"
        )
    values = {"bitstream": str(bitstream), "answered": None if port is None else True}
    if port is None:
        return Answer(values, f"loaded {bitstream}; `hwhop verify --port PORT` checks that it runs")
    found = _greet(port, record)
    if complaints:
        log.warning("the CRC check failed, so an older bitstream of this design may be answering")
    return Answer(values, f"loaded {bitstream}, and its {found} answers on {port}")


def _loader_name(board: str) -> str:
    if name := {known.name: known.loader for known in BOARDS}.get(board):
        return name
    raise InputError(
        f"openFPGALoader's name for the board {board!r} is not known; find it with "
        "`openFPGALoader --list-boards` and pass it as --loader-board"
    )


def _load(bitstream: Path, board: str, flash: bool) -> list[str]:
    """Shows the loader's output, and returns the lines of it that tell of a failure."""
    loader = native_tool("openFPGALoader")
    if loader is None:
        raise ToolError(
            "openFPGALoader is not installed; on Debian and Ubuntu: apt install openfpgaloader; "
            "on macOS: brew install openfpgaloader"
        )
    log.info("loading %s with openFPGALoader", bitstream)
    arguments = [f"--board={board}", *(["--write-flash"] if flash else [])]
    done = run_tool([*loader.command, *arguments, str(bitstream.absolute())], bitstream.parent)
    lines = _tidied(done.stdout)
    for line in lines:
        log.info("  %s", line)
    if done.returncode:
        last = lines[-1] if lines else "it printed nothing"
        raise ToolError(
            f"openFPGALoader failed (status {done.returncode}): {last}\n{_CHECK_THE_BOARD}"
        )
    # The bitstream's own path is no message, whatever words are in it.
    path = str(bitstream.absolute())
    return [line for line in lines if _FAILURE.search(line.replace(path, ""))]


def _tidied(output: str) -> list[str]:
    """Without colours, and with only the last state of each progress bar."""
    lines = [line.strip() for line in _COLOUR.sub("", output).splitlines() if line.strip()]
    titles = [line.partition("[")[0] if line.endswith("%") else None for line in lines]
    return [
        line
        for line, title, following in zip(lines, titles, [*titles[1:], None], strict=False)
        if title is None or title != following
    ]


def _greet(port: str, record: dict[str, Any]) -> Design:
    """Connects to the board, and returns its design, which must be the one that was built."""
    deadline = time.monotonic() + _RETURN_SECONDS
    while port.startswith("/dev/") and not Path(port).exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    try:
        with open_board(port, record.get("baud")) as driver:
            found = driver.design
    except LinkError as error:
        raise LinkError(
            f"the loader has finished, but the design does not answer: {error}"
        ) from None
    built = record.get("design")
    # A build by an earlier release has no record of sizes that were added since.
    if not isinstance(built, dict) or not built.items() <= found.described().items():
        raise LinkError(
            f"the loader has finished, but the board on {port} holds another design, a {found}; "
            "check that the port is that of the board which was loaded"
        )
    return found


def _from_vendor(folder: PathArgument) -> str:
    """The bitstream that the user has had a vendor's tool make from the project."""
    made, project = Path(folder, f"{TOP}.bit"), Path(folder, f"build_{TOP}.sh")
    if not (made.is_file() and project.is_file()) or made.stat().st_mtime < project.stat().st_mtime:
        raise InputError(
            f"this project is not yet placed and routed; run `sh {project.name}` in it",
            folder,
        )
    return made.name
