import logging

import numpy as np
import pytest

from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.qubo.files import read_qubo
from hwhop.spec.errors import InputError
from hwhop.spec.network import dense
from tests.formats.damage import assert_survives_damage

GRAPH = "4 3\n1 2 1.5\n2 3 -2\n4 1 3\n"
ADJACENCY = np.array([[0, 1.5, 0, 3], [1.5, 0, -2, 0], [0, -2, 0, 0], [3, 0, 0, 0]])
QBSOLV = "c a comment, with a comma\np qubo 0 3 2 2\n0 0 -1\n2 2 4.5\nc couplers\n0 1 2\n1 2 -6\n"
SPARSE = "3 4\n1 1 -1\n3 3 4.5\n1 2 1\n2 3 -3\n"
Q = np.array([[-1, 2, 0], [0, 0, -6], [0, 0, 4.5]])


@pytest.fixture
def read(tmp_path):
    def read(reader, content):
        path = tmp_path / "gräph file.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return dense(reader(path).matrix)

    return read


@pytest.mark.parametrize(
    "content",
    [
        GRAPH,
        GRAPH.replace("\n", "\r\n").encode("utf-16"),
        GRAPH.replace("\n", " \r\r").encode("utf-8-sig"),
        GRAPH.replace(" ", "\t"),
        GRAPH.replace(" ", ","),
        GRAPH.replace(" ", ";").replace(".", ","),
        GRAPH.replace(".", ","),
        "My graph\n\n# made today\n% by me\n" + GRAPH + "# the end",
        "4 3\n1\t2\t1.5\n2\t3\t-2\n4\t1\t3",
        "4,3,\n1.0,2.0,15e-1\n2,3,-2\n,,\n4,1,+3\n",
        "Source,Target,Weight\n1,2,1.5\n2,3,-2\n4,1,3\n",
        "0 1 1.5\n1 2 -2\n3 0 3\n",
        "Weight;Note;To;From;Kind\n1,5;a road;2;1;x\n-2;;3;2\n3;a b;1;4;y\n",
        "c DIMACS\nP EDGE 4 3\ne 1 2 1.5\nE 2 3 -2\ne 4 1 3\n",
        "0,1.5,0,3\n1.5,0,-2,0\n0,-2,0,0\n3,0,0,0\n",
        ",A,B,C,D\nA,0,1.5,0,3\nB,1.5,0,-2,0\nC,0,-2,0,0\nD,3,0,0,0\n",
    ],
)
def test_a_graph_reads_the_same_however_it_was_saved(read, content):
    np.testing.assert_array_equal(read(read_graph, content), ADJACENCY)


@pytest.mark.parametrize(
    "content",
    [
        "4 3\n1 2\n2 3\n4 1\n",
        "1 2\n2 3\n4 1\n",
        "source,target\n4,1\n1,2\n2,3\n",
        "p edge 4 3\ne 1 2\ne 2 3\ne 4 1",
    ],
)
def test_edges_without_weights_weigh_one(read, content):
    np.testing.assert_array_equal(read(read_graph, content), ADJACENCY != 0)


def test_nodes_without_edges_are_kept(read):
    assert read(read_graph, "5 0\n").shape == (5, 5)


def test_guesses_are_told(read, caplog):
    with caplog.at_level(logging.WARNING, "hwhop"):
        read(read_graph, "Graph 7 of many\n0 1 1\n")
    assert "line 1" in caplog.text and "title" in caplog.text and "0 to 1" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        QBSOLV,
        QBSOLV.upper(),
        SPARSE,
        SPARSE.replace(" ", ";"),
        "-1,2,0\n0,0,-6\n0,0,4.5\n",
        "a;b;c\n-1;1;0\n1;0;-3\n0;-3;4,5\n",
    ],
)
def test_each_format_of_qubo_gives_the_same_function(read, content):
    matrix = read(read_qubo, content)
    np.testing.assert_array_equal(matrix + matrix.T, Q + Q.T)


def test_npy(tmp_path):
    np.save(tmp_path / "q.npy", Q)
    np.testing.assert_array_equal(read_qubo(tmp_path / "q.npy").matrix, Q)
    with pytest.raises(InputError, match=r"q\.npy.*symmetric"):
        read_graph(tmp_path / "q.npy")


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_graph, GRAPH.replace("4 3", "4 4"), "line 1: this announces 4 entries, but 3"),
        (read_graph, GRAPH + "1 3 1\n", "line 1: this announces 3 entries, but 4"),
        (read_graph, "4 4\n1 2\n2 3\n", "line 1: this announces 4"),
        (read_graph, GRAPH.replace("4 1 3", "\n2 1 3"), "line 5: .* duplicate of line 2"),
        (read_graph, GRAPH.replace("4 1 3", "5 1 3"), "line 4: index 5 is out of range"),
        (read_graph, GRAPH.replace("4 1 3", "0 1 3"), "line 4: index 0 is out of range"),
        (read_graph, GRAPH.replace("4 1 3", "4 4 3"), "line 4: .*itself.*hwhop qubo"),
        (read_graph, GRAPH.replace("-2", "nan"), "line 3: .*finite"),
        (read_graph, GRAPH.replace("-2", "1e200"), "line 3: .*scale"),
        (read_graph, GRAPH.replace("-2", "1,500").replace("1.5", "1"), "line 3: 1,500 could be"),
        (read_graph, GRAPH.replace("4 1 3", "4 1"), "line 4: a row needs"),
        (read_graph, GRAPH.replace("2 3", "2.5 3"), "line 3: .*whole number"),
        (read_graph, "1000000000 1\n1 2 1\n", "line 1: .*from 1 to 2,000,000"),
        (read_graph, "2 1\n1 1000000000 1\n", "line 2: index 1000000000 is out of range"),
        (read_graph, "from,to,weight\n2,1,\n1,2,3\n", "line 2: a row needs two indices and a"),
        (read_graph, "from,to,weight\n", "no edges follow"),
        (read_qubo, "1,,2\n1,2,3\n4,5,6\n", "line 1: cell 2"),
        (read_graph, QBSOLV, "hwhop qubo"),
        (read_graph, "%%MatrixMarket matrix\n2 2 1\n", "Matrix Market"),
        (read_qubo, QBSOLV.replace("3 2 2", "3 1 3"), "line 2: this announces 1 diagonal"),
        (read_qubo, QBSOLV.replace("3 2 2", "3 2 9"), "line 2: this announces 11"),
        (read_qubo, QBSOLV.replace("1 2 -6", "1 3 -6"), "line 7: index 3 is out of range"),
        (read_qubo, QBSOLV.replace("1 2 -6", "1 0 -6"), "line 7: .*duplicate of line 6"),
        (read_qubo, "p qubo 0 1000000000 0 0\n", "from 1 to 2,000,000"),
        (read_qubo, "1,2,3\n4,5,6\n", "square"),
    ],
)
def test_faults_are_named(read, reader, content, message):
    with pytest.raises(InputError, match=message):
        read(reader, content)


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        *((read_graph, text) for text in (GRAPH, "p edge 3 2\ne 1 2\ne 2 3\n", "1,2\n2,3\n")),
        (read_graph, "to;from;weight\n1;2;0,5\n2;3;1\n"),
        *((read_qubo, text) for text in (QBSOLV, SPARSE, "1,2\n3,4\n")),
    ],
)
def test_a_damaged_file_is_read_or_refused(tmp_path, reader, text):
    assert_survives_damage(reader, text.encode(), tmp_path / "damaged.txt")
