from dataclasses import replace

import numpy as np
import pytest

from hwhop.backends.model import run_model
from hwhop.model import permutation
from hwhop.spec.errors import InputError
from hwhop.spec.permutation import PermutationDesign, PermutationNetwork
from hwhop.verification.compare import first_divergence
from tests.plain import permutation as plain


def sample(cities, case, weight_bits=8):
    design = PermutationDesign(cities=cities, weight_bits=weight_bits)
    return design.sample_job(np.random.default_rng([cities, case]), case)


@pytest.mark.parametrize(("cities", "weight_bits"), [(1, 4), (5, 2), (12, 16), (33, 24)])
def test_the_kernel_equals_the_plain_definition(cities, weight_bits):
    fields = PermutationDesign(cities=cities).trace_fields()
    for case in range(44):
        job = sample(cities, case, weight_bits)
        got = run_model(job, trace=True, threads=1)
        assert first_divergence(plain.run(job), got, fields) is None, case


def test_results_are_tours_of_the_stated_length_on_any_number_of_threads():
    job = sample(200, 0)
    job = replace(job, settings=replace(job.settings.lasting(64), runs=5))
    results = run_model(job, threads=1)
    assert (np.sort(results["tour"]) == np.arange(200)).all()
    assert (job.network.energy(results["tour"]) == results["energy"]).all()
    assert len(set(results["energy"])) == 5
    assert first_divergence(results, run_model(job, threads=3)) is None


def test_a_stopped_run_gives_the_tour_that_it_has():
    job = sample(9, 0)
    results = permutation.run(job, False, np.ones(1, np.uint8))
    assert results["sweeps"].tolist() == [0]
    assert job.network.energy(results["tour"]) == results["energy"]


@pytest.mark.parametrize("start", [[0, 1, 1], [1, 2, 3], [0, 1], [0, 1, 2.5]])
def test_a_start_must_be_a_tour(start):
    job = sample(3, 0)
    with pytest.raises(InputError, match="each city once"):
        replace(job, starts=[start, start])


def test_a_network_refuses_what_would_read_outside_its_memory():
    with pytest.raises(InputError, match="near cities"):
        PermutationNetwork(np.ones((3, 3), int), np.full((3, 16), 3), 8)
    with pytest.raises(InputError, match="distances"):
        PermutationNetwork(np.ones((3, 2), int), np.zeros((3, 16), int), 8)
