"""The ports on which a virtual board is offered. Hosts may come and go on either."""

import os
import select
import socket
from abc import ABC, abstractmethod
from contextlib import suppress

from hwhop.backends.serial_device import terminal_rate
from hwhop.spec.errors import InputError

_CHUNK_BYTES = 4096


class Port(ABC):
    name: str
    """What a host passes as --port."""

    @abstractmethod
    def read(self, seconds: float) -> bytes:
        """What the host has sent, or nothing after that long."""

    @abstractmethod
    def write(self, data: bytes) -> int:
        """How much of `data` was taken, without waiting."""

    @abstractmethod
    def close(self) -> None: ...

    def baud(self) -> int | None:
        """The rate that the host has set, where that can be known."""
        return None


class Terminal(Port):
    def __init__(self) -> None:
        import tty

        # Holding the host's end open keeps the terminal alive between hosts.
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.name = os.ttyname(self._theirs)

    def read(self, seconds: float) -> bytes:
        if select.select([self._ours], [], [], seconds)[0]:
            with suppress(BlockingIOError):
                return os.read(self._ours, _CHUNK_BYTES)
        return b""

    def write(self, data: bytes) -> int:
        try:
            return os.write(self._ours, data)
        except BlockingIOError:
            return 0

    def close(self) -> None:
        os.close(self._ours)
        os.close(self._theirs)

    def baud(self) -> int | None:
        return terminal_rate(self._theirs)


class Loopback(Port):
    """Serves one host at a time; a second is turned away, as from a serial port in use."""

    def __init__(self, number: int = 0) -> None:
        try:
            self._server = socket.create_server(("127.0.0.1", number))
        except OSError as error:
            raise InputError(
                f"cannot listen on port {number} ({error.strerror}); choose another"
            ) from None
        self._host: socket.socket | None = None
        self.name = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def read(self, seconds: float) -> bytes:
        ready = select.select([self._server, *filter(None, [self._host])], [], [], seconds)[0]
        if self._host is not None and self._host in ready:
            with suppress(ConnectionError):
                if data := self._host.recv(_CHUNK_BYTES):
                    return data
            self._host.close()
            self._host = None
        elif ready:
            newcomer = self._server.accept()[0]
            if self._host is None:
                self._host = newcomer
                newcomer.setblocking(False)
                newcomer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            else:
                newcomer.close()
        return b""

    def write(self, data: bytes) -> int:
        try:
            return self._host.send(data) if self._host else len(data)
        except BlockingIOError:
            return 0
        except ConnectionError:
            return len(data)

    def close(self) -> None:
        if self._host:
            self._host.close()
        self._server.close()


def open_port(tcp: int | None = None) -> Port:
    """A pseudo-terminal, unless there is none or a `tcp` port is asked for (0 for any)."""
    if tcp is None:
        with suppress(ImportError, AttributeError, OSError):
            return Terminal()
    return Loopback(tcp or 0)
