"""The travelling salesman. Neuron i × N + a is on where city i is visited at position a."""

import textwrap
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.answer import Solution, work_done
from hwhop.problems.permutations import boards, valid_boards
from hwhop.problems.task import Problem, Score
from hwhop.problems.tsp.cities import Cities
from hwhop.problems.tsp.drawing import plot_tour, tour_text
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network

Method = Literal["anneal", "graded", "permutation"]
METHOD_OF_KIND: dict[str, Method] = {
    "bipolar": "anneal",
    "sparse": "anneal",
    "graded": "graded",
    "permutation": "permutation",
}


class TspAnswer(Solution):
    valid: bool
    tour: list[int]
    """The cities in order, counted from 1. None unless `valid`, as is `length`."""
    length: float
    route: list[str]
    """Only if the cities have names."""
    method: Method
    runs: int
    valid_runs: int
    penalty: float
    """None on the permutation array, which needs none."""
    steps: int
    twin: dict[str, Any]
    repeat: dict[str, Any]
    """With `seconds`: the keywords that give this answer again."""
    reference_length: float
    excess: float
    """With `compare`: the length over `reference_length`, less 1."""


@dataclass(frozen=True, eq=False)
class TspProblem(Cities, Problem[TspAnswer]):
    """Decodes tours, or the states of any array, in which the positive neurons count as on."""

    name: ClassVar[str] = "tsp"

    @classmethod
    def of(cls, cities: Cities) -> "TspProblem":
        return cls(cities.distances, cities.coordinates, cities.names)

    def answer(self, job: AnyJob, results: Results) -> TspAnswer:
        if "tour" in results:
            tours = results["tour"].astype(np.intp)
            if tours.shape[1] != len(self):
                raise InputError(f"the network has {tours.shape[1]} cities, and not {len(self)}")
            whole = (np.sort(tours) == np.arange(len(self))).all(axis=1)
            tours %= len(self)  # Even a damaged tour must index the distances.
        else:
            placed = boards(results["state"], len(self))
            whole, tours = valid_boards(placed), placed.argmax(axis=1)
        lengths = np.where(whole, self.lengths(tours), np.inf)
        run, valid_runs = int(lengths.argmin()), int(np.isfinite(lengths).sum())
        rest = {
            "state": results["state"][run] if "state" in results else _state_of(tours[run]),
            "method": METHOD_OF_KIND[job.network.kind],
            "runs": len(results),
            "valid_runs": valid_runs,
            **work_done(results),
        }
        if not valid_runs:
            fault = "a tour without a closed road" if whole.any() else "a valid tour"
            text = f"none of {len(results):,} runs gave {fault}; try more --sweeps or --runs"
            best = _no_tour(self, text)
            return replace(best, values=best.values | rest)
        best = tour_answer(self, tours[run])
        text = f"{best.text}; {valid_runs:,} of {len(results):,} runs were valid"
        return TspAnswer(best.values | rest, f"{text} (method {rest['method']})", plot=best.plot)

    def score(self, job: AnyJob, results: Results) -> Score:
        return Score("length", self.answer(job, results).length, -1)

    def real_network(self) -> Network:
        from hwhop.problems.tsp.anneal import tsp_network

        return tsp_network(self)


def _state_of(tour: NDArray[np.intp]) -> NDArray[np.int8]:
    board = np.full((len(tour), len(tour)), -1, np.int8)
    board[tour, np.arange(len(tour))] = 1
    return board.ravel()


def _no_tour(cities: Cities, text: str) -> TspAnswer:
    values = {"valid": False, "tour": None, "length": None}
    return TspAnswer(values, text, ok=False, plot=partial(plot_tour, cities=cities, tour=None))


def tour_answer(cities: Cities, tour: NDArray[np.intp]) -> TspAnswer:
    """A tour of cities numbered from 0, rotated to start at the first city."""
    tour = np.roll(tour, -int(tour.argmin()))
    length = float(cities.lengths(tour))
    labels = [cities.label(city) for city in tour]
    if length == np.inf:
        leg = int(cities.distances[tour, np.roll(tour, -1)].argmax())
        road = f"from {labels[leg]} to {labels[(leg + 1) % len(tour)]}"
        return _no_tour(cities, f"this tour takes the closed road {road}")
    values: dict[str, Any] = {
        "valid": True,
        "tour": (tour + 1).tolist(),
        "length": int(length) if length.is_integer() else length,
    }
    if cities.names:
        values["route"] = labels
    route = textwrap.fill("tour: " + (", " if cities.names else " ").join(labels), 78)
    digits = 15 if length > 1e7 else 7
    text = f"{tour_text(cities, tour)}{route}\nlength {length:.{digits}g}"
    return TspAnswer(values, text, plot=partial(plot_tour, cities=cities, tour=tour))
