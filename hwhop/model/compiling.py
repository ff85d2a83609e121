"""How kernels are compiled and cached."""

import types
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core.registry import cpu_target
from numba.extending import register_jitable

import hwhop.spec

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# Kernels work on arrays that the caller owns, so Numba need not count references to them.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(part: FunctionT) -> FunctionT:
    """Make `part` callable from kernels. Unlike `njit`, this compiles once for all constants."""
    return cast(FunctionT, register_jitable(forceinline=True, **_OPTIONS)(part))


@cache
def compiled(kernel: Any, *variant: object) -> Callable[..., Any]:
    """`kernel` as machine code that is kept on disk. `variant` names its argument types.

    Numba names a cache file after the function, and watches that function's source file alone.
    A name for each variant keeps two processes from writing different code to one file, and a
    checksum in the name notices edits to the code that the kernel inlines.
    """
    shared = Path(__file__).parent
    sources = {
        *Path(kernel.__code__.co_filename).parent.glob("*.py"),
        *(shared / name for name in ("compiling.py", "noise.py", "vectors.py")),
        *Path(hwhop.spec.__file__).parent.glob("**/noise.py"),
    }
    checksum = zlib.crc32(b"".join(source.read_bytes() for source in sorted(sources)))
    renamed = types.FunctionType(kernel.__code__, kernel.__globals__)
    renamed.__qualname__ = "_".join([kernel.__name__, *map(str, variant), f"{checksum:08x}"])
    dispatcher: Callable[..., Any] = njit(nogil=True, cache=True, **_OPTIONS)(renamed)
    return dispatcher


@cache
def has_feature(name: str) -> bool:
    """Whether kernels may use these instructions, such as "avx2". NUMBA_CPU_FEATURES decides."""
    _, _, features = cpu_target.target_context.codegen().magic_tuple()
    signs = {feature[1:]: feature[:1] for feature in features.split(",")}
    return signs.get(name) == "+"
