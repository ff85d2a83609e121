import csv
from itertools import product

import numpy as np
import pytest

from hwhop.problems.tsp.files import read_cities
from hwhop.problems.tsp.tsplib import parse_tsplib, read_tour, write_tour
from hwhop.problems.tsp.tsplib_distances import LAYOUTS
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage

POINTS = """TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 0 4
EOF
"""
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def explicit(layout, numbers, problem="TSP"):
    head = (
        f"TYPE: {problem}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}"
    )
    return f"{head}\nEDGE_WEIGHT_SECTION\n{' '.join(map(str, numbers))}\n"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout(layout):
    places = [(b, a) if "COL" in layout else (a, b) for a, b in product(range(4), repeat=2)]
    kept = [
        MATRIX[i][j]
        for i, j in places
        if "FULL" in layout or ("DIAG" in layout if i == j else (i < j) == ("UPPER" in layout))
    ]
    assert parse_tsplib(explicit(layout, kept), "f").distances.tolist() == MATRIX


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -2.3", 4),
        ("MAN_3D", "1 2 3", 6),
        ("MAX_2D", "1 -2.5", 3),
        ("MAX_3D", "1 2 -7", 7),
        ("ATT", "10 0", 4),
        ("GEO", "0 -1.30", 167),
        ("GEOM", "0 1", 111324),
        ("XRAY1", "350 4 5", 1000),
        ("XRAY2", "350 30 5", 2000),
    ],
)
def test_every_distance(kind, point, distance):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{origin}\n2 {point}"
    assert parse_tsplib(text, "f").distances.tolist() == [[0, distance], [distance, 0]]


def test_case_spacing_titles_and_order_do_not_matter():
    text = POINTS.lower().replace(": ", "\t:").replace("1 0 0\n2 3 4", "2 3,0 4\n\n1 0 0")
    expected = parse_tsplib(POINTS, "f").distances
    assert (parse_tsplib("2024 survey\nMy towns\n" + text, "f").distances == expected).all()


def test_only_an_atsp_may_be_asymmetric():
    assert parse_tsplib(explicit("FULL_MATRIX", range(16), "ATSP"), "f").distances[1, 0] == 4
    with pytest.raises(InputError, match="city 1 to 2 is 1, and back is 4"):
        parse_tsplib(explicit("FULL_MATRIX", range(16)), "f")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (POINTS.replace(": 3", ": 4"), "DIMENSION is 4, but 3 cities follow"),
        (POINTS.replace(": 3", ": 2"), "line 7: a city's number must be from 1 to 2"),
        (POINTS.replace(": 3", ": 1000000000"), "line 2: 1,000,000,000 cities"),
        (POINTS.replace("3 0 4", "2 0 4"), "line 7: city 2 is given twice"),
        (POINTS.replace("3 4", "3 nan"), "line 6: a coordinate must be a finite number"),
        (POINTS.replace("EUC_2D", "SPECIAL"), "must be one of EXPLICIT, EUC_2D"),
        (POINTS.replace("TSP", "CVRP"), "TYPE must be one of TSP, ATSP"),
        (POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "FIXED_EDGES_SECTION is not"),
        (POINTS.replace("EOF", "3 0 4\n" * 99), "far longer than DIMENSION"),
        (POINTS + "4 1 1", "line 9: this comes after EOF"),
        (explicit("UPPER_ROW", range(7)), "takes 6 numbers, but 7 follow"),
    ],
    ids=range(11),
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_tsplib(text, "f")


def test_tours_read_back_and_are_checked(tmp_path):
    write_tour(path := tmp_path / "a.tour", [1, 3, 2], 12)
    assert read_tour(path, 3).tolist() == [0, 2, 1]
    with pytest.raises(InputError, match="tour of 3 cities, and the problem has 4"):
        read_tour(path, 4)
    for text, message in (("1 2 2", "twice"), ("1, 2", "visits 2 of the 3"), ("0 1 2", "from 1")):
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_tour(path, 3)


def test_every_public_file_loads_and_every_optimal_tour_has_its_published_length(data):
    folder = data / "tsplib"
    published = dict(csv.reader((folder / "expected.csv").read_text().splitlines()))
    problems = {path.stem: read_cities(path) for path in folder.glob("*tsp")}
    tours = {path.name.split(".")[0]: path for path in folder.glob("*.opt.tour")}
    assert tours
    # The ftv instances are named for one city fewer than they have.
    assert all(name.endswith(str(len(each) - ("ftv" in name))) for name, each in problems.items())
    for name, path in tours.items():
        assert problems[name].lengths(read_tour(path, len(problems[name]))) == int(published[name])


@pytest.mark.parametrize(
    "text",
    [POINTS, POINTS.replace("EUC_2D", "GEO"), explicit("FULL_MATRIX", np.ravel(MATRIX))],
    ids=["points", "geographic", "matrix"],
)
def test_damage(text, tmp_path):
    assert_survives_damage(read_cities, text.encode(), tmp_path / "p.tsp")


def test_damage_to_a_tour(tmp_path):
    write_tour(path := tmp_path / "a.tour", [1, 3, 2], 12)
    assert_survives_damage(lambda path: read_tour(path, 3), path.read_bytes(), path)
