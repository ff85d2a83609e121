"""TSPLIB problems and tours (G. Reinelt, "TSPLIB 95")."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.atomic import PathArgument, write_file
from hwhop.formats.text import Line, quoted, read_text, split_lines
from hwhop.problems.tsp.cities import (
    LARGEST_DISTANCE,
    MAX_CITIES,
    Cities,
    one_way_roads,
    require_readable,
)
from hwhop.problems.tsp.tsplib_distances import (
    DISTANCES,
    LAYOUTS,
    geographic_degrees,
    layout_places,
    warn_of_rounding,
)
from hwhop.spec.errors import InputError

_KEYS = (
    "NAME",
    "TYPE",
    "COMMENT",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
)
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "TOUR_SECTION")
_DRAWING_SECTIONS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")
"""Beside a matrix, the first of these that is present places the cities."""
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")
_SIGN_OF_TSPLIB = re.compile(r"^[ \t]*(DIMENSION[\s:]+\d|[A-Z_]+_SECTION\b)", re.I | re.M)


class _Entry(NamedTuple):
    line: Line
    value: str
    body: list[Line]


@dataclass
class _File:
    path: PathArgument
    entries: dict[str, _Entry] = field(default_factory=dict)

    def __getitem__(self, key: str) -> _Entry:
        if key not in self.entries:
            raise InputError(f"there is no {key}; add it", self.path)
        return self.entries[key]

    def choice(self, key: str, choices: Iterable[str], default: str | None = None) -> str:
        if default and key not in self.entries:
            return default
        line, value, _ = self[key]
        if (word := value.upper().partition(" ")[0]) not in choices:
            raise line.error(f"{key} must be one of {', '.join(choices)}, not {quoted(value)}")
        return word

    @property
    def dimension(self) -> int:
        line, value, _ = self["DIMENSION"]
        return line.integer(value, "DIMENSION", low=1)


def is_tsplib(text: str) -> bool:
    return _SIGN_OF_TSPLIB.search(text[:100_000]) is not None


def _scan(text: str, path: PathArgument, check_count: Callable[[int], None]) -> _File:
    file = _File(path)
    count = MAX_CITIES // 16  # Bounds a section that comes before DIMENSION.
    body: list[Line] | None = None
    lines = split_lines(text, path, ("#",))
    for line in lines:
        keyword = _KEYWORD.fullmatch(line.text)
        key = keyword[1].upper() if keyword else ""
        if key == "EOF":
            if rest := next((line for line in lines if line.text[0].isdigit()), None):
                raise rest.error("this comes after EOF; move EOF to the end")
            break
        if not keyword or (key not in _KEYS + _SECTIONS and not key.endswith("_SECTION")):
            if body is not None:
                body.append(line)
                if len(body) > count**2 + 8:
                    raise line.error("this section is far longer than DIMENSION allows; correct it")
            elif not keyword and file.entries:
                raise line.error("these numbers belong to no section; add the section's name")
            continue  # A title, or a key that other programs add.
        if key not in _KEYS + _SECTIONS:
            raise line.error(f"{key} is not part of a plain TSP or ATSP; remove that section")
        if key in file.entries and key != "COMMENT":
            raise line.error(f"{key} was given on line {file[key].line.number}; keep only one")
        value = " ".join(keyword[2].split())
        body = None
        if key in _SECTIONS:  # Its numbers may begin on the line of its name.
            body = [line._replace(text=value)] if value else []
        file.entries[key] = _Entry(line, value, body if body is not None else [])
        if key == "DIMENSION":
            count = file.dimension
            try:
                check_count(count)
            except InputError as error:
                raise line.error(str(error)) from None
    return file


def parse_tsplib(
    text: str, path: PathArgument, check_count: Callable[[int], None] = require_readable
) -> Cities:
    """`check_count` may refuse the number of cities before the rest is read."""
    file = _scan(text, path, check_count)
    problem = file.choice("TYPE", ("TSP", "ATSP"), "TSP")
    kind = file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *DISTANCES))
    if kind == "EXPLICIT":
        distances = _matrix(file, symmetric=problem == "TSP")
        drawn = [key for key in _DRAWING_SECTIONS if key in file.entries]
        return Cities(distances, _points(file, drawn[0], (2, 3)) if drawn else None)
    points = _points(file, "NODE_COORD_SECTION", (3,) if re.search("3D|XRAY", kind) else (2,))
    distances = DISTANCES[kind](points)
    warn_of_rounding(kind, points, distances, path)
    if kind.startswith("GEO"):  # Latitude comes first, and is drawn upward.
        points = (geographic_degrees(points) if kind == "GEO" else points)[:, ::-1]
    return Cities(distances, points)


def _points(file: _File, section: str, axes: tuple[int, ...]) -> NDArray[np.float64]:
    count, points = file.dimension, {}
    start, _, body = file[section]
    for line in body:
        number, *words = line.text.split()
        if len(words) not in axes:
            raise line.error(f"a city needs its number and {axes[0]} coordinates")
        axes = (len(words),)
        city = line.integer(number, "a city's number", 1, count)
        if city in points:
            raise line.error(f"city {city} is given twice; keep only one")
        points[city] = [_moderate(line, word, "a coordinate") for word in words]
    if len(points) != count:
        raise start.error(f"DIMENSION is {count}, but {len(points)} cities follow; make them agree")
    return np.array([points[city + 1] for city in range(count)])


def _moderate(line: Line, word: str, what: str) -> float:
    if abs(value := line.real(word, what)) > LARGEST_DISTANCE / 8:
        raise line.error(f"{what} of {word} is too large to add up exactly; use a larger unit")
    return value


def _distances(line: Line) -> list[float]:
    words = line.text.split()
    with suppress(ValueError):  # The fast way. The slow one, below, can name the fault.
        values = list(map(float, words))
        if sum(map(abs, values)) <= LARGEST_DISTANCE / 8:
            return values
    return [_moderate(line, word, "a distance") for word in words]


def _matrix(file: _File, symmetric: bool) -> NDArray[np.float64]:
    count, layout = file.dimension, file.choice("EDGE_WEIGHT_FORMAT", LAYOUTS)
    start, _, body = file["EDGE_WEIGHT_SECTION"]
    rows, columns = layout_places(layout, count)
    if (held := sum(len(line.text.split()) for line in body)) != len(rows):
        raise start.error(
            f"{layout} of DIMENSION {count} takes {len(rows):,} numbers, but {held:,} follow; "
            "make them agree"
        )
    values = chain.from_iterable(map(_distances, body))
    distances = np.zeros((count, count))
    numbers = np.fromiter(values, np.float64, held)
    distances[columns, rows] = numbers  # Mirrors a triangle. A full matrix overwrites it.
    distances[rows, columns] = numbers
    if symmetric and (unequal := np.argwhere(one_way_roads(distances))).size:
        i, j = unequal[0]
        raise start.error(
            f"city {i + 1} to {j + 1} is {distances[i, j]:.12g}, and back is "
            f"{distances[j, i]:.12g}; correct it, or write TYPE: ATSP"
        )
    return distances


def read_tour(path: PathArgument, count: int) -> NDArray[np.intp]:
    """The first tour of a .tour file, or a bare list of cities from 1, as cities from 0."""
    text = read_text(path)
    body = list(split_lines(text, path, ("#",)))
    if is_tsplib(text):
        file = _scan(text, path, require_readable)
        body = file["TOUR_SECTION"].body
        if "DIMENSION" in file.entries and file.dimension != count:
            raise file["DIMENSION"].line.error(
                f"this is a tour of {file.dimension} cities, and the problem has {count}"
            )
    tour: dict[int, None] = {}
    words = ((line, word) for line in body for word in re.findall(r"[^\s,;]+", line.text))
    for line, word in words:
        if word == "-1":
            break
        if (city := line.integer(word, "a city's number", 1, count) - 1) in tour:
            raise line.error(f"city {word} is visited twice; list each city once")
        tour[city] = None
    if len(tour) != count:
        raise InputError(f"this visits {len(tour)} of the {count} cities; list each once", path)
    return np.array(list(tour), np.intp)


def write_tour(path: PathArgument, tour: list[int], length: float) -> None:
    """`tour` numbers its cities from 1."""
    head = [f"COMMENT : Length {length}", "TYPE : TOUR", f"DIMENSION : {len(tour)}", "TOUR_SECTION"]
    write_file(path, "\n".join(["NAME : hwhop", *head, *map(str, tour), "-1", "EOF", ""]))
