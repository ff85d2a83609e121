"""The cellular, graded and neighbourhood kernels against their plain definitions."""

import importlib
from dataclasses import replace

import numpy as np
import pytest

from hwhop.backends.model import run_model
from hwhop.spec.bipolar import BipolarNetwork, BipolarSettings
from hwhop.spec.cellular import CellularDesign
from hwhop.spec.graded import GradedDesign
from hwhop.spec.job import Job
from hwhop.spec.neighbourhood import NeighbourhoodDesign
from hwhop.verification.compare import first_divergence

DESIGNS = [
    CellularDesign(rows=9, columns=70),
    CellularDesign(rows=5, columns=6, radius=2, weight_bits=16),
    GradedDesign(neurons=7, weight_bits=3),
    GradedDesign(neurons=130, weight_bits=16),
    NeighbourhoodDesign(rows=5, columns=35),
    NeighbourhoodDesign(rows=6, columns=4, radius=3, weight_bits=16),
]


def sample_jobs(design, count):
    rng = np.random.default_rng(0)
    return [design.sample_job(rng, case) for case in range(count)]


@pytest.mark.parametrize("design", DESIGNS, ids=str)
def test_every_event_equals_the_plain_definition(design):
    plain = importlib.import_module(f"tests.plain.{design.kind}")
    for job in sample_jobs(design, 16):
        design.check_fit(job)
        expected, traced = plain.run(job), run_model(job, trace=True, threads=1)
        assert traced.columns.keys() == expected.columns.keys()
        assert first_divergence(expected, traced, design.trace_fields()) is None
        # Without a trace, rows may rest.
        assert first_divergence(expected, run_model(job, threads=2)) is None


@pytest.mark.parametrize("design", DESIGNS[::2], ids=str)
def test_a_stop_ends_the_run_at_once(design):
    model = importlib.import_module(f"hwhop.model.{design.kind}")
    results = model.run(sample_jobs(design, 1)[0], False, np.ones(1, np.uint8))
    assert not results["sweeps" if "sweeps" in results else "steps"].any()


def test_the_first_samples_saturate_and_converge():
    cells = [run_model(job) for job in sample_jobs(DESIGNS[1], 8)]
    extreme = sample_jobs(DESIGNS[1], 2)[1]
    leap = run_model(replace(extreme, settings=replace(extreme.settings, step_shift=0)))
    assert (leap["state"].min(), leap["state"].max()) == (-32768, 32767)
    neurons = [run_model(job, trace=True) for job in sample_jobs(DESIGNS[2], 8)]
    assert {-256, 0, 256} <= set(np.concatenate([r.traces[0][:, 3] for r in neurons]).tolist())
    for results in (cells, neurons):
        assert {int(r["converged"][0]) for r in results} == {0, 1}
    outcomes = {int(run_model(job)["outcome"][0]) for job in sample_jobs(DESIGNS[4], 8)}
    assert outcomes == {0, 1, 2}


def test_a_converged_image_never_changes_again():
    for job in sample_jobs(DESIGNS[0], 24)[2::4]:
        ended = run_model(job)
        assert ended["converged"].all()
        again = run_model(replace(job, starts=ended["state"]))
        assert (again["state"].clip(-1024, 1024) == ended["state"].clip(-1024, 1024)).all()


def test_synchronous_neighbourhoods_equal_the_full_array_with_the_same_weights():
    job = sample_jobs(NeighbourhoodDesign(rows=5, columns=6, radius=2), 3)[2]
    assert job.network.symmetric and job.settings.schedule == "synchronous"
    full = np.zeros((5, 6, 9, 10), int)
    for y, x in np.ndindex(5, 6):
        full[y, x, y : y + 5, x : x + 5] = job.network.weights[y, x]
    full = full[:, :, 2:-2, 2:-2].reshape(30, 30)
    network = BipolarNetwork(full - np.diag(full.diagonal()), full.diagonal(), 8)
    settings = BipolarSettings(runs=2, schedule="synchronous", settle=16, keep_best=False)
    assert first_divergence(run_model(job), run_model(Job(network, settings, job.starts))) is None
