"""The one way in which files are read and text is decoded."""

import codecs
import gzip
import io
import logging
import math
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from hwhop.formats.atomic import PathArgument
from hwhop.spec.errors import InputError

log = logging.getLogger("hwhop")

MAX_BYTES = 128 << 20
MAX_LINES = 1 << 23

# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# What word processors, spreadsheets and web pages put in the place of plain characters.
_PLAIN = {
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
    **dict.fromkeys("\u00a0\u2009\u202f", " "),
    **dict.fromkeys("\u200b\u200e\u200f\ufeff", ""),
    "\u2212": "-",
}
_LINE = re.compile("^.*$", re.MULTILINE)


class Line(NamedTuple):
    """A line of a file, numbered from 1, that reports its own faults."""

    path: PathArgument
    number: int
    text: str

    def error(self, message: str) -> InputError:
        return InputError(message, self.path, self.number)

    def cited(self) -> str:
        """Its file, number and text, to begin a note or a warning."""
        return f"{self.path}, line {self.number}: {quoted(self.text)}"

    def real(self, word: str, what: str = "a value") -> float:
        """A finite number, such as 1.5, 2e-3 or, with a decimal comma, 1,5."""
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", word):
            raise self.error(
                f"{word} could be {word.replace(',', '')} or {word.replace(',', '.')}; "
                "write it in one of those ways"
            )
        try:
            value = float(word.replace(",", "."))
        except ValueError:
            raise self.error(f"{what} must be a number, not {quoted(word)}") from None
        if not math.isfinite(value):
            raise self.error(f"{what} must be a finite number, not {quoted(word)}")
        return value

    def integer(
        self, word: str, what: str = "a value", low: int = -(2**63), high: int = 2**63 - 1
    ) -> int:
        """A whole number from `low` to `high`. 3.0 counts as one, but 3.000 might be 3000."""
        digits = re.fullmatch(r"([-+]?\d{1,30})(?:[.,](?!000$)0*)?", word)
        if not digits:
            raise self.error(f"{what} must be a whole number, not {quoted(word)}")
        if not low <= (value := int(digits[1])) <= high:
            raise self.error(f"{what} must be from {low:,} to {high:,}, not {value:,}")
        return value


def quoted(text: str) -> str:
    """A user's text, made short and harmless for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def read_bytes(path: PathArgument, limit: int = MAX_BYTES) -> bytes:
    """The content of a file or pipe, unpacked if it is gzipped; at most `limit` bytes."""
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError("there is no such file; check its name and folder", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it", path) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read it ({cause}); check its permissions", path) from None
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"this gzip file is broken ({error}); fetch it again", path) from None
    if too_large or len(content) > limit:
        raise InputError(
            f"this holds more than the limit of {limit / 2**20:g} MiB; use a smaller file", path
        )
    return content


def read_text(path: PathArgument, limit: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def decode(content: bytes, path: PathArgument) -> str:
    """Text in any usual encoding, with "\\n" between lines. An empty file is refused."""
    if content.startswith(_SPREADSHEETS):
        raise InputError("this is a spreadsheet or a zip archive; save it as CSV or text", path)
    text = _characters(content, path).replace("\r\r\n", "\n").replace("\r\n", "\n")
    text = text.replace("\r", "\n").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file; save it as plain text in UTF-8", path)
    if not text.isascii():
        for fancy, plain in _PLAIN.items():
            text = text.replace(fancy, plain)
        text = unicodedata.normalize("NFC", text)
    if not text or text.isspace():
        raise InputError("this file is empty; check that it was saved", path)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"this has more than {MAX_LINES:,} lines; use a smaller file", path)
    return text


def split_lines(text: str, path: PathArgument, comments: tuple[str, ...] = ()) -> Iterator[Line]:
    """Stripped lines, without blank ones and those that start with one of `comments`."""
    for number, match in enumerate(_LINE.finditer(text), 1):
        if (stripped := match[0].strip()) and not stripped.startswith(comments):
            yield Line(path, number, stripped)


def _characters(content: bytes, path: PathArgument) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(content[:4096])
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"byte {error.start} is not valid {encoding}; save the file again as UTF-8", path
            ) from None
    # A file does not name its code page. Numbers read the same in all of them; names may not.
    if chosen := os.environ.get("HWHOP_ENCODING"):
        try:
            return content.decode(chosen)
        except (LookupError, UnicodeError) as error:
            raise InputError(f"{error}; correct HWHOP_ENCODING", path) from None
    if b"\0" not in content:
        log.warning(
            f"{path} is not UTF-8 and was read as Windows-1252; if names look wrong, "
            "set HWHOP_ENCODING to its code page, such as cp1250 or mac-roman"
        )
    return content.decode("cp1252", "replace")


def _unmarked_utf16(start: bytes) -> str | None:
    """In mostly Latin text, every other byte of UTF-16 is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
