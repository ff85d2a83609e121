"""Learning on the Verilog, over the link. benchmarks/soak.py tries many more designs."""

import numpy as np
import pytest

from hwhop.backends.choice import Backend
from hwhop.backends.driver import Driver
from hwhop.backends.learning import learn_on, teach
from hwhop.backends.rtl import VerilatedCore
from hwhop.spec.bipolar import BipolarDesign, BipolarSettings
from hwhop.spec.bipolar.perceptron import Lesson
from hwhop.spec.errors import InputError, LinkError
from hwhop.spec.job import Job
from hwhop.toolchain.verilog import core_verilog
from tests.virtual import SMALL, divergence

DESIGN = BipolarDesign(neurons=12, weight_bits=3, lanes=5, annealer=0, learning=1)
PATTERNS = np.random.default_rng(0).choice([-1, 1], (5, 12)).astype(np.int8)
LESSON = Lesson.perceptron(PATTERNS, 3)


def assert_same(learnt, lesson):
    expected = learn_on(lesson, Backend())
    assert np.array_equal(learnt.network.weights, expected.network.weights)
    assert (learnt.passes, learnt.corrections) == (expected.passes, expected.corrections)


@pytest.fixture
def core():
    with VerilatedCore(core_verilog(DESIGN)) as simulated:
        yield simulated


class Lossy:
    """Damages the replies of these numbers, whose requests have been carried out."""

    def __init__(self, core, damaged):
        self.send, self._core, self._damaged, self._count = core.send, core, damaged, 0

    def receive(self):
        self._count += 1
        data = self._core.receive()
        return data[1:] if self._count in self._damaged else data


@pytest.mark.parametrize("lesson", [LESSON, Lesson.hebb(PATTERNS, 3)], ids=["perceptron", "hebb"])
def test_the_verilog_learns_the_models_weights(lesson):
    learnt = learn_on(lesson, Backend(backend="rtl", lanes=DESIGN.lanes))
    assert_same(learnt, lesson)
    assert learnt.clocks > 0


def test_it_recalls_with_what_it_has_learnt(core):
    driver = Driver(core)
    teach(driver, Lesson.perceptron(PATTERNS, 3))
    learnt = learn_on(LESSON, Backend()).network
    job = Job(learnt, BipolarSettings(runs=5, settle=0, keep_best=False), -PATTERNS)
    assert divergence(job, driver.run(job, preloaded=True, read_back=True)) is None


def test_a_lost_reply_does_not_make_a_showing_count_twice(core):
    lesson = Lesson(LESSON.network, PATTERNS, margin=20, passes=4)
    driver = Driver(Lossy(core, {9, 27}))
    assert_same(teach(driver, lesson), lesson)
    assert driver.faults == 2


def test_a_link_that_always_fails_gives_no_weights(core):
    with pytest.raises(LinkError, match="cannot be repeated"):
        teach(Driver(Lossy(core, range(7, 10_000, 7))), LESSON)


def test_a_design_that_cannot_learn_the_lesson_says_why(core):
    with pytest.raises(InputError, match="--weight-bits 3"):
        teach(Driver(core), Lesson.hebb(PATTERNS, 2))
    with VerilatedCore(core_verilog(SMALL)) as plain, pytest.raises(InputError, match="--learning"):
        teach(Driver(plain), Lesson.hebb(PATTERNS[:, :8], 3))


def test_a_design_without_the_option_has_none_of_it():
    assert "learn" not in core_verilog(SMALL) and "learner" in core_verilog(DESIGN)
