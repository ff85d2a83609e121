"""Random problems, written in the usual ways, come back the same or are refused with a flag."""

import io
import re

import dimod
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from dimod.serialization import coo

from hwhop.problems.maxcut.files import read_graph
from hwhop.problems.network.files import read_network
from hwhop.problems.qubo.files import read_qubo
from hwhop.problems.tsp.files import read_cities
from hwhop.spec.errors import InputError
from hwhop.spec.network import dense
from tests.formats.writers import HEADLESS, TABLE_WRITERS

SEEDS = range(3)
WORDS = ["c", "p", "e", "Bonn", "São Paulo", "x", "u", "v", "O'Hare", "a,b", "#7 Elm St", "y", "to"]


class Trial:
    """Reads each source, and keeps count of those that gave the problem back."""

    def __init__(self, folder, read):
        self.path, self.read, self.tried, self.refused, self.faults = (
            folder / "t.txt",
            read,
            0,
            0,
            [],
        )

    def check(self, way, source, same, *, may_refuse=False):
        if source is None:
            return
        shown, self.tried = str(source)[:300], self.tried + 1
        if isinstance(source, str):
            self.path.write_text(source, encoding="utf-8")
            source = self.path
        try:
            if not same(self.read(source)):
                self.faults.append(f"{way}: another problem from\n{shown}")
        except InputError as error:
            self.refused += 1
            if not (may_refuse and re.search("--(header|columns|format|comments)", str(error))):
                self.faults.append(f"{way}: {error}\n{shown}")

    def check_frame(self, frame, same, *, needs_titles=False):
        """Only a table without a header, or with pandas' bare `0,1`, may be in doubt."""
        untitled = not all(isinstance(title, str) for title in frame.columns)
        self.check("DataFrame", frame, same, may_refuse=untitled)
        for way, write in TABLE_WRITERS.items():
            if not (needs_titles and way in HEADLESS):
                self.check(way, write(frame), same, may_refuse=untitled or way in HEADLESS)

    def finish(self):
        assert not self.faults, f"{len(self.faults)} of {self.tried}:\n" + "\n".join(
            self.faults[:3]
        )
        assert self.refused < self.tried / 3


def numbers(rng, shape, seed, low=1):
    """Small whole numbers, which look most like indices; or two decimals; or all digits."""
    if seed % 3 == 0:
        return rng.integers(low, 9, shape)
    values = rng.uniform(low, 80, shape)
    return values.round(2) if seed % 3 == 1 else values


def labellings(rng, count):
    ids = np.sort(rng.choice(10**7, count, replace=False) + 100).tolist()
    return [
        list(range(count)),
        list(range(1, count + 1)),
        ids,
        rng.permutation(WORDS)[:count].tolist(),
    ]


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(*(file if each is io else each for each in arguments), **options)
    return file.getvalue().decode()


def by_name(problem, labels):
    """Its matrix in the order of `labels`."""
    matrix, names = dense(problem.matrix), [str(name) for name in problem.names]
    if matrix.shape != (len(labels),) * 2 or set(names) != set(map(str, labels)):
        return matrix
    order = [names.index(str(label)) for label in labels]
    return matrix[np.ix_(order, order)]


def equal(one, other):
    return one.shape == other.shape and np.allclose(one, other, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_cities(seed, tmp_path):
    rng, trial = np.random.default_rng(seed), Trial(tmp_path, read_cities)
    count = 4 + seed % 7
    points = rng.permutation(np.unique(numbers(rng, (3 * count, 2), seed), axis=0))[:count]
    plane = np.linalg.norm(points[:, None] - points, axis=-1)
    lat, lon = np.radians(points.T)
    halves = np.sin((lat[:, None] - lat) / 2) ** 2
    halves += np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    earth, names = 2 * 6371.0088 * np.arcsin(np.sqrt(halves)), labellings(rng, count)[3]

    def having(distances, names=None):
        return lambda cities: (
            cities.distances.shape == distances.shape
            and np.allclose(cities.distances, distances, rtol=1e-6)
            and names in (None, list(cities.names))
        )

    for titles in ([0, 1], ["x", "y"]):
        frame = pd.DataFrame(points, columns=titles)
        trial.check_frame(frame, having(plane))
        trial.check_frame(frame.set_axis(rng.permutation(count)), having(plane))
        trial.check_frame(frame.set_axis(np.arange(count) * 3), having(plane))
    frame = frame.assign(demand=rng.integers(1, 9, count), city=names)
    trial.check_frame(frame[["city", "x", "y"]], having(plane, names))
    trial.check_frame(frame[["demand", "y", "x"]], having(plane), needs_titles=True)
    trial.check_frame(frame.set_index("city"), having(plane), needs_titles=True)
    titles = [("lat", "lon"), ("stop_lat", "stop_lon"), ("decimalLatitude", "decimalLongitude")]
    frame = frame.rename(columns=dict(zip("xy", titles[seed // 2 % 3], strict=True)))
    trial.check_frame(frame, having(earth, names), needs_titles=True)
    trial.check_frame(frame.iloc[:, 1::-1], having(earth), needs_titles=True)
    for labels in labellings(rng, count):
        trial.check_frame(pd.DataFrame(plane, labels, labels), having(plane))
    graph = nx.from_numpy_array(plane)
    trial.check("graph", graph, having(plane))
    trial.check("edge list", written(nx.write_edgelist, graph, io), having(plane))
    trial.check_frame(nx.to_pandas_edgelist(graph), having(plane))
    trial.check("mmwrite", written(scipy.io.mmwrite, io, plane), having(plane))
    trial.finish()


def random_graph(rng, seed, weighted):
    count = 3 + seed % 8
    joined = np.triu(rng.random((count, count)) < 0.5, 1)
    joined[rng.integers(np.arange(1, count)), np.arange(1, count)] = True  # No node is alone.
    upper = joined * (numbers(rng, joined.shape, seed) if weighted else 1)
    return upper + upper.T


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_graphs(seed, weighted, tmp_path):
    rng, trial = np.random.default_rng(seed), Trial(tmp_path, read_graph)
    matrix = random_graph(rng, seed, weighted)
    for labels in labellings(rng, len(matrix)):

        def same(problem, labels=labels):
            return equal(by_name(problem, labels), matrix)

        graph = nx.from_numpy_array(
            matrix, nodelist=labels, edge_attr="weight" if weighted else None
        )
        trial.check("graph", graph, same)
        trial.check("both ways", graph.to_directed(), same)
        trial.check("dict", {(u, v): w for u, v, w in graph.edges(data="weight", default=1)}, same)
        for mark in "\t;" if isinstance(labels[0], str) else " \t,":
            for write in (nx.write_edgelist, nx.write_weighted_edgelist):
                text = written(write, graph, io, delimiter=mark)
                trial.check(write.__name__, text, same, may_refuse=True)
        edges = nx.to_pandas_edgelist(graph)
        trial.check_frame(edges, same)
        shuffled = edges.sample(frac=1, random_state=seed).reset_index(drop=True)
        trial.check_frame(shuffled.set_axis(range(edges.shape[1]), axis=1), same)
        trial.check_frame(nx.to_pandas_adjacency(graph), same)
    sparse = scipy.sparse.coo_array(matrix)
    for stored in (matrix, sparse):
        for symmetry in ("general", "symmetric"):
            text = written(scipy.io.mmwrite, io, stored, symmetry=symmetry)
            trial.check("mmwrite", text, lambda problem: equal(dense(problem.matrix), matrix))
    triplets = pd.DataFrame({"row": sparse.row, "col": sparse.col, "data": sparse.data})
    trial.check_frame(triplets, lambda problem: equal(dense(problem.matrix), matrix))
    trial.finish()


@pytest.mark.parametrize("seed", SEEDS)
def test_qubos(seed, tmp_path):
    rng, trial = np.random.default_rng(seed), Trial(tmp_path, read_qubo)
    count = 2 + seed % 5
    matrix = numbers(rng, (count, count), seed, low=-8) * (rng.random((count, count)) < 0.7)
    np.fill_diagonal(matrix, np.where(matrix.diagonal(), matrix.diagonal(), 1))
    matrix = (np.triu(matrix) if seed % 2 else matrix).round(6)
    rows, columns = matrix.nonzero()
    for labels in labellings(rng, count):

        def same(problem, labels=labels):
            found = by_name(problem, labels)
            return equal(found + found.T, matrix + matrix.T) and not problem.offset

        terms = {(labels[i], labels[j]): matrix[i, j] for i, j in zip(rows, columns, strict=True)}
        bqm = dimod.BQM.from_qubo(terms)
        trial.check("dict", terms, same)
        trial.check("BQM", bqm, same)
        if not isinstance(labels[0], str):
            trial.check("COO", coo.dumps(bqm), same)
            trial.check("COO with vartype", coo.dumps(bqm, vartype_header=True), same)
        entries = [(*pair, value) for pair, value in terms.items()]
        for titles in (None, ["i", "j", "value"], ["row", "col", "weight"]):
            trial.check_frame(pd.DataFrame(entries, columns=titles), same)
        trial.check_frame(pd.DataFrame(matrix, labels, labels), same)
        trial.check("Series", pd.Series(terms).to_csv(), same, may_refuse=True)
    for stored in (matrix, scipy.sparse.coo_array(matrix)):
        trial.check("mmwrite", written(scipy.io.mmwrite, io, stored), same)
    trial.finish()


@pytest.mark.parametrize("seed", SEEDS)
def test_weights(seed, tmp_path):
    rng, trial = np.random.default_rng(seed), Trial(tmp_path, read_network)
    matrix = random_graph(rng, seed, weighted=True)

    def same(network):
        return equal(dense(network.weights), matrix)

    for labels in labellings(rng, len(matrix)):
        trial.check_frame(pd.DataFrame(matrix, labels, labels), same)
    trial.check("graph", nx.from_numpy_array(matrix), same)
    trial.check("mmwrite", written(scipy.io.mmwrite, io, scipy.sparse.csr_array(matrix)), same)
    trial.finish()
