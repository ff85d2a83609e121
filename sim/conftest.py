import pytest

from hwhop.toolchain.cosim import SIMULATORS, run_testbench
from hwhop.toolchain.verilog import core_verilog
from tests.conftest import require_icarus


@pytest.fixture(params=SIMULATORS)
def simulator(request):
    if request.param == "icarus":
        require_icarus()
    return request.param


@pytest.fixture
def simulate(request, simulator):
    """Run the cocotb tests of the calling module on a design's Verilog. Gives their number."""
    return lambda design: run_testbench(request.module.__name__, core_verilog(design), simulator)
