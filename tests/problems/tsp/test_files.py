import pytest

from hwhop.problems.tsp.files import read_cities
from hwhop.spec.errors import InputError
from tests.formats.damage import assert_survives_damage

RECTANGLE = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "c.csv").write_text(text, encoding="utf-8")
        return read_cities(tmp_path / "c.csv")

    return read_text


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,0\n3,0\n3,4\n0,4", ""),
        ("1 0 0\n2 3 0\n3 3 4\n4 0 4", ""),
        ("people;Y (km);X (km);town\n9;0;0;A\n7;0;3,0;B\n8;4;3;C\n2;4;0;D", "ABCD"),
        ("Rio de Janeiro 0 0\nNew York 3 0\nC 3 4\nD 0 4", ["Rio de Janeiro", "New York", *"CD"]),
        ("A,0,0\nB,3,0\nC,3,4\nD,0,4", "ABCD"),
        ("0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0", ""),
        ("0,1,2,3\n0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0", ""),
        ("A,B,C,D\ninf,3,5,4\n3,inf,4,5\n5,4,inf,3\n4,5,3,inf", "ABCD"),
        ("W,X,Y,Z\n0,3,5,4\n3,0,4,5\n5,4,0,3\n4,5,3,0", "WXYZ"),
        (",A,B,C,D\nA,-,3,5,4\nB,3,-,4,5\nC,5,4,-,3\nD,4,5,3,-", "ABCD"),
        ("\tA\tB\tC\tD\nA\t\t3\t5\t4\nB\t\t\t4\t5\nC\t\t\t\t3\nD", "ABCD"),
        (",A,B,C,D\nA,,,,\nB,3\nC,5,4\nD,4,5,3", "ABCD"),
        (",D,B,C,A\nA,4,3,5,0\nB,5,0,4,3\nC,3,4,0,5\nD,0,5,3,4", "ABCD"),
        ("town,height,y,x\n,m,km,km\nA,9,0,0\nB,1,0,3\nC,7,4,3\nD,2,4,0", "ABCD"),
        ("0\n3,0\n5,4,0\n4,5,3,0", ""),
        ("0 3 5 4\n0 0 4 5\n0 0 0 3\n0 0 0 0", ""),
    ],
)
def test_spellings_of_one_rectangle(text, names, read):
    cities = read(text)
    assert (cities.distances.tolist(), cities.names) == (RECTANGLE, tuple(names))


def test_latitude_and_longitude_give_great_circles(read):
    cities = read("Place,LONG,Lat\nPole,0,90\nGulf,0,0\nPacific,180,0")
    assert cities.distances[1].round().tolist() == [10008, 0, 20015]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n3,\n5,6", "line 3: a coordinate is missing"),
        ("lat,lon\n1,2\n100,3", "line 3: a latitude"),
        ("0,1,2,3\n1,0,,3\n2,1,0,3\n3,3,3,0", "line 2: the distance to city 3 is missing"),
        ("1,2,3,4,5,6\n6,5,4,3,2,1", "neither a square matrix"),
        ("1,2\n" * 5000, "5,000 cities are past the limit"),
    ],
    ids=range(5),
)
def test_faults_are_named(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text", ["town,lat,lon\nA,1,2\nB,3,4.5\nC,0,0\n", ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n"]
)
def test_damage(text, tmp_path):
    assert_survives_damage(read_cities, text.encode(), tmp_path / "c.csv")


def test_a_row_of_totals_is_not_taken_for_a_city(tmp_path):
    (tmp_path / "towns.csv").write_text("name,x,y\nA,0,0\nB,1,0\nC,1,2\nTotal,2,2\n")
    with pytest.raises(InputError, match=r"line 5: .*total"):
        read_cities(tmp_path / "towns.csv")
