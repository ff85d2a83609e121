from types import SimpleNamespace

import numpy as np
import pytest

from hwhop.backends import model as model_backend
from hwhop.backends.model import run_model
from hwhop.model import bipolar
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from tests.plain.graphs import ring_network


def ring_job(runs, sweeps):
    return Job(ring_network(300, (1, 17)), BipolarSettings(runs=runs).annealed(1, 0.2, sweeps))


@pytest.mark.parametrize("threads", [1, 2, 7, 200])
def test_results_do_not_depend_on_the_threads(threads):
    job = ring_job(131, 100)
    expected = bipolar.run(job, True, np.zeros(1, np.uint8))
    results = run_model(job, threads=threads)
    assert not results.interrupted
    for name, column in expected.columns.items():
        np.testing.assert_array_equal(results[name], column)


def test_a_model_needs_only_run(monkeypatch):
    job = ring_job(37, 10)
    expected = run_model(job, trace=True)
    bare = SimpleNamespace(run=lambda job, trace, stop: bipolar.run(job, trace, stop))
    monkeypatch.setattr(model_backend, "model_for", lambda job: bare)
    results = run_model(job, trace=True, threads=2)
    np.testing.assert_array_equal(results["state"], expected["state"])
    np.testing.assert_array_equal(np.vstack(results.traces), np.vstack(expected.traces))


@pytest.mark.parametrize("runs", [1, 1000])
def test_ctrl_c_in_a_long_run_returns_the_best_so_far(runs):
    job, reports = ring_job(runs, 2_000_000_000), []
    run_model(ring_job(runs, 100), threads=2)

    def progress(done, total):
        reports.append(total)
        if len(reports) == 3:
            raise KeyboardInterrupt

    results = run_model(job, threads=2, progress=progress)
    assert results.interrupted and 1 <= len(results) <= 128 and reports == [runs] * 3
    assert results["sweeps"].min() > 0
    np.testing.assert_array_equal(job.network.energy(results["state"]), results["energy"])
    assert results["energy"].max() < -100


def test_progress_moves_within_a_single_run():
    def progress(done, total):
        if 0 < done < total:
            raise KeyboardInterrupt

    assert run_model(ring_job(1, 20_000_000), progress=progress).interrupted


def test_a_failure_stops_the_other_threads(monkeypatch):
    def run(job, trace, stop):
        if job.first_run:
            raise InputError("planted")
        return bipolar.run(job, trace, stop)

    monkeypatch.setattr(model_backend, "model_for", lambda job: SimpleNamespace(run=run))
    with pytest.raises(InputError, match="planted"):
        run_model(ring_job(2, 2_000_000_000), threads=2)
