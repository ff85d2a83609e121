import os
import time
from contextlib import closing

import pytest

from hwhop.backends.serial_port import open_board
from hwhop.backends.virtual.ports import Terminal
from hwhop.spec.errors import InputError, LinkError
from tests.virtual import BAUD, SMALL, divergence, in_background, sample_jobs, served_board


@pytest.mark.parametrize("tcp", [None, 0], ids=["terminal", "tcp"])
def test_hosts_come_and_go_and_find_the_rate(tcp):
    with served_board(tcp) as port:
        for job, baud in zip(sample_jobs(2), (None, BAUD), strict=True):
            with open_board(port, baud) as driver:
                assert driver.design == SMALL
                assert divergence(job, driver.run(job, read_back=True)) is None


def test_a_wrong_rate_names_the_right_one():
    with served_board() as port, pytest.raises(LinkError, match="at 3,000,000 baud, not 115,200"):
        with open_board(port, 115_200):
            pass


def test_a_port_serves_one_host_at_a_time():
    with (
        served_board() as port,
        open_board(port),
        pytest.raises(LinkError, match="another program"),
    ):
        with open_board(port):
            pass


def test_an_unplugged_board_is_a_clear_error():
    with pytest.raises(LinkError, match="is lost"):
        served = served_board()
        with open_board(served.__enter__(), BAUD) as driver:
            served.__exit__(None, None, None)
            driver.run(sample_jobs(1)[0])


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda heard: b"", "nothing answers"),
        (lambda heard: heard, "echoes"),
        (lambda heard: b"login: ", "not from a hwhop core"),
    ],
    ids=["silent", "echo", "chatter"],
)
def test_another_device_is_named_for_what_it_is(answer, cause):
    def behave(stop):
        while not stop.is_set():
            port.write(answer(port.read(0.02)))

    with closing(Terminal()) as port, in_background(behave):
        started = time.monotonic()
        with pytest.raises(LinkError, match=cause), open_board(port.name):
            pass
        assert time.monotonic() - started < 5


def test_what_is_not_a_port(tmp_path):
    (tmp_path / "notes").write_text("kept")
    for name, cause in (
        ("missing", "no such port"),
        ("notes", "not a serial"),
        ("", "not a serial"),
    ):
        with pytest.raises(LinkError, match=cause), open_board(os.fspath(tmp_path / name)):
            pass
    assert (tmp_path / "notes").read_text() == "kept"
    with pytest.raises(InputError, match="is not a port"), open_board("nonsense://x"):
        pass
    with pytest.raises(InputError, match="baud rate"), open_board("loop://", 0):
        pass
