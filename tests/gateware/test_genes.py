import hwhop
from hwhop.spec.genes import GeneDesign
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.cores import verify_verilog


def test_random_cases_on_lanes_that_do_not_divide_the_genes():
    design = GeneDesign(genes=7, regulators=5, lanes=3, entries=5)
    report = verify_verilog(design, core_verilog(design), cases=60)
    assert report.divergences == []
    assert report.events > 1000


def test_the_verilog_finds_every_attractor_and_basin_by_itself(data):
    path = data / "bnet" / "davidich_yeast.bnet"
    model, verilog = hwhop.genes(path), hwhop.genes(path, backend="rtl")
    assert (verilog.attractors, verilog.basins) == (model.attractors, model.basins)
    assert verilog.exhaustive
    assert verilog.clocks < 50 * verilog.starts
