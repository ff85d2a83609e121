import re

import pytest

from hwhop.designs.choice import choose
from hwhop.fpga.boards import BOARDS, board_named
from hwhop.fpga.fit import estimate, excess, fitted
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.errors import InputError
from tests.conftest import ROOT
from tests.random_designs import SMALL_DESIGNS

ICEBREAKER = board_named("icebreaker")


def test_ten_cities_get_the_most_lanes_that_fit_the_icebreaker():
    design = fitted(BipolarDesign(neurons=100, weight_bits=8), ICEBREAKER, choose_lanes=True)
    assert design.lanes == 4 and estimate(design, ICEBREAKER).block_rams == 30
    assert excess(BipolarDesign(neurons=100, weight_bits=8, lanes=5), ICEBREAKER)


@pytest.mark.parametrize(
    ("sizes", "shortage"),
    [
        ({"neurons": 4096, "weight_bits": 16}, "block RAMs"),
        ({"neurons": 64, "weight_bits": 4}, "LUTs"),
    ],
)
def test_a_refusal_says_what_would_fit_and_that_fits(cli, sizes, shortage):
    design = BipolarDesign(**sizes)
    with pytest.raises(InputError, match=f"does not fit the icebreaker.*{shortage}") as refusal:
        fitted(design, ICEBREAKER, choose_lanes=False)
    cures = re.split("; or ", str(refusal.value).partition("What would fit: ")[2])
    given = [
        word
        for name, size in design.sizes.items()
        for word in (f"--{name}".replace("_", "-"), size)
    ]
    for cure in cures:
        assert (
            cli("build", *given, "--board", "icebreaker", "--estimate", *cure.split()).status == 0
        )


@pytest.mark.parametrize("kind", SMALL_DESIGNS)
def test_every_kind_has_an_estimate(kind):
    usage = estimate(SMALL_DESIGNS[kind], board_named("ulx3s-12f"))
    assert 1000 < usage.luts < 12_000 and usage.block_rams > 0


def test_every_board_has_a_design_file_named_after_it():
    named = {}
    for path in (ROOT / "boards").glob("*.toml"):
        named[path.stem] = board = board_named(choose(path).build["board"])
        assert path.stem.startswith(board.name)
    assert {board.name for board in BOARDS} <= set(named)
