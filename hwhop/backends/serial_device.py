"""Opening a serial port and setting its rate, on systems where pyserial alone is not enough."""

import errno
import os
import struct
import sys
from contextlib import suppress
from pathlib import Path

import serial

from hwhop.spec.errors import InputError, LinkError

if sys.platform == "win32":
    _TERMINAL_ERRORS: tuple[type[Exception], ...] = ()
else:
    import fcntl
    import termios

    _TERMINAL_ERRORS = (termios.error,)  # It is not an OSError.

_POLL_SECONDS = 0.02
_WRITE_SECONDS = 2
_ORDINARY_BAUD = 38_400
_RATE_TOLERANCE = 0.03
_TERMIOS2 = struct.Struct("4I20s2I")  # the flags, the control characters, the two rates


class RateError(LinkError):
    """The port cannot be set to a baud rate."""


def open_device(port: str) -> serial.SerialBase:
    """`port` is a device or a pyserial URL."""
    try:
        device = serial.serial_for_url(
            port, 115_200, timeout=_POLL_SECONDS, exclusive=True, do_not_open=True
        )
        if not port.lower().startswith("rfc2217:"):  # It refuses a limit on writing.
            device.write_timeout = _WRITE_SECONDS
        device.open()
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{port!r} is not a port ({error}); give a device such as /dev/ttyUSB1 or COM3, "
            "or a URL such as socket://HOST:PORT"
        ) from None
    except OSError as error:
        raise LinkError(f"cannot open {port}: {_why_not_open(port, error)}") from None
    except (NotImplementedError, *_TERMINAL_ERRORS) as error:
        raise LinkError(f"cannot set up {port} ({error}); check that it is the board's") from None
    # FTDI bridges otherwise hold back a short reply for 16 ms. Not every port has the setting.
    with suppress(AttributeError, NotImplementedError, ValueError, OSError):
        device.set_low_latency_mode(True)
    if _is_linux_terminal(device) and not _is_pseudo_terminal(port):
        # pyserial's lock binds only those who ask for it. This one keeps terminals out too.
        with suppress(OSError):
            fcntl.ioctl(device.fileno(), termios.TIOCEXCL)
    return device


def set_rate(device: serial.SerialBase, baud: int) -> None:
    try:
        try:
            device.baudrate = baud
        except _TERMINAL_ERRORS:
            # From glibc 2.42, pyserial 3.5 fails on the way to a custom rate (its report 805).
            # Its last step, which goes straight to the kernel, still works.
            device.baudrate = _ORDINARY_BAUD
            device._set_special_baudrate(baud)
    except (ValueError, OSError, NotImplementedError, *_TERMINAL_ERRORS) as error:
        raise RateError(f"{device.name} cannot do {baud:,} baud ({error})") from None
    actual = terminal_rate(device.fileno()) if _is_linux_terminal(device) else None
    # Asked for too much, Linux's FTDI driver sets 9,600 and reports no error.
    if actual and abs(actual - baud) > _RATE_TOLERANCE * baud:
        raise RateError(f"{device.name} cannot do {baud:,} baud (its driver chose {actual:,})")


def terminal_rate(descriptor: int) -> int | None:
    """The rate that a terminal really has, where that can be known."""
    if sys.platform == "linux":
        from serial.serialposix import TCGETS2

        with suppress(OSError):
            settings = fcntl.ioctl(descriptor, TCGETS2, bytes(_TERMIOS2.size))
            return int(_TERMIOS2.unpack(settings)[-1]) or None
    return None


def other_users(port: str) -> list[str]:
    """The programs that have `port` open too, as far as Linux shows them to this user."""
    path, users = os.path.realpath(port), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            opened = _open_files(process)
            # Whoever serves a pseudo-terminal, such as the virtual board, holds it by right.
            serving = _is_pseudo_terminal(path) and any(file.endswith("/ptmx") for file in opened)
            if path in opened and not serving and int(process.name) != os.getpid():
                users.append(f"{(process / 'comm').read_text().strip()} (process {process.name})")
    return users


def _open_files(process: Path) -> set[str]:
    files = set()
    for descriptor in (process / "fd").iterdir():
        with suppress(OSError):
            files.add(os.fspath(descriptor.readlink()))
    return files


def _is_linux_terminal(device: serial.SerialBase) -> bool:
    return sys.platform == "linux" and isinstance(device, serial.Serial)


def _is_pseudo_terminal(port: str) -> bool:
    return os.path.realpath(port).startswith("/dev/pts/")


def _why_not_open(port: str, error: OSError) -> str:
    if error.errno == errno.EACCES:
        return "permission is denied; on Linux, join the group dialout and log in again"
    if error.errno in (errno.EAGAIN, errno.EBUSY):
        return f"another program is using it; close {', '.join(other_users(port)) or 'that one'}"
    if error.errno == errno.ENOENT:
        cause = "there is no such port"
    elif error.errno == errno.EISDIR or "Could not configure" in str(error):
        cause = "it is not a serial port"
    else:
        cause = str(error.__context__ or error)
    from serial.tools.list_ports import comports

    usb = ", ".join(sorted(found.device for found in comports() if found.vid))
    cure = f"the USB serial ports are {usb}" if usb else "plug the board in, or run `hwhop emulate`"
    return f"{cause}; {cure}"
