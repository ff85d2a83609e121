import re

import pytest

from hwhop.fpga.boards import BOARDS, board_named
from hwhop.fpga.plan import plan_build
from hwhop.fpga.tools import find_tool
from hwhop.spec.errors import InputError
from hwhop.toolchain.process import run_tool
from tests.virtual import SMALL


@pytest.mark.parametrize(
    ("name", "mhz", "baud"),
    [
        ("iCEBreaker", 24, 6_000_000),
        ("ULX3S_85F_Platform", 60, 3_000_000),
        ("tang_nano_9k", 27, 3_000_000),
        ("arty-a7", 60, 12_000_000),
        ("amaranth_boards.icesugar.ICESugarPlatform", 24, 115_200),
    ],
)
def test_default_clocks_and_rates(name, mhz, baud):
    board = board_named(name)
    assert (board.clock().mhz, board.baud(board.clock())) == (mhz, baud)


@pytest.mark.parametrize("board", BOARDS[::2], ids=lambda board: board.name)
def test_a_clock_is_never_faster_than_asked_and_never_far_below(board):
    for mhz in (17.3, 33, 47.9, 66, 101):
        assert 0.9 * mhz < board.clock(mhz).mhz <= mhz


@pytest.mark.parametrize("mhz", [24, 39.75])
def test_the_ice40_pll_is_set_as_icepll_sets_it(mhz):
    pll = board_named("icebreaker").clock(mhz).pll
    printed = run_tool([*find_tool("icepll").command, "-i", "12", "-o", str(mhz)]).stdout
    words = printed.split()
    settings = [int(words[words.index(f"{name}:") + 1]) for name in ("DIVR", "DIVF", "DIVQ")]
    assert settings == [pll.divide - 1, pll.multiply - 1, pll.post_divide.bit_length() - 1]


@pytest.mark.parametrize(
    ("name", "tools"),
    [
        ("ICESugarPlatform", ["yosys", "nextpnr-ice40", "icepack"]),
        ("Colorlight_5A75B_R70Platform", ["yosys", "nextpnr-ecp5", "ecppack"]),
        ("ECPIX585Platform", ["yosys", "nextpnr-ecp5", "ecppack"]),
        ("tang-nano-9k", ["yosys", "nextpnr-himbaechel", "gowin_pack"]),
        ("DE10LitePlatform", []),
    ],
)
def test_other_platforms_get_a_plan_with_their_uart_pins(name, tools):
    board = board_named(name)
    plan = plan_build(SMALL, {}, board, board.clock(), 115_200)
    assert [command[0] for command in plan.commands] == tools
    assert all(find_tool(tool) for tool in tools)
    endings = ("pcf", "lpf", "cst", "qsf")
    [pins] = [text for file, text in plan.files.items() if file.endswith(endings)]
    assert "uart_0__rx" in pins and "uart_0__tx" in pins


def test_a_rate_beyond_a_known_bridge_is_refused():
    ulx3s, unknown = board_named("ulx3s-85f"), board_named("ECPIX585Platform")
    with pytest.raises(InputError, match="stops at 3,000,000 baud"):
        ulx3s.baud(ulx3s.clock(60), 12_000_000)
    assert unknown.baud(unknown.clock(60)) == 115_200
    assert unknown.baud(unknown.clock(60), 12_000_000) == 12_000_000


def test_gowin_designs_have_no_carry_cells():
    board = board_named("tang-nano-9k")
    script = plan_build(SMALL, {}, board, board.clock(), 115_200).files["hwhop_top.ys"]
    assert re.search(r"synth_gowin .*-noalu", script)
