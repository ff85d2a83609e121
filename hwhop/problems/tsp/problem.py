"""The travelling salesman. Neuron i × N + a is on where city i is visited at position a."""

import textwrap
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.task import Problem, Score
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.drawing import plot_tour, tour_text
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network


class TspAnswer(Solution):
    valid: bool
    tour: list[int]
    """The cities in order, counted from 1. None unless `valid`, as is `length`."""
    length: float
    route: list[str]
    """Only if the cities have names."""
    runs: int
    valid_runs: int
    penalty: float
    steps: int
    twin: dict[str, Any]
    reference_length: float
    excess: float
    """With `compare`: the length over `reference_length`, less 1."""


@dataclass(frozen=True, eq=False)
class TspProblem(Cities, Problem[TspAnswer]):
    """Decodes the states of any array, in which the positive neurons count as on."""

    name: ClassVar[str] = "tsp"

    @classmethod
    def of(cls, cities: Cities) -> "TspProblem":
        return cls(cities.distances, cities.coordinates, cities.names)

    def answer(self, job: AnyJob, results: Results) -> TspAnswer:
        placed = boards(results["state"], len(self))
        valid, tours = valid_boards(placed), placed.argmax(axis=1)
        lengths = np.where(valid, self.lengths(tours), np.inf)
        run = int(lengths.argmin())
        counts = {"runs": len(results), "valid_runs": int(valid.sum())}
        rest = {"state": results["state"][run], **counts, **work_done(results)}
        if not valid[run]:
            return TspAnswer(
                {"valid": False, "tour": None, "length": None, **rest},
                f"none of {len(results):,} runs gave a valid tour; try more --sweeps or --runs",
                ok=False,
                plot=partial(plot_tour, cities=self, tour=None),
            )
        best = tour_answer(self, tours[run])
        text = f"{best.text}; {counts['valid_runs']:,} of {len(results):,} runs were valid"
        return TspAnswer(best.values | rest, text, plot=best.plot)

    def score(self, job: AnyJob, results: Results) -> Score:
        return Score("length", self.answer(job, results).length, -1)

    def real_network(self) -> Network:
        from hwhop.problems.tsp.anneal import tsp_network

        return tsp_network(self)


def tour_answer(cities: Cities, tour: NDArray[np.intp]) -> TspAnswer:
    """A tour of cities numbered from 0, told from the first city on."""
    tour = np.roll(tour, -int(tour.argmin()))
    length = float(cities.lengths(tour))
    labels = [cities.label(city) for city in tour]
    values: dict[str, Any] = {
        "valid": True,
        "tour": (tour + 1).tolist(),
        "length": int(length) if length.is_integer() else length,
    }
    if cities.names:
        values["route"] = labels
    route = textwrap.fill("tour: " + (", " if cities.names else " ").join(labels), 78)
    text = f"{tour_text(cities, tour)}\n{route}\nlength {length:.{15 if length > 1e7 else 7}g}"
    return TspAnswer(values, text, plot=partial(plot_tour, cities=cities, tour=tour))
