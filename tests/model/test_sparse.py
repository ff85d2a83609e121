"""The bit-sliced model against the sparse array's plain definition, and against Boltzmann."""

import threading
import time
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from hwhop.backends.model import energy_trace, run_model
from hwhop.model import sparse as model
from hwhop.model.sparse.circuits import SHORT, SUMS
from hwhop.model.sparse.layout import layout_of
from hwhop.spec.bipolar import BipolarNetwork, BipolarSettings
from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseNetwork, SparseSettings
from hwhop.spec.sparse.network import MAX_BIAS, largest_weight
from hwhop.spec.sparse.noise import flip_probability
from tests.plain import sparse as plain
from tests.plain.graphs import all_bits, ring_network


@pytest.fixture(params=[32, 64], ids=["256 runs a word", "512 runs a word"])
def width(request, monkeypatch):
    monkeypatch.setattr(model, "width_for", lambda runs: request.param)


def random_network(rng, neurons, share, bits, signs=(-1, 1), bias=0, order=None):
    pairs = np.argwhere(np.triu(rng.random((neurons, neurons)) < share, 1))
    weights = rng.integers(1, largest_weight(bits) + 1, len(pairs)) * rng.choice(signs, len(pairs))
    return SparseNetwork(pairs, weights, rng.integers(-bias, bias + 1, neurons), bits, order=order)


def assert_same(got, expected, rows=slice(None)):
    assert got.columns.keys() == expected.columns.keys()
    for name, column in expected.columns.items():
        np.testing.assert_array_equal(got[name][rows], column, name)


def assert_plain(job, runs):
    results = run_model(job, threads=1)
    np.testing.assert_array_equal(results["energy"], job.network.energy(results["state"]))
    for run in runs:
        assert_same(results, plain.run(job.part(run, run + 1)), slice(run, run + 1))


@pytest.mark.parametrize("seed", range(40))
def test_random_jobs_give_the_plain_bits(seed, width):
    rng = np.random.default_rng(seed)
    neurons, bits = rng.choice([1, 3, 12, 40, 130]), rng.choice([1, 1, 2, 3, 5, 9, 16])
    top, runs = largest_weight(int(bits)), rng.choice([1, 70, 600])
    network = random_network(
        rng,
        neurons,
        rng.random() ** 2,
        int(bits),
        signs=(-1, 1) if seed % 4 else (-1,),
        bias=rng.choice([0, 3 * top, 1000 * top]),
        order=rng.permutation(neurons) if seed % 2 else None,
    )
    settings = SparseSettings(
        runs=runs, seed=seed, laziness=seed % 5, settle=rng.choice([0, 1, 9]), counted=seed % 3 > 0
    ).annealed(top * rng.choice([1, 8, 3000]), top * 0.3, int(rng.choice([0, 3, 7])), steps=4)
    starts = rng.choice([-1, 1], (runs, neurons)) if seed % 5 == 0 else None
    job = Job(network, settings, starts, rng.choice([0, 77, 2**16 - 40, 2**32 - 40]))
    assert_plain(job, {0, int(rng.integers(runs)), runs - 1})


@pytest.mark.parametrize("temperature", [0.4, 3, 30])
def test_rows_of_every_length_give_the_plain_bits(temperature, width):
    """Neuron i of one side is joined to the first i of the other."""
    side = 2 * SHORT
    pairs = np.argwhere(np.tri(side, k=-1)) + np.array([0, side])
    weights = np.random.default_rng(0).choice([-1, 1], len(pairs))
    network = SparseNetwork(pairs, weights, np.zeros(2 * side, int), 1)
    settings = SparseSettings(runs=512, counted=True).annealed(temperature, temperature, 6)
    assert_plain(Job(network, settings), range(0, 512, 73))


@pytest.mark.parametrize(("neurons", "share", "signs"), [(361, 0.97, (-1, 1)), (270, 1, (-1,))])
def test_rows_that_share_sums_give_the_plain_bits(neurons, share, signs, width):
    rng = np.random.default_rng(neurons)
    network = random_network(rng, neurons, share, 1, signs, 9, rng.permutation(neurons))
    network = replace(network, weights=np.append(-5, network.weights[1:]), weight_bits=4)
    assert SUMS in layout_of(network, 32).program.spans[:, 2]
    settings = SparseSettings(runs=300, settle=2, counted=True).annealed(20, 5, 3)
    assert_plain(Job(network, settings), [0, 299])


@pytest.mark.parametrize("edges", [2, 3, 4, 5, 8, 9, 32, 33, 128, 129, 2048, 2049])
def test_no_adder_overflows_when_every_term_pulls_one_way(edges):
    """Weights of 0b1010101 have a digit at every other level, and those of 32 have one."""
    pairs = [[0, leaf] for leaf in range(1, edges + 1)]
    for weight in (-85, 32):
        star = SparseNetwork(pairs, [weight] * edges, [weight] + [0] * edges, 8)
        starts = np.repeat([[-1], [1]], edges + 1, axis=1)
        assert_plain(Job(star, SparseSettings(runs=2, settle=1), starts), range(2))


def test_the_largest_numbers_give_the_plain_bits(width):
    network = random_network(np.random.default_rng(1), 20, 1, 16, bias=MAX_BIAS)
    settings = SparseSettings(runs=3, sweeps=30, temperature=2**48 - 1, cooling=50_000, settle=0)
    assert_plain(Job(network, settings), range(3))
    assert_plain(Job(network, replace(settings, cooling=2**14, counted=True)), range(3))


@pytest.mark.parametrize("best_only", [False, True])
def test_results_do_not_depend_on_threads_or_parts(best_only):
    network = random_network(np.random.default_rng(2), 60, 0.2, 4, bias=5)
    job = Job(network, SparseSettings(runs=1100, best_only=best_only).annealed(9, 1, 1000))
    whole = run_model(job, threads=1, trace=True)
    assert_same(run_model(job, threads=3), whole)
    assert [trace.tolist() for trace in whole.traces] == [[[energy]] for energy in whole["energy"]]
    if best_only:
        assert np.flatnonzero(whole["state"].any(axis=1)).tolist() == [whole["energy"].argmin()]
    else:
        assert_same(whole, run_model(job.part(131, 700)), slice(131, 700))


def test_a_descent_of_a_dense_network_is_the_bipolar_one():
    rng = np.random.default_rng(3)
    upper = np.triu(rng.integers(-2, 3, (50, 50)), 1)
    bipolar = BipolarNetwork(upper + upper.T, rng.integers(-2, 3, 50), 3)
    starts = rng.choice([-1, 1], (40, 50))
    expected = run_model(Job(bipolar, BipolarSettings(runs=40, keep_best=False), starts))
    sparse = SparseNetwork.from_bipolar(bipolar)
    assert_same(run_model(Job(sparse, SparseSettings(runs=40, counted=True), starts)), expected)


def distance_from_boltzmann(network, temperature, laziness):
    settings = SparseSettings(runs=100_000, settle=0, laziness=laziness)
    states = run_model(Job(network, settings.annealed(temperature, temperature, 100)))["state"]
    shares = np.bincount((states > 0) @ 2 ** np.arange(6)[::-1], minlength=64) / len(states)
    exact = np.exp(-network.energy(all_bits(6)) / (2 * temperature))
    return np.abs(shares - exact / exact.sum()).sum() / 2


@pytest.mark.parametrize("temperature", [2**14, 2**15, 2**19])
def test_lazy_runs_sample_the_boltzmann_distribution(temperature):
    network = random_network(np.random.default_rng(temperature), 6, 1, 16, bias=2**15)
    assert distance_from_boltzmann(network, temperature, 2) < 0.02


def test_a_ring_is_sampled_only_with_laziness():
    network = SparseNetwork.from_bipolar(ring_network(6))
    assert distance_from_boltzmann(network, 1, 2) < 0.02
    assert distance_from_boltzmann(network, 1, 0) > 0.1


def test_flips_are_as_likely_as_the_spec_says():
    supports, runs = np.array([-1, 0, 1, 30, 100, 250, 600]), 200_000
    settings = SparseSettings(runs=runs, settle=0, laziness=3).annealed(100, 100, 1)
    job = Job(SparseNetwork([], [], supports, 1), settings, np.ones((runs, len(supports)), np.int8))
    expected = flip_probability(supports, settings.temperature, 3)
    errors = (run_model(job)["state"] < 0).mean(axis=0) - expected
    assert (np.abs(errors) < 4 * np.sqrt(expected * (1 - expected) / runs)).all()


def test_runs_as_far_apart_as_there_are_neurons_do_not_merge():
    network = random_network(np.random.default_rng(4), 8, 1, 4, bias=7)
    settings = SparseSettings(runs=20_000, settle=0, laziness=2)
    now, later = (
        run_model(Job(network, settings.annealed(10, 10, sweeps)))["energy"] for sweeps in (50, 51)
    )
    assert abs(np.corrcoef(now[8:], later[:-8])[0, 1]) < 0.03


@pytest.mark.parametrize("sweeps", [5, 5000])
def test_the_energy_trace_ends_at_the_result(sweeps):
    network = random_network(np.random.default_rng(5), 30, 0.3, 4)
    job = Job(network, SparseSettings(runs=9, counted=True).annealed(20, 5, sweeps))
    results = run_model(job)
    numbers, energies = energy_trace(job, 7, results["sweeps"][7])
    assert (numbers[0], numbers[-1]) == (0, results["sweeps"][7])
    assert energies[-1] == results["energy"][7]
    early = replace(job, settings=replace(job.settings, sweeps=numbers[3], settle=0))
    assert energies[3] == run_model(early)["energy"][7]


def test_a_stopped_run_gives_its_state_as_it_stands():
    network = SparseNetwork.from_bipolar(ring_network(50))
    settings = SparseSettings(runs=3, settle=0, counted=True).annealed(1, 1, 2**31)
    stop, swept = np.zeros(1, np.uint8), np.zeros(1, np.int64)

    def interrupt():
        while not swept[0]:
            time.sleep(0.001)
        stop[0] = 1

    threading.Thread(target=interrupt, daemon=True).start()
    stopped = model.run(Job(network, settings), False, stop, swept)
    assert swept[0] == stopped["sweeps"].sum() < 2**31
    assert_same(stopped, run_model(Job(network, replace(settings, sweeps=stopped["sweeps"][0]))))


def test_memory_follows_edges_and_states():
    def peak(neurons):
        network = SparseNetwork.from_bipolar(ring_network(neurons, (1, 7)))
        tracemalloc.start()
        run_model(Job(network, SparseSettings(runs=256).annealed(1, 0.2, 2)), threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(20)
    assert peak(50_000) < 50_000 * 256 * 4
