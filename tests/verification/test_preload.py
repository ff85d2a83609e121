"""What a core holds is found by asking it, and is not overwritten before it has been checked."""

import re

import pytest

import hwhop
from hwhop.backends.driver import Driver
from hwhop.backends.rtl import VerilatedCore
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.board import check_board
from hwhop.verification.cases import sample_cases
from tests.virtual import BAUD, SMALL, served_board

SIZES = SMALL.sizes


@pytest.fixture(scope="module")
def tasks(tmp_path_factory):
    saved = []
    for pattern in ([1, 1, -1, -1, 1, -1, 1, 1], [1, -1, 1, -1, 1, 1, -1, -1]):
        path = tmp_path_factory.mktemp("saved") / "memory.hwhop"
        hwhop.recall([pattern], noise=0.2, weight_bits=3, save=path)
        saved.append(hwhop.load(path))
    return saved


def test_zeroed_memories_fail_without_any_comment(tasks, tmp_path):
    text = re.sub(r"//.*", "", core_verilog(SMALL, SMALL.encode_job(tasks[0].job)))
    (tmp_path / "core.v").write_text(re.sub(r"(_memory\[\d+\] = \d+'h)\w+", r"\g<1>0", text))
    options = {"verilog": tmp_path / "core.v", "cases": 1, **SIZES}
    assert "weights" in hwhop.verify(tasks[0], **options).divergences[0]
    assert hwhop.verify(tasks[0], preload=False, **options).passed


def test_an_empty_core_is_loaded_unless_that_is_forbidden(tasks, tmp_path):
    (tmp_path / "core.v").write_text(core_verilog(SMALL))
    options = {"verilog": tmp_path / "core.v", "cases": 1, **SIZES}
    answer = hwhop.verify(tasks[0], **options)
    assert answer.passed and "holds no network" in str(answer)
    assert not hwhop.verify(tasks[0], preload=True, **options).passed


def test_a_boards_network_is_read_first_and_kept(tasks):
    with served_board() as port:

        def verify(task, **options):
            return hwhop.verify(task, port=port, baud=BAUD, cases=1, **options)

        assert "holds no network" in verify(tasks[0]).notes[0]
        for _ in range(2):
            assert "word 0 of weights" in verify(tasks[1]).divergences[0]
        again = verify(tasks[0])
        assert again.passed and again.notes == []
        assert verify(tasks[1], preload=False).passed


def test_a_failed_read_back_on_a_board_is_a_mismatch():
    sound = "assign weights_read_data = "
    with VerilatedCore(core_verilog(SMALL).replace(sound, f"{sound}~")) as core:
        report = check_board(Driver(core), sample_cases(SMALL, 1, seed=0))
    assert "does not read back" in report.divergences[0]


@pytest.mark.parametrize(
    "sizes", [(), ("--neurons", 8, "--weight-bits", 3)], ids=["no design", "sizes alone"]
)
def test_a_preload_cannot_be_required_of_a_board_without_a_saved_network(cli, sizes, tmp_path):
    done = cli("verify", *sizes, "--port", tmp_path / "port", "--preload")
    assert done.status == 2 and "--preload needs a saved network" in done.err
