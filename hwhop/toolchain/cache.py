"""The cache of generated Verilog, simulators and builds, which commands may share at once."""

import hashlib
import os
import shutil
from collections.abc import Callable
from pathlib import Path

import filelock
import platformdirs

from hwhop.spec.errors import ToolError


def cache_root() -> Path:
    return Path(os.environ.get("HWHOP_CACHE") or platformdirs.user_cache_dir("hwhop")).absolute()


def digest(*parts: str | bytes) -> str:
    """A key for these parts. Each is hashed with its length, so their boundaries count too."""
    hashed = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        hashed.update(len(data).to_bytes(8) + data)
    return hashed.hexdigest()[:24]


def cached_folder(category: str, key: str, fill: Callable[[Path], None]) -> Path:
    """The folder for `key`, made by `fill` if no command has yet completed it."""
    folder = cache_root() / category / key
    complete = folder / ".complete"
    if complete.exists():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(folder.with_suffix(".lock"))
        lock.acquire()
    except OSError as error:
        raise ToolError(
            f"cannot write the cache at {cache_root()} ({error.strerror}); "
            "set HWHOP_CACHE to a folder that you can write"
        ) from None
    try:
        if not complete.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder)
            complete.touch()
    finally:
        lock.release()
    return folder
