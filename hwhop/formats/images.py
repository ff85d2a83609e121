"""Images as ink: 0 is white or transparent paper, and 1 is black."""

import io
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.formats.atomic import PathArgument, replacing
from hwhop.formats.text import decode, read_bytes
from hwhop.spec.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PIXELS = 1 << 25

_FORMATS = {
    **dict.fromkeys((".pbm", ".pgm", ".ppm", ".pnm"), "PPM"),
    **dict.fromkeys((".jpg", ".jpeg"), "JPEG"),
    **dict.fromkeys((".tif", ".tiff"), "TIFF"),
    ".png": "PNG",
    ".bmp": "BMP",
    ".gif": "GIF",
    ".webp": "WEBP",
}
IMAGE_ENDINGS = tuple(_FORMATS)
_SIGNATURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")
_PLAIN_NETPBM, _RAW_NETPBM = (b"P1", b"P2", b"P3"), (b"P4", b"P5", b"P6")


def is_image(content: bytes, path: PathArgument) -> bool:
    """By its first bytes, or else by its name."""
    ending = Path(path).suffix.lower()
    # In a table or a drawing, P1 may be the name of a pattern.
    netpbm = re.match(rb"P[1-6]\s+(#.*\s+)?[1-9]\d*\s+[1-9]", content[:999]) and ending != ".txt"
    return bool(netpbm) or content.startswith(_SIGNATURES) or ending in _FORMATS


def read_ink(path: PathArgument, max_pixels: int = MAX_PIXELS) -> NDArray[np.float32]:
    """Rows of ink levels from 0 to 1, whatever the file's depth, palette and transparency."""
    return parse_ink(read_bytes(path), path, max_pixels)


def parse_ink(
    content: bytes, path: PathArgument, max_pixels: int = MAX_PIXELS
) -> NDArray[np.float32]:
    from PIL import Image, ImageOps

    # Plain Netpbm is text, and editors save it as they save any text.
    if content[:64].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip().startswith(_PLAIN_NETPBM):
        content = _checked_netpbm(decode(content, path), path)
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=sorted(set(_FORMATS.values())))
            if image.width * image.height > max_pixels:
                raise Image.DecompressionBombError
            # A camera's JPEG may hold a preview too, which is no picture of its own.
            several = getattr(image, "is_animated", False) and image.format != "MPO"
            ink = _ink(ImageOps.exif_transpose(image))
    except Image.DecompressionBombError:
        raise InputError(
            f"this image has more than the limit of {max_pixels:,} pixels; scale it down", path
        ) from None
    except Image.UnidentifiedImageError:
        raise InputError("this is not an image; use PNG, PBM, PGM, BMP or JPEG", path) from None
    except Exception as error:  # Pillow's decoders raise errors of many classes.
        raise InputError(f"this image is broken ({error}); save it again", path) from None
    if several or (content[:2] in _RAW_NETPBM and _repeats_header(content)):
        raise InputError("this holds more than one image; save each in a file of its own", path)
    return ink


def image_ink(image: "Image", max_pixels: int = MAX_PIXELS) -> NDArray[np.float32]:
    """What `read_ink` gives for the file of this Pillow image; of an animation, its frame."""
    from PIL import ImageOps

    if not 0 < image.width * image.height <= max_pixels:
        raise InputError(f"an image may have 1 to {max_pixels:,} pixels, not {image.size}")
    try:
        return _ink(ImageOps.exif_transpose(image))
    except Exception as error:  # Pillow decodes only now, and its errors are of many classes.
        raise InputError(f"this image cannot be read ({error}); open it again") from None


def _repeats_header(content: bytes) -> bool:
    """Raw Netpbm images may follow one another, and Pillow reads only the first."""
    header = re.match(rb"P\d\s+\d+\s+\d+\s", content)
    return header is not None and header[0] in content[1:]


def _checked_netpbm(text: str, path: PathArgument) -> bytes:
    """Pillow would pass over pixels beyond those that the header announces."""
    words = " ".join(line.partition("#")[0] for line in text.split("\n")).split(maxsplit=3)
    if len(words) == 4 and all(word.isdecimal() and len(word) < 10 for word in words[1:3]):
        kind, width, height, body = words
        held = len("".join(body.split())) if kind == "P1" else len(body.split()) - 1
        if held != int(width) * int(height) * (3 if kind == "P3" else 1):
            raise InputError(
                f"its header gives {width} × {height} pixels, but {held:,} values follow; "
                "make them agree",
                path,
            )
    return " ".join(words).encode() + b"\n"


def _ink(image: "Image") -> NDArray[np.float32]:
    if image.mode.startswith(("I", "F")):
        levels = np.asarray(image)
        white = 1 if image.mode == "F" else 65535
        ink = 1 - np.clip(np.nan_to_num(levels.astype(np.float32)) / white, 0, 1)
        return np.where(levels == image.info.get("transparency", -1), np.float32(0), ink)
    if not image.has_transparency_data:
        return (255 - np.asarray(image.convert("L"))) / np.float32(255)
    grey, alpha = (np.asarray(band) for band in image.convert("RGBA").convert("LA").split())
    if not alpha.all() and grey[alpha > 0].min(initial=255) > 127:
        grey = 255 - grey  # Only light strokes on nothing: the strokes are the ink.
    return (255 - grey) / np.float32(255) * (alpha / np.float32(255))


def check_image_name(path: PathArgument) -> str:
    """The file's format. Called before long work, so that the work is not lost to a typo."""
    if (ending := Path(path).suffix.lower()) not in _FORMATS:
        raise InputError(f"an image's name must end in one of {', '.join(_FORMATS)}", path)
    return _FORMATS[ending]


def write_ink(path: PathArgument, ink: ArrayLike) -> None:
    """Write rows of ink levels as 8-bit grey or, in a .pbm file, as ink from a half upward."""
    from PIL import Image

    file_format = check_image_name(path)
    levels = np.clip(np.asarray(ink, np.float32), 0, 1)
    bilevel = Path(path).suffix.lower() == ".pbm"
    pixels = levels < 0.5 if bilevel else np.rint(255 - 255 * levels).astype(np.uint8)
    with replacing(path) as file:
        Image.fromarray(pixels).save(file, file_format)
