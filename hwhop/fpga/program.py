"""Loads a built bitstream onto its board with openFPGALoader."""

import logging
from pathlib import Path
from typing import Annotated

from hwhop.formats.atomic import PathArgument
from hwhop.fpga.boards import BOARDS
from hwhop.fpga.outputs import read_record
from hwhop.fpga.plan import TOP
from hwhop.fpga.tools import native_tool
from hwhop.problems.answer import Answer
from hwhop.spec.errors import InputError, ToolError
from hwhop.spec.options import Argument, Flag

log = logging.getLogger("hwhop")


def program(
    folder: Annotated[PathArgument, Argument("the folder that `hwhop build` wrote", "DIR")],
    *,
    flash: Annotated[bool, Flag("keep it when the power is off")] = False,
    loader_board: Annotated[
        str | None, Flag("openFPGALoader's name for a board not listed", "NAME")
    ] = None,
) -> Answer:
    record = read_record(folder)
    bitstream = Path(folder, record["bitstream"] or _from_vendor(folder))
    loader_board = loader_board or {board.name: board.loader for board in BOARDS}.get(
        record["board"]
    )
    if loader_board is None:
        raise InputError(
            f"openFPGALoader's name for the board {record['board']!r} is not known; find it with "
            "`openFPGALoader --list-boards` and pass it as --loader-board"
        )
    loader = native_tool("openFPGALoader")
    if loader is None:
        raise ToolError(
            "openFPGALoader is not installed; on Debian and Ubuntu: apt install openfpgaloader; "
            "on macOS: brew install openfpgaloader"
        )
    log.info("loading %s with openFPGALoader", bitstream)
    arguments = [f"--board={loader_board}", *(["--write-flash"] if flash else [])]
    try:
        loader.run([*arguments, str(bitstream.absolute())], Path(folder))
    except ToolError as error:
        raise ToolError(
            f"{error}\nCheck that the board is plugged in, and that you may use its USB device"
        ) from None
    return Answer({"bitstream": str(bitstream)}, f"loaded {bitstream}")


def _from_vendor(folder: PathArgument) -> str:
    """The bitstream that the user has had a vendor's tool make from the project."""
    made, project = Path(folder, f"{TOP}.bit"), Path(folder, f"build_{TOP}.sh")
    if not (made.is_file() and project.is_file()) or made.stat().st_mtime < project.stat().st_mtime:
        raise InputError(f"this project is not yet placed; run `sh {project.name}` in it", folder)
    return made.name
