"""The Verilog of the cellular, graded and neighbourhood arrays against the model."""

import numpy as np
import pytest

from hwhop.backends.driver import Driver
from hwhop.backends.rtl import VerilatedCore
from hwhop.spec.cellular import CellularDesign
from hwhop.spec.graded import GradedDesign
from hwhop.spec.neighbourhood import NeighbourhoodDesign
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.cores import verify_verilog

ICEBREAKER = CellularDesign(rows=32, columns=32, weight_bits=6, lanes=2)


def random_designs(seed):
    def size(low, high):
        return int(rng.integers(low, high + 1))

    rng = np.random.default_rng(seed)
    neurons = size(5, 20)
    return [
        CellularDesign(
            rows=size(1, 9),
            columns=size(3, 12),
            radius=2,
            weight_bits=size(5, 16),
            lanes=size(1, 3),
            dsp_limit=size(20, 24),
        ),
        GradedDesign(neurons=neurons, weight_bits=size(2, 16), lanes=size(1, neurons - 1)),
        NeighbourhoodDesign(
            rows=size(3, 9), columns=size(33, 40), radius=size(2, 3), weight_bits=size(2, 16)
        ),
    ]


@pytest.mark.parametrize("design", [*random_designs(0), ICEBREAKER], ids=str)
def test_every_event_equals_the_model(design):
    report = verify_verilog(design, core_verilog(design), cases=80)
    assert report.divergences == []
    assert report.events > 1000


def test_the_smallest_cellular_design_updates_more_than_a_cell_a_clock():
    job = ICEBREAKER.sample_job(np.random.default_rng(0), 0)
    with VerilatedCore(core_verilog(ICEBREAKER)) as core:
        results = Driver(core).run(job)
    assert results["state"].size * (results["steps"][0] + 1) > 1.4 * results["clocks"][0]
