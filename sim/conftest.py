import os
import shutil

import pytest

from hwhop.toolchain.cosim import SIMULATORS, run_testbench
from hwhop.toolchain.verilog import core_verilog


@pytest.fixture(params=SIMULATORS)
def simulator(request):
    if request.param == "icarus" and not (shutil.which("iverilog") or os.environ.get("CI")):
        pytest.skip("Icarus Verilog is not installed")
    return request.param


@pytest.fixture
def simulate(request, simulator):
    """Run the cocotb tests of the calling module on a design's Verilog. Gives their number."""
    return lambda design: run_testbench(request.module.__name__, core_verilog(design), simulator)
