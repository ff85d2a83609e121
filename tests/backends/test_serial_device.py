"""Systems and bridges that are not here, by stand-ins for how their sources say they behave."""

import socket
import subprocess
import sys
import termios
from contextlib import closing, suppress
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217
from serial.serialposix import BOTHER

from hwhop.backends import serial_device
from hwhop.backends.serial_device import RateError, open_device, set_rate
from hwhop.backends.serial_port import open_board
from hwhop.backends.virtual.ports import Terminal
from hwhop.spec.errors import LinkError
from tests.virtual import BAUD, divergence, in_background, sample_jobs, served_board

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these are about Linux terminals")


@pytest.fixture
def new_glibc(monkeypatch):
    """From 2.42, it takes BOTHER for a rate, and refuses it."""
    tcsetattr = termios.tcsetattr

    def strict(descriptor, when, attributes):
        if BOTHER in attributes[4:6]:
            raise termios.error(22, "Invalid argument")
        tcsetattr(descriptor, when, attributes)

    monkeypatch.setattr(termios, "tcsetattr", strict)


def test_custom_rates_are_set_under_a_new_glibc(new_glibc):
    with closing(Terminal()) as port, open_device(port.name) as device:
        for rate in (6_000_000, 3_000_000, 12_000_000, 115_200):
            set_rate(device, rate)
            assert port.baud() == rate


def test_a_board_is_found_under_a_new_glibc(new_glibc):
    with served_board() as port, open_board(port) as driver:
        [job] = sample_jobs(1)
        assert divergence(job, driver.run(job)) is None


def test_a_rate_that_the_driver_replaces_is_an_error(monkeypatch):
    monkeypatch.setattr(serial_device, "terminal_rate", lambda descriptor: 9600)
    with closing(Terminal()) as port, pytest.raises(RateError, match="its driver chose 9,600"):
        with open_board(port.name, 12_000_000):
            pass


def test_a_terminal_on_the_port_is_named():
    with closing(Terminal()) as port, open(port.name, "rb") as line:  # noqa: PTH123
        with subprocess.Popen(["sleep", "60"], stdin=line) as terminal:
            try:
                with pytest.raises(LinkError, match=rf"close sleep \(process {terminal.pid}\)"):
                    with open_board(port.name):
                        pass
            finally:
                terminal.kill()


@pytest.mark.filterwarnings("ignore::DeprecationWarning:serial")
def test_a_board_behind_rfc2217():
    def relay(stop):
        with server.accept()[0] as host, serial.serial_for_url(board, timeout=0) as line:
            host.settimeout(0.002)
            manager = serial.rfc2217.PortManager(line, SimpleNamespace(write=host.sendall))
            while not stop.is_set():
                with suppress(TimeoutError, ConnectionError):
                    line.write(b"".join(manager.filter(host.recv(4096))))
                if reply := line.read(4096):
                    host.sendall(b"".join(manager.escape(reply)))

    with served_board(tcp=0) as board, socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(10)
        url = f"rfc2217://127.0.0.1:{server.getsockname()[1]}"
        with in_background(relay), open_board(url, BAUD) as driver:
            [job] = sample_jobs(1)
            assert divergence(job, driver.run(job)) is None
