import numpy as np
import pytest

import hwhop
from hwhop.problems.rooks.problem import rooks_task
from hwhop.spec.job import Results


@pytest.mark.parametrize("size", range(1, 33))
def test_every_run_places_the_rooks(size):
    answer = hwhop.rooks(size, seed=size, runs=16)
    assert answer.valid_runs == 16
    assert sorted(answer.columns) == list(range(size))


def test_the_state_shows_the_columns(cli, tmp_path):
    result = cli("rooks", 5, "--plot", tmp_path / "board.svg", "--json")
    rows = [result.json["state"][start : start + 5] for start in range(0, 25, 5)]
    assert [row.index("1") for row in rows] == result.json["columns"]
    assert (result.status, result.json["valid"]) == (0, True)
    assert (tmp_path / "board.svg").stat().st_size


def test_an_invalid_board_is_not_mended():
    task = rooks_task(2)
    answer = task.problem.answer(task.job, Results({"state": np.array([[1, 1, -1, -1]])}))
    assert (answer.ok, answer.valid, answer.columns) == (False, False, None)


@pytest.mark.parametrize("size", [0, -1, 10**9, "x"])
def test_a_wrong_size_exits_2(size, cli):
    assert cli("rooks", size).status == 2
