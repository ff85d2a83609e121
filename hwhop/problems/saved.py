"""The `.hwhop` file: a zip of a JSON manifest and `.npy` arrays. Nothing in it is executed."""

import io
import json
import math
import tokenize
import zipfile
import zlib
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.catalogue import stored_problem
from hwhop.formats.atomic import PathArgument, replacing
from hwhop.formats.text import read_bytes
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from hwhop.spec.kinds import kind_named
from hwhop.spec.network import is_sparse

FORMAT_VERSION = 1
MAX_UNPACKED_BYTES = 400 << 20
_MAX_MANIFEST_BYTES = 16 << 20
_MANIFEST = "manifest.json"
_CSR_PARTS = ("data", "indices", "indptr")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, OverflowError, MemoryError),
    *(SyntaxError, tokenize.TokenError),  # NumPy reads headers with Python's own parser.
)
"""What reading a damaged file can raise: in the zip, in its content, and in a .npy header."""


def is_saved_task(path: PathArgument) -> bool:
    """Whether it ends in .hwhop, or is a zip with a manifest."""
    if Path(path).suffix.lower() == ".hwhop":
        return True
    try:
        return Path(path).is_file() and zipfile.Path(path, _MANIFEST).exists()
    except _DAMAGE:
        return False


def save_task(task: Task, path: PathArgument) -> None:
    members: dict[str, bytes] = {}

    def encode(name: str, value: Any) -> Any:
        if is_sparse(value):
            parts = {part: encode(f"{name}.{part}", getattr(value, part)) for part in _CSR_PARTS}
            return {"csr": parts, "shape": value.shape}
        if isinstance(value, np.ndarray):
            content = io.BytesIO()
            np.save(content, value, allow_pickle=False)
            members[f"{name}.npy"] = content.getvalue()
            return {"array": f"{name}.npy"}
        return value

    def section(name: str, holder: Any) -> dict[str, Any]:
        names = [field.name for field in fields(holder) if field.init]
        return {key: encode(f"{name}.{key}", getattr(holder, key)) for key in names}

    job = task.job
    manifest = {
        "version": FORMAT_VERSION,
        "kind": job.network.kind,
        "network": section("network", job.network),
        "settings": section("settings", job.settings),
        "starts": encode("starts", job.starts),
        "first_run": job.first_run,
        "problem_name": task.problem.name,
        "problem": section("problem", task.problem),
        "notes": task.notes,
    }
    # `default` turns NumPy's scalars into Python's.
    text = json.dumps(manifest, indent=1, default=lambda number: number.item())
    members = {_MANIFEST: text.encode(), **members}
    _check_sizes({name: len(content) for name, content in members.items()}, path)
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            # A bare ZipInfo has a fixed date, so equal tasks give equal files.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)


def load_task(path: PathArgument) -> Task:
    content = read_bytes(path, MAX_UNPACKED_BYTES + (1 << 20))
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_sizes({entry.filename: entry.file_size for entry in archive.infolist()}, path)
            return _read_task(archive, path)
    except InputError as error:
        raise (error if error.path else InputError(str(error), path)) from None
    except _DAMAGE as error:
        raise InputError(
            f"this is not a whole .hwhop file ({type(error).__name__}: {error}); "
            "write it again with --save",
            path,
        ) from None


def _check_sizes(sizes: dict[str, int], path: PathArgument) -> None:
    if sum(sizes.values()) > MAX_UNPACKED_BYTES or sizes.get(_MANIFEST, 0) > _MAX_MANIFEST_BYTES:
        raise InputError(
            f"this comes to {math.ceil(sum(sizes.values()) / 2**20):,} MiB unpacked, and the limit "
            f"is {MAX_UNPACKED_BYTES >> 20} MiB ({_MAX_MANIFEST_BYTES >> 20} MiB of it text); "
            "use a smaller or a sparse network",
            path,
        )


def _read_task(archive: zipfile.ZipFile, path: PathArgument) -> Task:
    unread = {entry.filename: entry for entry in archive.infolist()}

    def member(name: str) -> bytes:
        """Each is read once, and only up to its stated size, so the size limit holds."""
        entry = unread.pop(name)
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("unknown compression")
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)

    def array(name: str) -> NDArray[Any]:
        return np.lib.format.read_array(io.BytesIO(member(name)), allow_pickle=False)

    def decode(value: Any) -> Any:
        if isinstance(value, dict) and "csr" in value:
            from scipy.sparse import csr_array

            parts = tuple(array(value["csr"][part]["array"]) for part in _CSR_PARTS)
            matrix = csr_array(parts, shape=tuple(value["shape"]))
            matrix.check_format(full_check=True)
            return matrix
        if isinstance(value, dict):
            return array(value["array"])
        return tuple(map(decode, value)) if isinstance(value, list) else value

    manifest = json.loads(member(_MANIFEST))
    if manifest["version"] != FORMAT_VERSION:
        raise InputError(
            f"this is format version {manifest['version']!r}, and this hwhop reads up to version "
            f"{FORMAT_VERSION}; upgrade hwhop"
        )

    def section(name: str) -> dict[str, Any]:
        return {key: decode(value) for key, value in manifest[name].items()}

    kind = kind_named(manifest["kind"])
    problem = stored_problem(manifest["problem_name"])(**section("problem"))
    network, settings = kind.network(**section("network")), kind.settings(**section("settings"))
    job = Job(network, settings, decode(manifest["starts"]), manifest["first_run"])
    return Task(job, problem, tuple(map(str, manifest["notes"])))
