"""The small design that the tests of boards share, so that it is compiled once."""

import threading
from contextlib import closing, contextmanager

import numpy as np

from hwhop.backends.model import run_model
from hwhop.backends.virtual.board import VirtualBoard
from hwhop.backends.virtual.ports import open_port
from hwhop.backends.virtual.server import serve
from hwhop.verification.compare import first_divergence
from tests.random_designs import SMALL_DESIGNS

SMALL = SMALL_DESIGNS["bipolar"]
BAUD = 3_000_000


def sample_jobs(count, design=SMALL):
    rng = np.random.default_rng(3)
    return [design.sample_job(rng, case) for case in range(count)]


def divergence(job, results):
    return first_divergence(run_model(job), results)


def small_board(design=SMALL):
    return VirtualBoard.of(design, None, BAUD)


@contextmanager
def in_background(work):
    """Runs `work(stop)` on a thread until the block ends."""
    stop = threading.Event()
    thread = threading.Thread(target=work, args=(stop,))
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@contextmanager
def served_board(tcp=None):
    """The name of a port on which the small board answers, at `BAUD` alone."""
    with small_board() as board, closing(open_port(tcp)) as port:
        with in_background(lambda stop: serve(board, port, stop, strict_baud=True)):
            yield port.name
