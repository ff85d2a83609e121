import json

import pytest

from hwhop.fpga.netlist_checks import require_whole_dsps
from hwhop.spec.errors import ToolError


def test_only_a_dsp_block_with_an_undefined_operand_is_refused(tmp_path):
    def check(addend):
        cells = {
            "product": {"type": "SB_MAC16", "connections": {"A": [2, 3], "D": addend}},
            "table": {"type": "SB_RAM40_4K", "connections": {"D": ["x"]}},
        }
        (tmp_path / "top.json").write_text(json.dumps({"modules": {"top": {"cells": cells}}}))
        require_whole_dsps(tmp_path / "top.json")

    check([4, "0"])
    with pytest.raises(ToolError, match="DSP block product"):
        check([4, "x"])
