"""NumPy's .npy files, read without trusting them."""

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument
from hwhop.formats.cells import MAX_CELLS
from hwhop.spec.errors import InputError

NPY_MAGIC = b"\x93NUMPY"


def parse_npy(
    content: bytes, path: PathArgument, *, nan: bool = False, inf: bool = False
) -> NDArray[Any]:
    """An array of real numbers, which are finite unless `nan` or `inf` allows otherwise.

    Nothing is unpickled, and the header's shape is checked against the file's size before use.
    """
    file, npy = io.BytesIO(content), np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(file) == (1, 0)
            header = npy.read_array_header_1_0(file) if old else npy.read_array_header_2_0(file)
    except Exception:  # NumPy lets the errors of Python's own parser through.
        raise InputError("this is not a valid .npy file; write it with numpy.save", path) from None
    shape, fortran_order, dtype = header
    if dtype.kind not in "biuf":
        raise InputError(f"this holds {dtype} values; save an array of real numbers", path)
    held = (len(content) - file.tell()) / dtype.itemsize
    if math.prod(shape) != held or min(shape, default=1) < 1 or len(shape) > 8:
        raise InputError(
            f"its header gives shape {shape}, and it holds {held:g} values; save it again", path
        )
    if held > MAX_CELLS:
        raise InputError(f"this has more than {MAX_CELLS:,} values; use a smaller array", path)
    values = np.frombuffer(content, dtype, offset=file.tell())
    values = values.reshape(shape, order="F" if fortran_order else "C")
    refused = (np.isnan(values) & (not nan)) | (np.isinf(values) & (not inf))
    if refused.any():
        place = np.argwhere(refused)[0].tolist()
        raise InputError(f"element {place} is NaN or infinite; replace it with a number", path)
    return values.astype(dtype.newbyteorder("="), order="C")
