import os
import signal
import socket

import distributed
import numpy as np
import pytest

import hwhop
from hwhop.backends import executors
from hwhop.backends.executors import open_pool, run_on_cluster
from hwhop.backends.model import run_model
from hwhop.problems.maxcut.problem import MaxcutProblem
from hwhop.spec.errors import InputError, ToolError
from tests.plain.graphs import ring

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
}


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        yield cluster


@pytest.fixture
def task():
    return MaxcutProblem(ring(24, (1, 5, 8))).task(runs=150, sweeps=40)


def test_runs_equal_local_ones_though_a_worker_is_killed(cluster, task, tmp_path, monkeypatch):
    marker = tmp_path / "killed"

    def fatal_part(job, trace):
        if job.first_run == 64 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return run_model(job, trace=trace, threads=1)

    expected = run_model(task.job)
    monkeypatch.setattr(executors, "_run_part", fatal_part)
    results = run_on_cluster(task.job, cluster.scheduler_address)
    assert marker.exists()
    for name, column in expected.columns.items():
        np.testing.assert_array_equal(results[name], column)


def test_the_scheduler_option(cluster, cli, examples):
    command = ("maxcut", examples / "petersen.txt", "--json")
    assert cli(*command, "--scheduler", cluster.scheduler_address).json == cli(*command).json


def test_explore_gives_the_same_points_on_a_cluster(cluster, task):
    options = {"weight_bits": [2], "lanes": [1, 24], "fresh": True}
    spread = hwhop.explore(task, scheduler=cluster.scheduler_address, **options)
    assert spread.points == hwhop.explore(task, **options).points


def test_a_worker_of_another_version_is_refused(cluster, task, monkeypatch):
    monkeypatch.setattr(executors, "__version__", "0.0.0")
    with pytest.raises(ToolError, match="install the same"):
        run_on_cluster(task.job, cluster.scheduler_address)


def test_a_cluster_without_workers_does_not_hang(task, monkeypatch):
    monkeypatch.setattr(executors, "NO_WORKER_SECONDS", 0.1)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty:
        with pytest.raises(ToolError, match="no worker"):
            run_on_cluster(task.job, empty.scheduler_address)


def test_a_scheduler_that_does_not_answer_is_named(task, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ToolError, match="no Dask scheduler answers"):
            run_on_cluster(task.job, f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "carrier://pigeon"])
def test_a_malformed_address_is_refused(task, address):
    with pytest.raises(InputError, match="address"):
        run_on_cluster(task.job, address)


def test_the_local_pool_raises_what_a_job_raises():
    with open_pool(threads=2) as pool, pytest.raises(ZeroDivisionError):
        pool.finish([pool.submit(divmod, 1, 0), pool.submit(divmod, 1, 1)], print)
