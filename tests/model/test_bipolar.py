"""Every path of the bipolar model, checked against the plain definition."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from hwhop.model import bipolar
from hwhop.model.bipolar.arrangement import arrange
from hwhop.model.bipolar.choice import prefers_lockstep
from hwhop.model.bipolar.lockstep import run_in_lockstep
from hwhop.model.bipolar.plan import plan_for, runs_for
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.samples import sample_job
from hwhop.spec.bipolar.settings import SCHEDULES, BipolarSettings, Outcome
from hwhop.spec.job import Job
from tests.conftest import ROOT
from tests.plain import bipolar as plain
from tests.plain.graphs import ring_network


def never():
    return np.zeros(1, np.uint8)


def assert_same(got, expected):
    for name in expected.columns:
        np.testing.assert_array_equal(got[name], expected[name], name)
    for events, wanted in zip(got.traces, expected.traces, strict=bool(got.traces)):
        np.testing.assert_array_equal(events, wanted)


def in_lockstep(job):
    layout, runs = arrange(job.network), runs_for(job)
    run_in_lockstep(layout, plan_for(job, layout), runs, never(), np.zeros(1, np.int64))
    return runs.results([])


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize(("neurons", "bits"), [(1, 2), (7, 2), (64, 2), (65, 4), (139, 8), (9, 16)])
def test_single_runs_equal_the_definition(neurons, bits, dense, monkeypatch):
    rng = np.random.default_rng([neurons, dense])
    for case in range(12 if neurons > 30 else 84):
        job = sample_job(neurons, bits, rng, case)
        if case % 3 == 1:
            job = replace(job, network=replace(job.network, weights=csr_array(job.network.weights)))
        arrange(job.network).dense = dense
        monkeypatch.setattr(
            "hwhop.model.bipolar.arrangement._MOST_NEAR_BYTES", (case % 5 > 1) << 20
        )
        got = bipolar.run(job, True, never())
        assert len(got.traces) == job.runs
        assert_same(got, plain.run(job))


@pytest.mark.parametrize(("neurons", "bits"), [(1, 2), (9, 2), (13, 6), (130, 2), (9, 16)])
def test_runs_in_lockstep_equal_the_definition(neurons, bits):
    rng = np.random.default_rng(neurons)
    for case in range(42):
        job = sample_job(neurons, bits, rng, case)
        settings = replace(job.settings, schedule="sequential", runs=(1, 64, 70, 130)[case % 4])
        starts = job.starts is not None and rng.choice(
            [-1, 1], (settings.runs, job.network.neurons)
        )
        job = Job(job.network, settings, None if job.starts is None else starts)
        got = in_lockstep(job)
        singly = bipolar.run(job, True, never())
        assert_same(got, singly)
        if neurons < 30:
            assert_same(in_lockstep(job.part(0, 2)), plain.run(job.part(0, 2)))


@pytest.mark.parametrize("reach", [126, 127, 128, 32766, 32767, 32768])
def test_fields_at_the_edge_of_an_integer_type(reach):
    weight = 100 if reach < 1000 else 127
    network = BipolarNetwork(
        np.array([[0, -weight], [-weight, 0]]), np.array([1, -1]) * (reach - weight), 16
    )
    settings = BipolarSettings(runs=8, keep_best=False).annealed(2 * reach, reach / 4, 30, steps=5)
    job = Job(network, settings)
    expected = plain.run(job)
    assert expected["flips"].min() > 10
    assert_same(bipolar.run(job, True, never()), expected)
    assert_same(in_lockstep(job), expected)


def test_fields_wider_than_32_bits():
    leaves = 70_000
    star = csr_array(
        (np.full(leaves, 32767), (np.zeros(leaves, int), np.arange(1, leaves + 1))),
        shape=(leaves + 1, leaves + 1),
    )
    network = BipolarNetwork(star + star.T, np.zeros(leaves + 1, int), 16)
    results = bipolar.run(Job(network, BipolarSettings()), False, never())
    assert results["energy"][0] == -32767 * leaves < -(2**31)
    assert results["outcome"][0] == Outcome.STABLE


def test_a_trace_longer_than_the_first_guess_is_whole():
    job = Job(ring_network(200), BipolarSettings(runs=3, keep_best=False).annealed(9, 5, 200))
    results = bipolar.run(job, True, never())
    assert results["flips"].sum() > 1 << 16
    assert [len(trace) for trace in results.traces] == results["flips"].tolist()
    assert [trace[-1, 2] for trace in results.traces] == results["energy"].tolist()


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_the_energy_trace_is_the_energy_after_each_sweep(schedule):
    settings = BipolarSettings(schedule=schedule).annealed(3, 1, 20)
    job = Job(ring_network(40), settings, np.ones((1, 40)))
    expected = plain.run(job)
    events, sweeps = expected.traces[0], int(expected["sweeps"][0])
    numbers, energies = bipolar.energy_trace(job, sweeps, never())
    assert numbers.tolist() == list(range(sweeps + 1))
    assert energies[0] == job.network.energy(job.starts[0])
    assert energies[1:].tolist() == [events[events[:, 0] < n][-1, 2] for n in numbers[1:]]


def test_a_very_long_energy_trace_is_thinned():
    job = Job(ring_network(4), BipolarSettings(keep_best=False).annealed(2, 1, 1_500_000))
    results = bipolar.run(job, False, never())
    numbers, energies = bipolar.energy_trace(job, int(results["sweeps"][0]), never())
    assert len(numbers) < 1 << 20
    assert (numbers[-1], energies[-1]) == (results["sweeps"][0], results["energy"][0])


def test_the_layout_follows_the_network():
    ring = arrange(ring_network(20_000))
    assert not ring.dense and ring.field_type == np.int8
    assert sum(part.nbytes for part in ring.rows) < 30 * 20_000
    assert arrange(ring_network(30)).dense


def test_lockstep_is_chosen_only_for_many_runs_with_many_flips(monkeypatch):
    monkeypatch.setattr("hwhop.model.bipolar.choice._mask_penalty", lambda: 1)
    network, settings = ring_network(2000), BipolarSettings(runs=64)
    warm = Job(network, settings.annealed(1, 0.5, 5000))
    assert prefers_lockstep(warm, 64)
    assert not prefers_lockstep(warm, 2)
    assert not prefers_lockstep(Job(network, replace(warm.settings, schedule="random")), 64)
    pinned = replace(network, biases=np.full(2000, 50))
    assert not prefers_lockstep(Job(pinned, warm.settings), 64)


def test_a_processor_without_wide_vectors_gives_the_same_bits(tmp_path):
    test = f"{__file__}::test_fields_at_the_edge_of_an_integer_type[126]"
    plainest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    child = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test],
        cwd=ROOT,
        env=os.environ | plainest,
        capture_output=True,
        text=True,
    )
    assert "1 passed" in child.stdout, child.stdout + child.stderr
