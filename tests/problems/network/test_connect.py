import numpy as np
import pytest

import hwhop
from hwhop.backends.driver import Driver
from hwhop.backends.serial_port import SerialLink
from tests.virtual import SMALL, divergence, sample_jobs, served_board, small_board

PATTERNS = np.array([[1, 1, 1, 1, -1, -1, -1, -1], [1, -1, 1, -1, 1, -1, 1, -1]])
CUES = np.random.default_rng(0).choice([-1, 1], (4, 8))


@pytest.fixture
def memory(tmp_path):
    hwhop.recall(PATTERNS, rule="hebb", weight_bits=3, save=tmp_path / "memory.hwhop")
    return tmp_path / "memory.hwhop"


def assert_same(answer, expected):
    assert type(answer) is type(expected) and answer.text == expected.text
    for name, column in expected.results.columns.items():
        assert np.array_equal(answer.results[name], column), name


@pytest.mark.parametrize("backend", ["model", "rtl"])
def test_each_run_gives_what_run_gives(memory, backend):
    with hwhop.connect(memory, backend=backend, lanes=SMALL.lanes) as core:
        for options in ({"starts": CUES[0]}, {}, {"starts": CUES, "schedule": "random", "seed": 5}):
            assert_same(core.run(**options), hwhop.run(memory, **options))
        with pytest.raises(TypeError, match="did you mean 'starts'"):
            core.run(start=CUES)
    with pytest.raises(hwhop.InputError, match="closed"):
        core.run()


def test_a_network_of_ones_own_descends_or_anneals():
    network = hwhop.learn(PATTERNS, "hebb")
    with hwhop.connect(network, weight_bits=3, backend="rtl", lanes=SMALL.lanes) as core:
        for options in ({"starts": CUES}, {"runs": 2, "sweeps": 8}, {"starts": CUES[1]}):
            assert_same(core.run(**options), hwhop.run(network, weight_bits=3, **options))


def test_a_board_is_loaded_once_and_is_free_afterwards(memory, monkeypatch):
    sent, send = [], SerialLink.send
    monkeypatch.setattr(
        SerialLink, "send", lambda link, data: (sent.append(data), send(link, data))
    )
    with served_board() as port:
        with hwhop.connect(memory, backend="board", port=port) as core:
            core.run(starts=CUES[0])
            sent.clear()
            for cue in CUES:
                assert_same(core.run(starts=cue), hwhop.run(memory, starts=cue))
            assert len(sent) == len(CUES)
        assert_same(hwhop.run(memory, backend="board", port=port), hwhop.run(memory))


def test_a_missing_board_is_found_out_at_once(memory, tmp_path):
    with pytest.raises(hwhop.ToolError, match="no such port"):
        hwhop.connect(memory, backend="board", port=str(tmp_path / "missing"))


def test_a_reset_between_runs_is_noticed_and_another_network_is_sent():
    first, second = sample_jobs(2)
    with small_board() as board:
        driver = Driver(board)
        for job, reset in ((first, False), (first, True), (second, False), (first, True)):
            if reset:
                board.reset()
            assert divergence(job, driver.run(job, reuse=True)) is None
    assert driver.faults == 2
