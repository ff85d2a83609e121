"""A build's folder: the bitstream, the project, and the record that `hwhop program` reads."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hwhop.formats.atomic import PathArgument, write_file
from hwhop.formats.text import read_bytes, read_text
from hwhop.fpga.area.fabric import RESOURCE_NAMES
from hwhop.fpga.bitstream import Build
from hwhop.fpga.tools import find_tool, pypi_command
from hwhop.spec.errors import InputError, ToolError

RECORD = "hwhop_build.json"

_MAX_RECORD_BYTES = 1 << 16
_MAX_BITSTREAM_BYTES = 1 << 28


def check_folder(folder: PathArgument) -> None:
    """Called before a build, so that minutes of work are not lost to a typo."""
    path = Path(folder).absolute()
    nearest = next(place for place in (path, *path.parents) if place.exists())
    if not nearest.is_dir():
        raise InputError("a file is in the way; name a folder for the output", folder)


def save_build(build: Build, folder: PathArgument) -> dict[str, Any]:
    """Copies the build's files to `folder`, and returns its record.

    The record is written last, so its hash of the bitstream shows up an interrupted copy.
    """
    bitstream = build.bitstream and (build.folder / build.bitstream).read_bytes()
    record = {
        "bitstream": build.bitstream,
        **(asdict(build.usage) if build.usage else dict.fromkeys(RESOURCE_NAMES)),
        "fmax_mhz": build.fmax_mhz,
        "clock_mhz": build.clock.mhz,
        "baud": build.baud,
        "board": build.board.name,
        "placed": build.bitstream is not None,
        "design": build.design.described(),
        "sha256": hashlib.sha256(bitstream).hexdigest() if bitstream else None,
    }
    for name in build.files:
        content = (build.folder / name).read_bytes()
        write_file(Path(folder, name), _runnable(content) if name.endswith(".sh") else content)
    write_file(Path(folder, RECORD), json.dumps(record, indent=2) + "\n")
    return record


def _runnable(script: bytes) -> str:
    """Amaranth's script names native tools. Where the build used PyPI's, so should the script."""

    def default(found: re.Match[str]) -> str:
        variable, name = found.groups()
        with suppress(ToolError):
            if find_tool(name).webassembly:
                return f': "${{{variable}:=$(command -v {pypi_command(name)} || echo {name})}}"'
        return found[0]

    return re.sub(r"(?m)^: \$\{(\w+):=([\w-]+)\}$", default, script.decode())


def read_record(folder: PathArgument) -> dict[str, Any]:
    """The record in `folder`, once its bitstream is seen to be the one that was built.

    Only two keys are checked: `board` is text, and `bitstream` is None or a file's name.
    """
    path = Path(folder, RECORD)
    if not path.is_file():
        raise InputError("there is no build here; name the folder of `hwhop build -o`", folder)
    text = read_text(path, _MAX_RECORD_BYTES)
    try:
        record: dict[str, Any] = json.loads(text)
        name = record["bitstream"]
        sound = isinstance(record["board"], str) and (name is None or Path(name).name == name)
    except (ValueError, KeyError, TypeError, RecursionError):
        sound = False
    if not sound or not (name is None or name.isprintable()):
        raise InputError("this is not the record of a build; run `hwhop build` again", path)
    if name is not None:
        held = read_bytes(Path(folder, name), _MAX_BITSTREAM_BYTES)
        if hashlib.sha256(held).hexdigest() != record.get("sha256"):
            raise InputError(
                "this is not the bitstream that was built; run `hwhop build` again",
                Path(folder, name),
            )
    return record
