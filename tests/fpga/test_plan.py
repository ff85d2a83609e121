import pytest

import hwhop
from hwhop.fpga.boards import board_named
from hwhop.fpga.plan import plan_build
from tests.random_designs import SMALL_DESIGNS


@pytest.mark.parametrize("design", SMALL_DESIGNS.values(), ids=SMALL_DESIGNS)
def test_build_synthesises_the_text_that_generate_writes(design, tmp_path):
    hwhop.generate(design, tmp_path)
    board = board_named("icebreaker")
    plan = plan_build(design, {}, board, board.clock(), board.baud(board.clock()))
    assert plan.files["hwhop_core.v"].encode() == (tmp_path / "hwhop_core.v").read_bytes()
