"""A board on a serial port: finding its baud rate, and saying why it is silent."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from hwhop.backends.driver import Driver
from hwhop.backends.serial_device import RateError, open_device, other_users, set_rate
from hwhop.spec.errors import LinkError, require_range
from hwhop.spec.protocol import END, HELLO, decode_reply

BAUD_RATES = (6_000_000, 3_000_000, 12_000_000, 115_200, 2_000_000, 1_000_000, 921_600)
"""Those that `build` chooses from, in the order in which they are tried."""
MIN_BAUD, MAX_BAUD = 9600, 100_000_000

_SEARCH_SECONDS = 3.0
_PROBE_SECONDS = 0.2
_PATIENCE_SECONDS = 1.0
_PATIENCE_GREETINGS = 30
"""A heartbeat takes a few greetings' time, however slow the clock (or a simulated one) is."""

log = logging.getLogger("hwhop")


class SerialLink:
    """Requests are gathered until a reply is wanted, so that they share USB transfers."""

    def __init__(self, port: serial.SerialBase) -> None:
        self.port = port
        self.patience = _PATIENCE_SECONDS
        self._unsent = bytearray()

    def send(self, data: bytes) -> None:
        self._unsent += data

    def flush(self) -> None:
        unsent, self._unsent = self._unsent, bytearray()
        if unsent:
            self.port.write(unsent)

    def receive(self) -> bytes:
        try:
            self.flush()
            deadline = time.monotonic() + self.patience
            while not (data := self.port.read(1)) and time.monotonic() < deadline:
                pass
            return bytes(data + self.port.read(self.port.in_waiting))
        except serial.SerialTimeoutException:
            raise LinkError(
                f"writing to {self.port.name} timed out; check that it is the board's port"
            ) from None
        except OSError as error:
            raise LinkError(
                f"the link to {self.port.name} is lost ({error}); check the cable and the power"
            ) from None


@contextmanager
def open_board(port: str, baud: int | None = None) -> Iterator[Driver]:
    """`port` is a device or a pyserial URL. Without `baud`, the usual rates are tried."""
    if baud is not None:
        require_range("the baud rate", baud, MIN_BAUD, MAX_BAUD)
    with open_device(str(port)) as device:
        link = SerialLink(device)
        try:
            yield _greeted(link, baud)
        except LinkError as error:
            if users := other_users(str(port)):
                raise LinkError(
                    f"another program is using {port}, and takes some of the board's replies; "
                    f"close {', '.join(users)}. What went wrong: {error}"
                ) from None
            raise
        finally:
            with suppress(OSError):
                link.flush()  # after Ctrl-C, this stops the run


def _greeted(link: SerialLink, baud: int | None) -> Driver:
    baud = _find_core(link, baud)
    link.patience = 2 * _PATIENCE_SECONDS
    asked = time.monotonic()
    driver = Driver(link, attempts=2)
    greeting_seconds = min(time.monotonic() - asked, _PATIENCE_SECONDS / 2)
    link.patience = max(_PATIENCE_SECONDS, _PATIENCE_GREETINGS * greeting_seconds)
    log.info("found a %s at %s baud", driver.design, f"{baud:,}")
    return driver


def _find_core(link: SerialLink, baud: int | None) -> int:
    """The core's rate, at which the port is left."""
    name = link.port.name
    likeliest = baud or BAUD_RATES[0]
    others = [rate for rate in BAUD_RATES if rate != likeliest]
    probes = [(rate, _PROBE_SECONDS) for rate in (likeliest, *others)]
    # The likeliest rate gets a long wait too, in which a slow virtual board can answer.
    probes.append((likeliest, _SEARCH_SECONDS - len(probes) * _PROBE_SECONDS))
    greeting, heard = bytes([END]) + HELLO.frame(0), b""
    for rate, seconds in probes:
        try:
            set_rate(link.port, rate)
        except RateError as error:
            if rate == baud:
                raise RateError(f"{error}; use a lower rate") from None
            continue
        link.send(greeting)
        received = _listen(link, seconds)
        if greeting in received:
            raise LinkError(
                f"{name} echoes what it is sent, so it is not a hwhop core; check the port"
            )
        if _has_reply(received):
            if baud not in (None, rate) and not _answers_at(link, likeliest, greeting):
                raise LinkError(
                    f"the board on {name} answers at {rate:,} baud, not {baud:,}; leave out --baud"
                )
            return baud or rate
        heard += received
    if heard:
        raise LinkError(
            f"{name} sends bytes, but they are not from a hwhop core at any usual baud rate; "
            "load the bitstream with `hwhop program`, or give the --baud that it was built with"
        )
    raise LinkError(
        f"nothing answers on {name} at any usual baud rate; check that it is the board's UART "
        "(often the second of two ports) and load the bitstream with `hwhop program`; "
        "an unusual rate needs --baud"
    )


def _answers_at(link: SerialLink, rate: int, greeting: bytes) -> bool:
    """A reply heard at another rate may only have been a late one."""
    set_rate(link.port, rate)
    link.send(greeting)
    return _has_reply(_listen(link, _PATIENCE_SECONDS))


def _listen(link: SerialLink, seconds: float) -> bytes:
    received, deadline = b"", time.monotonic() + seconds
    while not _has_reply(received) and (left := deadline - time.monotonic()) > 0:
        link.patience = left
        # Only the tail is kept, so that a device that never stops sending cannot fill the memory.
        received = received[-4 * HELLO.wanted :] + link.receive()
    return received


def _has_reply(received: bytes) -> bool:
    replies = map(decode_reply, received.split(bytes([END])))
    return any(reply and len(reply.data) == HELLO.wanted for reply in replies)
