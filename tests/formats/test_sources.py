"""Doubts and the flags that settle them, names, and Python objects."""

import itertools
import logging

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from dimod.serialization import coo

import hwhop
from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.network.files import read_network, read_starts
from hwhop.problems.qubo.files import read_qubo
from hwhop.problems.tsp.files import read_cities
from hwhop.spec.errors import InputError
from hwhop.spec.network import dense
from tests.formats.damage import assert_survives_damage

TRIANGLE = [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
READERS = {
    "tsp": lambda source, reading: read_cities(source, reading=reading).distances,
    "maxcut": lambda source, reading: read_graph(source, reading).matrix,
    "qubo": lambda source, reading: read_qubo(source, False, reading).matrix,
    "run": lambda source, reading: read_network(source, reading=reading).weights,
}


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "t.txt").write_text(text.replace("/", "\n"), encoding="utf-8")
        return tmp_path / "t.txt"

    return file


@pytest.fixture
def read(file):
    def read(problem, source, **reading):
        source = file(source) if isinstance(source, str) else source
        return dense(READERS[problem](source, reading)).tolist()

    return read


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        ("tsp", "# x (km), y (km)/0 0/3 0/3 4"),
        ("tsp", "#,x,y/1,0,0/2,3,0/3,3,4"),
        ("tsp", "name,x,y/#1 A,0,0/#2 B,3,0/#3 C,3,4"),
        ("tsp", "name,x,y/Index,0,0/B,3,0/C,3,4"),
        ("tsp", "name,x,y/,-,-/A,0,0/B,3,0/C,3,4"),
        ("tsp", '"","X","x","y"/"1",1,0,0/"2",2,3,0/"3",3,3,4'),
        ("tsp", "CUST NO.,XCOORD.,YCOORD.,DEMAND/1,0,0,5/2,3,0,7/3,3,4,1"),
        ("tsp", "easting,northing,2020/0,0,1/3,0,2/3,4,?"),
        ("tsp", "| city | x | y |/|:--|--:|--:|/| A | 0 | 0 |/| B | 3 | 0 |/| C | 3 | 4 |"),
        ("tsp", "101,0,0/102,3,0/103,3,4"),
        ("tsp", ",3,5/3,,4/5,4,"),
        ("tsp", "A B 3/B C 4/A C 5"),
        (
            "tsp",
            "DIMENSION: 3/EDGE_WEIGHT_TYPE: EXACT_2D/NODE_COORD_SECTION/1 .5 0/2 3.5 0/3 3.5 4",
        ),
        ("maxcut", "c p 3/p e 4/c e 5"),
        (
            "maxcut",
            "(0, 0) (0, 1) {'weight': np.int64(3)}/(0, 1) b {'weight': 4}/(0, 0) b {'weight': 5}",
        ),
        ("maxcut", "# FromNodeId ToNodeId Weight/1e+05 2e+05 3/2e+05 3e+05 4/100000 300000 5"),
        ("maxcut", "weight,j,i/3,1,0/4,2,1/5,2,0"),
        ("maxcut", "#a,#b,3/#b,c,4/c,#a,5"),
        ("maxcut", "p edge 3 3/e 1 2 3/e 2 1 3/e 2 3 4/e 1 3 5"),
        ("maxcut", ",c,a,b/a,5,0,3/b,4,3,0/c,0,5,4"),
        ("maxcut", "i,j,x/1,2,3/2,3,4/1,3,5"),
        ("run", "i,j,value/-,-,-/1,2,3/2,3,4/1,3,5"),
        ("qubo", "value,j,i/3,1,0/3,0,1/4,2,1/4,1,2/5,2,0/5,0,2"),
        ("run", "from,to,weight/0,1,3/1,2,4/2,0,5"),
    ],
)
def test_spellings_of_one_triangle(problem, text, read):
    assert read(problem, text) == TRIANGLE


@pytest.mark.parametrize(
    ("problem", "text", "flag", "settled"),
    [
        ("tsp", "0,1/0,0/3,0/3,4", "--header", {"header": True}),
        ("tsp", "# two words/0,1/0,0/3,0/3,4/", None, {"header": True}),
        ("tsp", "A,0,0/#B,3,0/C,3,4", "--no-comments", {"comments": False}),
        ("tsp", "A,0,0/B,3,0/#X,9,9/C,3,4", "--comments", {"comments": True}),
        ("tsp", "7,0.5,0/2,3.5,0/4,3.5,4", "--columns 2,3", {"columns": "2,3"}),
        ("tsp", "a,b,demand/0,0,1/3,0,1/3,4,2", "--columns", {"columns": ["a", "B"]}),
        ("tsp", "x1,y1,x2,y2/1,1,0,0/1,1,3,0/1,1,3,4", "--columns", {"columns": "x2,y2"}),
        ("tsp", "0 1 3/1 2 4/0 2 5", "--format list", {"format": "list"}),
        ("tsp", "# by latitude and longitude/0 0/3 0/3 4", "--format points", {"format": "points"}),
        ("maxcut", "from,to,age/1,2,3/2,3,4/1,3,5", "--columns", {"columns": "from,to,age"}),
        ("maxcut", "0,1,2/1,2,3/2,3,4/3,1,5", "--header", {"header": True}),
        ("maxcut", "1 2 3/2 hub 4/1 hub 5", "--format list", {"format": "list"}),
    ],
)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(problem, text, flag, settled, read):
    if flag:
        with pytest.raises(InputError, match=flag):
            read(problem, text)
    assert read(problem, text, **settled) == TRIANGLE


def test_three_entries_or_three_rows(read):
    with pytest.raises(InputError, match="--format matrix or --format list"):
        read("qubo", text := "0,0,-1/1,1,-2/0,1,5")
    assert read("qubo", text, format="list") == [[-1, 5], [0, -2]]
    assert read("qubo", text, format="matrix") == [[0, 0, -1], [1, 1, -2], [0, 1, 5]]
    assert read("qubo", "value,j,i/-1,0,0/-2,1,1/5,1,0") == [[-1, 5], [0, -2]]


@pytest.mark.parametrize(
    ("problem", "text", "note"),
    [
        ("tsp", "A,0,0/# X,9,9/B,3,0/C,3,4", "line 2, '# X,9,9': skipped"),
        ("tsp", "X,,/A,0,0/B,3,0/C,3,4", "line 1: 'X,,' was taken as a title"),
        ("tsp", "0 1/3 1/3 5", "line 1: '0 1' was taken as data"),
        ("maxcut", "Bonn,a,3/a,BONN,4/Bonn,BONN,5", "'Bonn' and 'BONN' were taken as two nodes"),
    ],
)
def test_a_guess_about_a_row_is_a_warning(problem, text, note, read, caplog):
    with caplog.at_level(logging.WARNING, "hwhop"):
        assert read(problem, text) == TRIANGLE
    assert note in caplog.text


@pytest.mark.parametrize(
    ("problem", "source", "message"),
    [
        ("tsp", "A,52.37N,4.90E/B,1,2/C,3,4", "line 1: cell 2 must be a number"),
        ("tsp", "city,lat,lon,a,b/A,5N,4E,1,2/B,6N,5E,3,4/C,7N,1E,9,9", "line 2: cell 2"),
        ("tsp", "city,a,b/A,,/B,1,2/C,3,4", "line 2: a coordinate is missing"),
        ("tsp", "lat,lon/52,5,13,4/46.9,7.4/48.8,2.3", "line 2: this row has 4 cells"),
        ("tsp", "from,to,km/A,B,1/B,A,2/B,C,3/C,A,4", "line 3: .* listed both ways, and others"),
        ("tsp", nx.grid_2d_graph(2, 3), "no lengths"),
        ("tsp", np.ma.array(np.ones((3, 2)), mask=np.eye(3, 2)), "masked"),
        (
            "maxcut",
            "from,to,weight/a,b,1/b,a,2",
            "line 3: the pair 'b', 'a' is a duplicate of line 2",
        ),
        ("maxcut", '<?xml version="1.0"?>/<graphml>', "GraphML"),
        ("maxcut", nx.MultiGraph([(0, 1), (0, 1)]), "duplicate"),
        ("maxcut", [(0, 1), (1, 2), (2, 0)], 'format="list"'),
        ("maxcut", dimod.BQM("SPIN"), "give a file, .*a networkx graph"),
        ("qubo", ",1,2/0,1,2/1,3,4", "rows and columns have different labels"),
        ("qubo", "58,82,98/-1,1,0/-3,8,-2/0,-2,1", "line 2: a negative index .*--header"),
        ("qubo", {(0, 1): "2"}, "must be a real number"),
        ("qubo", {(0, 1): np.nan}, "finite"),
        ("qubo", {0: {1: 2}}, r"\{\(i, j\): value\}"),
        ("qubo", {1, 2}, "a dimod BQM"),
        ("run", np.ma.array(TRIANGLE, mask=np.eye(3)), "masked"),
    ],
)
def test_faults_are_named(problem, source, message, read):
    with pytest.raises(InputError, match=message):
        read(problem, source)


@pytest.mark.parametrize("labels", ["start,a,b,end", "a1,a2,b1,b2,cost", "i,j,k,l"])
def test_labels_of_a_matrix_may_sound_like_the_titles_of_a_list(labels, read):
    matrix = 1 - np.eye(labels.count(",") + 1, dtype=int)
    text = pd.DataFrame(matrix, columns=labels.split(",")).to_csv(index=False)
    assert read("qubo", text) == read("maxcut", text) == read("tsp", text) == matrix.tolist()


def test_degrees_without_a_header(read):
    assert np.round(read("tsp", "90 0/0 0/0 180", format="geographic")[1]).tolist() == [
        10008,
        0,
        20015,
    ]


def test_columns_of_a_frame_count_without_its_index(read):
    frame = pd.DataFrame([[9, 0, 0], [9, 3, 0], [9, 3, 4]], index=[7, 5, 6], columns=list("pqr"))
    assert read("tsp", frame, columns=[2, 3]) == TRIANGLE


def test_a_large_frame_keeps_its_labels():
    names = [f"v{n}" for n in range(250)]
    frame = pd.DataFrame(np.diag(np.arange(250.0)), names, names)
    problem = read_qubo(frame[names[::-1]])
    assert problem.names == tuple(names) and (problem.matrix == frame.to_numpy()).all()


def test_closed_roads(read):
    ring = np.array([[0, 1, np.inf, 1], [1, 0, 1, np.inf], [np.inf, 1, 0, 1], [1, np.inf, 1, 0]])
    sources = [
        "0,1,inf,1/1,0,1,∞/Inf,1,0,1/1,inf,1,0",
        "from,to,km/a,b,1/b,c,1/c,d,1/d,a,1",
        np.ma.masked_invalid(ring),
        scipy.sparse.csr_array(np.nan_to_num(ring, posinf=0)),
        {(0, 1): 1, (1, 2): 1, (2, 3): 1, (3, 0): 1},
    ]
    assert all(read("tsp", source) == ring.tolist() for source in sources)


@pytest.mark.parametrize(
    "nodes", [["b", "a", "c"], [(0, 1), (0, 0), (1, 1)], [70, 5, np.int64(600)]]
)
def test_names_come_back_also_from_a_saved_file(nodes, tmp_path):
    answer = hwhop.maxcut(nx.path_graph(nodes), save=tmp_path / "a.hwhop", runs=4)
    assert answer.nodes == nodes and [nodes[1]] in answer.sides
    assert hwhop.run(tmp_path / "a.hwhop").sides == answer.sides


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_a_bqm_keeps_its_energies(vartype, file, tmp_path):
    bqm = dimod.generators.uniform(nx.complete_graph([9, 40, 2, 700]), vartype, -1, 1, seed=1)
    bits = np.array(list(itertools.product((0.0, 1.0), repeat=4)))
    samples = (bits if vartype == "BINARY" else 2 * bits - 1, [2, 9, 40, 700])
    assert read_qubo(bqm).values(bits.T) == pytest.approx(energies := bqm.energies(samples))
    from_file = read_qubo(file(coo.dumps(bqm, vartype_header=True)))
    assert from_file.values(bits.T) + bqm.offset == pytest.approx(energies, abs=1e-4)
    hwhop.qubo(bqm, save=tmp_path / "a.hwhop", runs=16)
    answer = hwhop.run(tmp_path / "a.hwhop")
    assert answer.value == pytest.approx(energies.min())
    assert answer.ones == list(itertools.compress(samples[1], bits[energies.argmin()]))


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
def test_biases_and_starts_from_pandas(index, header, file):
    starts, biases = np.array([[1, -1, 1], [-1, -1, 1], [1, 1, 1]]), [0.5, -1, 2]
    written = pd.DataFrame(starts).to_csv(index=index, header=header)
    assert read_starts(file(written)).tolist() == starts.tolist()
    written = pd.Series(biases).to_csv(index=index, header=header)
    assert read_network(TRIANGLE, file(written)).biases.tolist() == biases


def test_biases_follow_the_labels_of_the_neurons():
    weights = pd.DataFrame(TRIANGLE, list("abc"), list("abc"))
    assert read_network(weights, pd.Series({"c": 3, "a": 1, "b": 2})).biases.tolist() == [1, 2, 3]


def test_a_zero_among_signs_is_no_state():
    with pytest.raises(InputError, match="every neuron needs a state"):
        hwhop.run(TRIANGLE, starts=[[1, -1, 0]])


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize("problem", ["maxcut", "run"])
def test_only_rounding_excuses_asymmetry(problem, form, read):
    rounded = np.array(read(problem, form([[0, 0.3], [0.3000001, 0]])))
    assert (rounded == rounded.T).all()
    beside_heavy = [[0, 1e7, 0.5], [1e7, 0, 0], [0.6, 0, 0]]
    for faulty in ([[0, 0.3], [0.3001, 0]], [[0, 100_000], [100_001, 0]], beside_heavy):
        with pytest.raises(InputError, match="symmetric"):
            read(problem, form(faulty))


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (read_graph, "a b {'weight': 2}\nb c {}\n"),
        (read_graph, '"","V1","V2"\n"1",2,3\n"2",3,4\n'),
        (read_qubo, "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 3\n2 1 4\n"),
        (read_qubo, "# vartype=SPIN\n0 0 1.0\n0 1 -2.0\n"),
        (read_network, "%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n"),
        (read_network, ",a,b\na,0,1\nb,1,0\n"),
        (read_cities, "from,to,km\nA,B,3\nB,C,4\nA,C,5\n"),
        (read_cities, "# name lat lon\n#1 1 2\nB 3 4\nC 5 6\n"),
    ],
)
def test_a_damaged_file_is_read_or_refused(reader, text, tmp_path):
    assert_survives_damage(reader, text.encode(), tmp_path / "damaged.txt", rounds=150)
