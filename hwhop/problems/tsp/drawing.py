"""Tours, drawn in the terminal and on a figure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.tsp.cities import Cities

_COLUMNS, _ROWS = 64, 20


def positions(cities: Cities) -> NDArray[np.float64]:
    """The cities' own coordinates, or a map that keeps their distances as well as a plane can."""
    if cities.coordinates is not None:
        return cities.coordinates[:, :2]
    squares = ((cities.distances + cities.distances.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    places = directions[:, ::-1] * np.sqrt(np.maximum(spreads[::-1], 0))
    return np.pad(places[:, :2], ((0, 0), (0, max(2 - len(cities), 0))))


def tour_text(cities: Cities, tour: NDArray[np.intp]) -> str:
    """A map with each city's number, and dots along the tour."""
    places = positions(cities)
    places = (places - places.min(axis=0)) * (2, 1)  # A character is twice as tall as wide.
    shrink = max((places.max(axis=0) / (_COLUMNS - 1, _ROWS - 1)).max(), 1e-300)
    cells = places / shrink
    canvas = np.full((round(cells[:, 1].max()) + 1, _COLUMNS + 8), " ")
    for start, end in zip(cells[tour], cells[np.roll(tour, -1)], strict=True):
        x, y = np.rint(np.linspace(start, end, int(np.abs(end - start).max()) + 2)).astype(int).T
        canvas[y, x] = "."
    for city, (x, y) in enumerate(np.rint(cells).astype(int)):
        number = list(str(city + 1))
        crowded = np.char.isdigit(canvas[y, max(x - 1, 0) : x + len(number) + 1]).any()
        if not crowded:
            canvas[y, x : x + len(number)] = number
        elif not np.char.isdigit(canvas[y, x]):
            canvas[y, x] = "*"
    return "\n".join("".join(row).rstrip() for row in canvas[::-1])


def plot_tour(figure: Any, cities: Cities, tour: NDArray[np.intp] | None) -> None:
    figure.set_size_inches(5, 5)
    draw_tour(figure.add_subplot(), cities, tour)


def draw_tour(axes: Any, cities: Cities, tour: NDArray[np.intp] | None) -> None:
    places = positions(cities)
    if tour is not None:
        axes.plot(*places[np.append(tour, tour[0])].T, color="tab:blue")
    axes.scatter(*places.T, s=16, color="black", zorder=3)
    for city, place in enumerate(places if len(places) <= 100 else []):
        label = cities.label(city)[:24]
        axes.annotate(label, place, xytext=(4, 4), textcoords="offset points", fontsize=8)
    axes.set_title("no valid tour" if tour is None else f"length {cities.lengths(tour):.7g}")
    axes.set_aspect("equal", adjustable="datalim")
    if cities.coordinates is None:
        axes.set(xticks=[], yticks=[], xlabel="cities placed to fit their distances")
