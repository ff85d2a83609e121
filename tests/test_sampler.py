import itertools
import unittest

import dimod
import dimod.testing
import numpy as np
import pytest

from hwhop.sampler import BoltzmannSampler, HopfieldSampler
from hwhop.spec.errors import InputError


@dimod.testing.load_sampler_bqm_tests(HopfieldSampler)
class TestAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(HopfieldSampler())


def frustrated(vartype, size=12):
    bqm = dimod.generators.gnp_random_bqm(size, 0.7, vartype, random_state=3)
    bqm.quadratic.update({pair: bias - 0.5 for pair, bias in bqm.quadratic.items()})
    return bqm.relabel_variables({0: "a", 1: ("b", 2)})


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_it_finds_the_ground_state(vartype):
    bqm = frustrated(vartype)
    samples = HopfieldSampler().sample(bqm, num_reads=8, seed=1)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert len(samples) == 8
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


def test_a_reported_seed_repeats_the_reads():
    sampler, bqm = HopfieldSampler(num_reads=9, num_sweeps=2), dimod.generators.ran_r(1, 60, seed=1)
    first = sampler.sample(bqm, threads=1)
    assert np.array_equal(
        first.record, sampler.sample(bqm, seed=first.info["seed"], threads=3).record
    )
    assert not np.array_equal(first.record, sampler.sample(bqm, seed=first.info["seed"] + 1).record)


def test_with_no_sweeps_it_descends_from_the_initial_states():
    bqm = dimod.BQM({}, {("a", "b"): -1, ("c", "d"): -1}, 0, "SPIN")
    starts = [{"d": 0, "c": 0, "b": 1, "a": 1}, {"d": 1, "c": 1, "b": 0, "a": 0}]
    samples = HopfieldSampler().sample(
        bqm, num_sweeps=0, initial_states=starts, num_reads=3, initial_states_generator="tile"
    )
    assert [row["a"] for row in samples.samples(sorted_by=None)] == [1, -1, 1]
    assert samples.record.flips.sum() == 0


@pytest.mark.parametrize("scale", [1e-3, 50])
def test_beta_is_in_the_units_of_the_model(scale):
    """A lone spin leaves its ground state with probability exp(−β ΔE), and returns at once."""
    bqm, beta = dimod.BQM(dict.fromkeys(range(200), scale), {}, 0, "SPIN"), 1 / scale
    samples = HopfieldSampler().sample(
        bqm, beta_range=(beta, beta), num_sweeps=64, num_reads=8, seed=0
    )
    chance = np.exp(-2)
    assert samples.record.flips.mean() / 200 / 64 == pytest.approx(
        2 * chance / (1 + chance), rel=0.1
    )
    assert samples.info["beta_range"] == pytest.approx([beta, beta], rel=0.02)


def test_the_beta_range_is_kept_with_weights_of_two_bits():
    samples = HopfieldSampler().sample(dimod.generators.ran_r(1, 8), beta_range=(0.5, 3))
    assert samples.info["beta_range"] == pytest.approx([0.5, 3], rel=0.05)


@pytest.mark.parametrize(
    "bad",
    [
        {"num_reads": 0},
        {"num_sweeps": -1},
        {"seed": -1},
        {"beta_range": (2, 1)},
        {"beta_range": 3},
        {"backend": "gpu"},
    ],
)
def test_bad_parameters_are_refused(bad):
    with pytest.raises(InputError):
        HopfieldSampler().sample(frustrated("SPIN"), **bad)


def test_the_verilog_gives_the_reads_of_the_model():
    bqm = dimod.generators.ran_r(3, 10, seed=1)
    sampler = HopfieldSampler(num_reads=3, num_sweeps=20, seed=5, weight_bits=3)
    expected, on_verilog = sampler.sample(bqm).record, sampler.sample(bqm, backend="rtl").record
    assert on_verilog.clocks.min() > 0
    for name in expected.dtype.names:
        np.testing.assert_array_equal(on_verilog[name], expected[name])


def test_unknown_parameters_warn_as_dimod_asks():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        HopfieldSampler().sample(frustrated("SPIN"), chain_strength=2)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_the_sparse_array_finds_the_ground_state_with_true_energies(vartype):
    whole = dimod.generators.randint(12, vartype, low=-3, high=3, seed=1)
    for bqm in (whole, frustrated(vartype)):
        samples = HopfieldSampler(kind="sparse").sample(bqm, num_reads=8, seed=1)
        dimod.testing.assert_sampleset_energies(samples, bqm)
        assert samples.info["kind"] == "sparse"
        assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


@dimod.testing.load_sampler_bqm_tests(BoltzmannSampler)
class TestBoltzmannAsDimodDoes(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(BoltzmannSampler())


def distance_from_exact(bqm, beta, **options):
    """The total variation, and the samples' `info`."""
    samples = BoltzmannSampler().sample(bqm, beta=beta, num_reads=100_000, seed=1, **options)
    exact = dimod.ExactSolver().sample(bqm)
    wanted = np.exp(-beta * (exact.record.energy - exact.first.energy))

    def codes(of):
        return (of.record.sample[:, np.argsort(list(of.variables))] > 0) @ 2 ** np.arange(6)

    found = np.bincount(codes(samples), minlength=64)[codes(exact)] / len(samples)
    return np.abs(found - wanted / wanted.sum()).sum() / 2, samples.info


@pytest.mark.parametrize("beta", [0, 0.4, 1])
@pytest.mark.parametrize(
    "bqm",
    [
        dimod.generators.uniform(6, "SPIN", low=-1, high=1, seed=1),
        dimod.generators.uniform(6, "BINARY", low=-2, high=2, seed=2),
        dimod.BQM({}, {(i, (i + 1) % 6): 1 for i in range(6)}, 0, "SPIN"),
        dimod.BQM(dict.fromkeys(range(6), 0), {}, 0, "SPIN"),
    ],
)
def test_reads_follow_the_boltzmann_distribution(bqm, beta):
    distance, info = distance_from_exact(bqm, beta, num_sweeps=200)
    assert distance < 0.02
    assert info["rounding_shift"] < 0.001
    assert abs(info["memory"]) < 0.01


def test_chains_that_have_not_mixed_are_reported(caplog):
    magnet = dimod.BQM({0: 0.1}, dict.fromkeys(itertools.combinations(range(6), 2), -1), 0, "SPIN")
    info = BoltzmannSampler().sample(magnet, beta=2, num_reads=1000, seed=0).info
    assert info["memory"] > 0.2
    assert info["num_sweeps"] == 16_384
    assert "have not mixed" in caplog.text


def test_the_shift_by_rounding_is_reported(caplog):
    bqm = dimod.generators.uniform(6, "SPIN", low=-1, high=1, seed=1)
    distance, info = distance_from_exact(bqm, 0.7, num_sweeps=100, weight_bits=3)
    assert info["rounding_shift"] == pytest.approx(distance, abs=0.01)
    assert "moved the distribution" in caplog.text


@pytest.mark.parametrize("beta", [-1, np.nan, np.inf, "1"])
def test_a_bad_beta_is_refused(beta):
    with pytest.raises(InputError, match="beta"):
        BoltzmannSampler().sample(frustrated("SPIN"), beta=beta)


def test_notes_name_the_samplers_keywords_and_no_flags():
    bqm = dimod.generators.uniform(12, "BINARY", low=-1, high=1, seed=0)
    notes = " ".join(HopfieldSampler().sample(bqm, weight_bits=2, seed=0).info["notes"])
    assert "more weight_bits or more num_reads" in notes and "--" not in notes
