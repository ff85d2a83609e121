import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import hwhop
from hwhop.designs.choice import choose
from hwhop.problems.rooks.problem import rooks_task
from hwhop.spec.bipolar import BipolarDesign

TEXT = '# Mine\nkind = "bipolar"\nneurons = 12\nweight_bits = 4\n[build]\nclock = 24\n'


def test_a_design_file_may_be_changed_by_options(tmp_path):
    path = tmp_path / "my design.toml"
    path.write_text(TEXT.replace("weight_bits", "Weight-Bits"), "utf-16")
    chosen = choose(path)
    assert chosen.design == BipolarDesign(neurons=12, weight_bits=4, lanes=12)
    assert (chosen.lanes_given, chosen.build) == (False, {"clock": 24})
    assert choose(path, lanes=5).design.folds == 3


def test_a_task_needs_a_design_that_fits():
    assert hwhop.design(rooks_task(4), neurons=20).sizes["lanes"] == 20
    with pytest.raises(hwhop.InputError, match="--neurons 16"):
        hwhop.design(rooks_task(4), neurons=15)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("= 12", '= "12"', "line 3: 'neurons' must be a whole number"),
        ("= 12", "12", "line 3: "),
        ("= 12", "= 1000000000", "from 1 to 4,096"),
        ("neurons", "nuerons", "line 3: .*no size 'nuerons'"),
        ("= 4", "= 4\nweight-bits = 8", "line 4: 'weight_bits' is given twice"),
        ("= 24", "= 24\nClock = 48", "line 6: 'clock' is given twice"),
        ("weight_bits = 4", "", "also needs weight_bits"),
        ("clock", "clokc", "line 6: "),
        ("bipolar", "quantum", "line 2: .*must be one of bipolar"),
        ("= 12", "= " + "[" * 5000, "TOML"),
    ],
)
def test_a_faulty_design_file_is_named(tmp_path, old, new, message):
    (tmp_path / "d.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(hwhop.InputError, match=f"d.toml.*{message}"):
        choose(tmp_path / "d.toml")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(TEXT)), st.integers(0, 6), st.text('[]"=.-_ \n019ekind', max_size=5))
def test_a_mutated_design_file_gives_a_design_or_a_clear_error(tmp_path, at, cut, inserted):
    (tmp_path / "d.toml").write_text(TEXT[:at] + inserted + TEXT[at + cut :])
    with contextlib.suppress(hwhop.InputError):
        assert choose(tmp_path / "d.toml").design.kind == "bipolar"
