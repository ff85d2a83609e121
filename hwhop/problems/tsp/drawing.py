"""Tours, drawn in the terminal and on a figure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.tsp.cities import Cities

_COLUMNS, _ROWS = 64, 20
_MOST_IN_TEXT = 200
_MOST_LABELLED = 100
_LANDMARKS = 100


def positions(cities: Cities) -> NDArray[np.float64]:
    """The cities' own coordinates, or a map that keeps their distances as well as a plane can."""
    if cities.coordinates is not None:
        return cities.coordinates[:, :2]
    # Classical scaling places some landmarks, and the rest follow from their distances to those.
    landmarks = np.linspace(0, len(cities) - 1, min(len(cities), _LANDMARKS)).round().astype(int)
    squares = _distances_from(cities, landmarks) ** 2
    among = squares[:, landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    # The two largest eigenvalues, which come last, and their vectors.
    spreads, directions = (part[..., :-3:-1] for part in np.linalg.eigh(-centred / 2))
    spreads = np.where(spreads > 1e-12 * spreads[0], spreads, np.inf)
    places = (among.mean(axis=1) - squares.T) @ directions / (2 * np.sqrt(spreads))
    return np.pad(places, ((0, 0), (0, max(2 - len(cities), 0))))


def _distances_from(cities: Cities, landmarks: NDArray[np.intp]) -> NDArray[np.float64]:
    """The mean of both ways. Where a road is closed, it is the shortest way round."""
    there, back = cities.distances[landmarks], cities.distances.T[landmarks]
    if np.isfinite(both := (there + back) / 2).all():
        return both
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    roads = csgraph_from_dense(np.abs(cities.distances), null_value=np.inf)
    ways = dijkstra(roads, directed=False, indices=landmarks)
    return np.asarray(np.minimum(ways, 2 * ways[np.isfinite(ways)].max()))


def tour_text(cities: Cities, tour: NDArray[np.intp]) -> str:
    """Lines of a map with each city's number, and dots along the tour; none if it is too full."""
    if len(cities) > _MOST_IN_TEXT:
        return ""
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
    return "".join("".join(row).rstrip() + "\n" for row in canvas[::-1])


def plot_tour(figure: Any, cities: Cities, tour: NDArray[np.intp] | None) -> None:
    figure.set_size_inches(5, 5)
    draw_tour(figure.add_subplot(), cities, tour)


def draw_tour(axes: Any, cities: Cities, tour: NDArray[np.intp] | None) -> None:
    places = positions(cities)
    if tour is not None:
        axes.plot(*places[np.append(tour, tour[0])].T, color="tab:blue", linewidth=1)
    axes.scatter(*places.T, s=min(16, 2000 / len(places)), color="black", zorder=3)
    for city, place in enumerate(places if len(places) <= _MOST_LABELLED else []):
        label = cities.label(city)[:24]
        axes.annotate(label, place, xytext=(4, 4), textcoords="offset points", fontsize=8)
    axes.set_title("no valid tour" if tour is None else f"length {cities.lengths(tour):.7g}")
    axes.set_aspect("equal", adjustable="datalim")
    if cities.coordinates is None:
        axes.set(xticks=[], yticks=[], xlabel="cities placed to fit their distances")
