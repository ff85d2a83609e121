"""The driver against the board's Verilog, UART included, on a link that goes wrong."""

import random
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace

import pytest

from hwhop.backends.driver import ATTEMPTS, Driver
from hwhop.backends.model import run_model
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.errors import InputError, LinkError
from hwhop.spec.job import Job
from hwhop.spec.protocol import END
from hwhop.verification.compare import first_divergence
from tests.random_designs import SMALL_DESIGNS
from tests.virtual import SMALL, divergence, sample_jobs, small_board

DAMAGE = {
    "dropped": lambda data, at, rng: data[:at] + data[at + 1 :],
    "doubled": lambda data, at, rng: data[: at + 1] + data[at:],
    "changed": lambda data, at, rng: (
        data[:at] + bytes([data[at] ^ rng.randrange(1, 256)]) + data[at + 1 :]
    ),
    "cut": lambda data, at, rng: data[:at] + rng.choice([b"", bytes([END])]),
}
FAULTS = [
    *((name, way) for name in DAMAGE for way in ("sent", "received")),
    ("reset", "received"),
    ("killed", "sent"),
]
MOST_RECEIVES = 400


class Killed(Exception):
    pass


class Wire:
    """Passes each way's bytes through `meddle(way, data, count so far)`, and notices a hang."""

    def __init__(self, board, meddle=lambda way, data, before: data):
        self.board, self.meddle = board, meddle
        self.counts = Counter()

    def _through(self, way, data):
        self.counts[way] += len(data)
        return self.meddle(way, data, self.counts[way] - len(data))

    def send(self, data):
        self.board.send(self._through("sent", data))

    def receive(self):
        self.counts["receives"] += 1
        assert self.counts["receives"] < MOST_RECEIVES, "the driver hangs"
        return self._through("received", self.board.receive())


class OneFault:
    def __init__(self, board, name, way, place, rng):
        self.board, self.name, self.way, self.place, self.rng = board, name, way, place, rng
        self.struck = False

    def __call__(self, way, data, before):
        at = self.place - before
        if way != self.way or not 0 <= at < len(data):
            return data
        self.struck = True
        if self.name == "killed":
            self.board.send(data[:at])
            self.board.receive(self.rng.randrange(1, 20_000))
            raise Killed
        if self.name == "reset":
            data += self.board.receive(self.rng.randrange(1, 2000))
            self.board.reset()
            return data
        return DAMAGE[self.name](data, at, self.rng)


@pytest.fixture
def design():
    return SMALL


@pytest.fixture
def board(design):
    with small_board(design) as board:
        yield board


@pytest.mark.parametrize("design", SMALL_DESIGNS.values(), ids=SMALL_DESIGNS)
def test_a_thousand_faults_each_end_in_the_right_answer(board, design):
    jobs = sample_jobs(7, design)
    expected, sizes = [run_model(job) for job in jobs], []
    for job in jobs:
        Driver(wire := Wire(board)).run(job)
        sizes.append(wire.counts)
    retried = Counter()
    for seed in range(1000):
        # The job changes each time, so whatever a fault leaves unloaded is wrong.
        rng, case, (name, way) = random.Random(seed), seed % len(jobs), FAULTS[seed % len(FAULTS)]
        # Tags are random, and so is the number of escaped bytes.
        fault = OneFault(board, name, way, rng.randrange(sizes[case][way] - 4), rng)
        try:
            results = (driver := Driver(Wire(board, fault))).run(jobs[case])
        except Killed:
            case = (case + 3) % len(jobs)
            results = (driver := Driver(Wire(board))).run(jobs[case])
        assert fault.struck, seed
        assert first_divergence(expected[case], results) is None, (seed, name, way)
        retried[name] += driver.faults
    assert all(retried[name] > 10 for name in (*DAMAGE, "reset")), retried


def test_a_board_that_lost_power_is_loaded_again(board):
    [job], boards = sample_jobs(1), []
    Driver(clean := Wire(board)).run(job)

    def lose_power(way, data, before):
        if way == "received" and before > clean.counts[way] - 100 and not boards:
            boards.append(stack.enter_context(small_board()))
            wire.board = boards[0]
        return data

    with ExitStack() as stack:
        results = Driver(wire := Wire(board, lose_power)).run(job)
    assert boards and divergence(job, results) is None


def test_hello_stops_a_run_that_a_killed_host_left(board):
    [job] = sample_jobs(1)
    endless = Job(job.network, replace(job.settings, sweeps=1 << 30, target=None))

    def kill(way, data, before):
        if way == "received" and data == bytes([END]):
            raise Killed
        return data

    with pytest.raises(Killed):
        Driver(Wire(board, kill)).run(endless)
    assert divergence(job, Driver(Wire(board)).run(job)) is None


@pytest.mark.parametrize(
    ("meddle", "message"),
    [
        (lambda data: b"", "stopped answering"),
        (lambda data: b"x" * 3000, "stopped answering"),
        (lambda data: bytes([END]) * 3000, "stopped answering"),
        (lambda data: data if len(data) > 64 else data[1:], f"{ATTEMPTS} times in a row"),
    ],
    ids=["silence", "chatter", "heartbeats", "damage"],
)
def test_a_lasting_fault_ends_in_a_clear_error(board, meddle, message):
    driver = Driver(wire := Wire(board))
    wire.meddle = lambda way, data, before: meddle(data) if way == "received" else data
    with pytest.raises(LinkError, match=message):
        driver.run(sample_jobs(1)[0])


def test_runs_are_batched_so_that_the_link_is_not_idle(board):
    [job], ways = sample_jobs(1), []
    job = Job(job.network, replace(job.settings, runs=40))
    results = Driver(Wire(board, lambda way, data, before: ways.append(way) or data)).run(job)
    assert divergence(job, results) is None
    after_the_last_request = ways[::-1].index("sent")
    assert after_the_last_request >= 16


def test_a_job_too_large_for_the_bitstream_is_refused(board):
    [job] = sample_jobs(1, BipolarDesign(neurons=SMALL.neurons + 1, weight_bits=3))
    with pytest.raises(InputError, match=r"bitstream does not suit.*--neurons 9"):
        Driver(board).run(job)
