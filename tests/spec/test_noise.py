import math

import numpy as np
import pytest

from hwhop.spec.bipolar import BipolarSettings
from hwhop.spec.noise import run_seeds, temperature_code
from tests.plain.bipolar import draws, noise


def test_noise_passes_a_field_as_often_as_metropolis_would():
    generator = draws(1)
    samples = np.array([noise(next(generator), temperature_code(100)) for _ in range(60_000)])
    for field in (25, 100, 200, 400):
        assert (samples >= field).mean() == pytest.approx(math.exp(-field / 100), rel=0.07)


def test_a_runs_seed_depends_on_its_number_and_not_on_the_batch():
    assert (run_seeds(7, 0, 100)[40:] == run_seeds(7, 40, 60)).all()
    assert len({*run_seeds(7, 0, 100), *run_seeds(8, 0, 100)}) == 200


@pytest.mark.parametrize("sweeps", [2, 31, 33, 1000, 5_000_000])
def test_an_anneal_goes_from_hot_to_cold(sweeps):
    settings = BipolarSettings().annealed(40, 4, sweeps)
    for steps in (settings.temperatures(), settings.lasting(64).temperatures()):
        assert (steps[0], steps[-1]) == pytest.approx((40, 4), rel=0.06)


@pytest.mark.parametrize("sweeps", [40, 256, 5000])
def test_cooling_that_rounds_down_still_ends_at_the_last_temperature(sweeps):
    settings = BipolarSettings().annealed(1, 0.2, 1024)
    assert settings.cooled(1, 0.2, 1024).temperatures()[-1] < 0.17
    assert settings.lasting(sweeps).temperatures()[-1] == pytest.approx(0.2, rel=0.1)
