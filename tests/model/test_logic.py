from dataclasses import replace

import numpy as np
import pytest

from hwhop.backends.model import run_model
from hwhop.model import logic as model
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Job
from hwhop.spec.logic import LogicDesign
from hwhop.spec.restarts import RestartSettings
from hwhop.verification.compare import first_divergence
from tests.plain import logic as plain


def sample_jobs(design, count):
    rng = np.random.default_rng(design.neurons)
    return [design.sample_job(rng, case) for case in range(count)]


@pytest.mark.parametrize(("neurons", "entries", "bits"), [(1, 1, 2), (5, 30, 3), (12, 70, 24)])
def test_every_flip_equals_the_plain_definition(neurons, entries, bits):
    design = LogicDesign(neurons=neurons, entries=entries, weight_bits=bits)
    outcomes = set()
    for job in sample_jobs(design, 40):
        design.check_fit(job)
        got = run_model(job, trace=True)
        assert first_divergence(plain.run(job), got, design.trace_fields()) is None
        assert np.array_equal(job.network.energy(got["state"]), got["energy"])
        outcomes |= set(got["outcome"])
    assert outcomes == {Outcome.LIMIT, Outcome.STABLE, Outcome.TARGET}


def test_descent_never_rises_and_ends_where_no_flip_helps():
    network = sample_jobs(LogicDesign(neurons=30, entries=300), 1)[0].network
    results = run_model(Job(network, RestartSettings(runs=20)), trace=True)
    for state, energy, trace in zip(
        results["state"], results["energy"], results.traces, strict=True
    ):
        assert (np.diff(trace[:, 2]) <= 0).all()
        assert (network.energy(state * (1 - 2 * np.eye(30))) >= energy).all()


def test_results_do_not_depend_on_threads():
    job = sample_jobs(LogicDesign(neurons=20, entries=200), 1)[0]
    job = replace(job, settings=replace(job.settings, runs=50))
    assert first_divergence(run_model(job, threads=1), run_model(job, threads=3)) is None


def test_a_stopped_run_reports_a_true_energy():
    job = sample_jobs(LogicDesign(neurons=20, entries=200), 1)[0]
    endless = replace(job, settings=replace(job.settings, sweeps=2**30))
    results = model.run(endless, False, np.ones(1, np.uint8))
    assert np.array_equal(job.network.energy(results["state"]), results["energy"])
