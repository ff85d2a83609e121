import numpy as np
import pytest

import hwhop
from hwhop.spec.errors import InputError
from hwhop.spec.permutation import PermutationDesign
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence
from hwhop.verification.cores import verify_verilog


@pytest.mark.parametrize(
    ("cities", "weight_bits", "lanes"), [(2, 2, 6), (5, 24, 1), (16, 7, 6), (21, 3, 2)]
)
def test_random_cases_on_every_number_of_lanes(cities, weight_bits, lanes):
    design = PermutationDesign(cities=cities, weight_bits=weight_bits, lanes=lanes)
    report = verify_verilog(design, core_verilog(design), cases=44)
    assert report.divergences == []
    assert (report.events > 500) == (cities > 2)


def test_three_lanes_give_the_models_tour_in_under_four_clocks_a_proposal():
    points = np.random.default_rng(0).random((50, 2))
    model = hwhop.tsp(points, runs=2, sweeps=1024)
    verilog = hwhop.tsp(points, runs=2, sweeps=1024, backend="rtl", lanes=3)
    assert first_divergence(model.results, verilog.results) is None
    assert 2 < verilog.clocks / (50 * verilog.sweeps) < 4


def test_the_first_cases_have_every_extreme():
    design, rng = PermutationDesign(cities=20, weight_bits=6), np.random.default_rng(0)
    networks = [design.sample_job(rng, case).network for case in range(8)]
    shapes = {(network.cities, network.symmetric) for network in networks}
    assert shapes >= {(20, True), (20, False)}
    assert {network.cities for network in networks} & {1, 2}
    assert any((network.distances == 63).all() for network in networks)


def test_lanes_must_share_six_legs_evenly():
    with pytest.raises(InputError, match="1, 2, 3 or 6 lanes"):
        PermutationDesign(cities=8, lanes=4)
