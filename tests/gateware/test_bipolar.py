"""The emitted Verilog against the model, on designs of every shape."""

from dataclasses import replace

import numpy as np
import pytest

import hwhop
from hwhop.backends.driver import Driver
from hwhop.backends.rtl import VerilatedCore
from hwhop.spec.bipolar import BipolarDesign, BipolarNetwork, BipolarSettings
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.job import Job
from hwhop.toolchain.verilog import core_verilog

# The last is wide enough for the multiplexers that large designs use.
EDGES = [(1, 2, 1), (2, 16, 1), (16, 2, 16), (17, 16, 17), (33, 3, 32), (67, 16, 67)]


def random_sizes(seed):
    rng = np.random.default_rng(seed)
    neurons = int(rng.integers(3, 48))
    lanes = (1, neurons, int(rng.integers(2, neurons)))[seed % 3]
    return neurons, int(rng.integers(2, 17)), lanes


@pytest.mark.parametrize(("neurons", "bits", "lanes"), [*EDGES, *map(random_sizes, range(24))])
def test_every_flip_equals_the_model(neurons, bits, lanes):
    answer = hwhop.verify(neurons=neurons, weight_bits=bits, lanes=lanes, seed=neurons, cases=30)
    assert answer.divergences == []
    assert answer.runs >= 60


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_with_all_lanes_a_flip_and_a_still_sweep_take_at_most_four_clocks(schedule):
    design = BipolarDesign(neurons=16, weight_bits=2)
    # Biases alone decide: from `starts`, one sweep flips each neuron that is on.
    network = BipolarNetwork(np.zeros((16, 16), int), np.full(16, -30), 2)
    still = BipolarSettings(schedule=schedule, hold=1000, sweeps=100)
    with VerilatedCore(core_verilog(design)) as core:
        driver = Driver(core)

        def work(settings, on):
            results = driver.run(Job(network, settings, [np.arange(16) < on]))
            return np.array([results[name][0] for name in ("clocks", "sweeps", "flips")])

        base = work(still, 0)
        clocks, sweeps, flips = work(replace(still, sweeps=600), 0) - base
        assert (sweeps, flips) == (500, 0)
        assert clocks == sweeps * (4 if schedule == "synchronous" else 3)
        clocks, sweeps, flips = work(still, 12) - base
        assert (sweeps, flips) == (0, 12)
        assert clocks == 3 * flips
