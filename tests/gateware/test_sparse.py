"""The sparse array's Verilog against the model. benchmarks/soak.py draws many more designs."""

from dataclasses import replace

import numpy as np
import pytest

import hwhop
from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseDesign, SparseNetwork, SparseSettings
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence
from hwhop.verification.cores import verify_verilog

TILED = SparseDesign(neurons=21, edges=60, weight_bits=1, lanes=37, taps=2)
DESIGNS = {
    "smallest": SparseDesign(neurons=1, edges=0, weight_bits=1, lanes=1, taps=1, bias_bits=1),
    "three tiles": TILED,
    "widest numbers": SparseDesign(neurons=9, edges=36, weight_bits=16, lanes=2, bias_bits=40),
    "two banks": SparseDesign(neurons=1100, edges=4000, weight_bits=3, lanes=3, taps=5),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_every_run_equals_the_model(name):
    answer = hwhop.verify(DESIGNS[name], seed=len(name), cases=12)
    assert answer.divergences == []
    assert answer.runs >= 12


@pytest.fixture(scope="module")
def driver():
    with VerilatedCore(core_verilog(TILED)) as core:
        yield Driver(core)


@pytest.mark.parametrize("case", range(6))
def test_the_clocks_of_a_batch_are_known_beforehand_and_counted_once(driver, case):
    job = TILED.sample_job(np.random.default_rng(case), case)
    counted = run_model(replace(job, settings=replace(job.settings, counted=True)))
    settling = counted["sweeps"][: TILED.lanes].max() - job.settings.sweeps
    if job.starts is None and job.runs < TILED.lanes:  # Unused lanes may be the last to settle.
        job, settling = replace(job, settings=replace(job.settings, settle=0)), 0
    clocks = driver.run(job)["clocks"]
    assert clocks[0] == TILED.batch_clocks(job, settling)
    assert not clocks[1 : TILED.lanes].any()


def test_the_first_of_equal_energies_is_the_best_and_unused_lanes_are_not(driver):
    network = SparseNetwork([[0, 1]], [1], [0, 0, 0], 1)
    starts = np.tile([1, -1, 1], (80, 1))
    starts[[40, 41, 75]] = [-1, -1, 1], [1, 1, -1], [1, 1, 1]
    job = Job(network, SparseSettings(runs=80, settle=0, best_only=True), starts)
    results = driver.run(job)
    assert np.flatnonzero(results["state"].any(axis=1)).tolist() == [40]
    assert results["state"][40].tolist() == [-1, -1, 1]
    for seed in range(8):
        alone = Job(network, SparseSettings(seed=seed, settle=0, best_only=True))
        assert first_divergence(run_model(alone), driver.run(alone)) is None


def test_a_saved_job_is_verified_although_only_the_model_counts_its_flips():
    job = TILED.sample_job(np.random.default_rng(0), 0)
    counted = replace(job, settings=replace(job.settings, counted=True))
    report = verify_verilog(TILED, core_verilog(TILED), counted, cases=1)
    assert report.divergences == [] and report.runs > 2
