import pytest

import hwhop
from hwhop.spec.logic import LogicDesign
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.cores import verify_verilog


def test_random_cases_on_lanes_that_fit_no_neuron_evenly():
    design = LogicDesign(neurons=11, entries=80, weight_bits=3, lanes=3)
    report = verify_verilog(design, core_verilog(design), cases=60)
    assert report.divergences == []
    assert report.events > 1000


@pytest.mark.parametrize("number", [1, 2, 3])
def test_uf50_gives_the_same_answer_on_the_verilog(number, data):
    path = data / "satlib" / "uf50-218" / f"uf50-0{number}.cnf"
    model, verilog = hwhop.logic(path), hwhop.logic(path, backend="rtl")
    assert verilog.satisfied
    assert (verilog.true_atoms, verilog.flips) == (model.true_atoms, model.flips)
    assert verilog.clocks < 350 * (verilog.sweeps + 2)
