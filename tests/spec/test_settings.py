import numpy as np
import pytest

from hwhop.spec.bipolar import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.sparse import SparseSettings


@pytest.mark.parametrize("settings", [BipolarSettings(), SparseSettings()])
def test_extreme_temperatures_give_a_schedule_or_a_clear_error(settings):
    for hot in (1e20, 1e308):
        with pytest.raises(InputError, match="first temperature is far above"):
            settings.annealed(hot, 1, 10)
    frozen = settings.annealed(100, 1e-320, 10).temperatures()
    assert (frozen[0], frozen[-1]) == (pytest.approx(100, rel=0.01), 0)


@pytest.mark.parametrize(
    ("settings", "name"),
    [(BipolarSettings, "keep_best"), (SparseSettings, "best_only"), (SparseSettings, "counted")],
)
def test_a_switch_cannot_be_given_as_text(settings, name):
    assert not getattr(settings(**{name: np.False_}), name)
    with pytest.raises(InputError, match=f"{name} must be True or False"):
        settings(**{name: "False"})
