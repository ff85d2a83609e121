"""Jobs that only a learning design runs: showing it patterns, and reading back what it holds."""

from dataclasses import dataclass

from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.perceptron import Lesson
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import Job


@dataclass(frozen=True, kw_only=True)
class Showing(BipolarSettings):
    """Each run shows its start to the array, which learns from it. No `margin` is Hebb's rule."""

    margin: int | None = None
    settle: int = 0
    keep_best: bool = False


@dataclass(frozen=True, kw_only=True)
class ReadingBack(BipolarSettings):
    """A run of no sweeps, whose results include the `weights` in the array."""

    settle: int = 0
    keep_best: bool = False


def one_pass(lesson: Lesson) -> Job[BipolarNetwork, BipolarSettings]:
    settings = Showing(runs=len(lesson.patterns), margin=lesson.margin)
    return Job(lesson.network, settings, lesson.patterns)


def reading_back(lesson: Lesson) -> Job[BipolarNetwork, BipolarSettings]:
    return Job(lesson.network, ReadingBack(), lesson.patterns[:1])
