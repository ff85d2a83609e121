from dataclasses import replace

import numpy as np
import pytest

import hwhop
from hwhop.spec.errors import InputError
from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseDesign, SparseNetwork, SparseSettings
from hwhop.spec.sparse.samples import SHAPES
from hwhop.spec.sparse.sizes import READY_DESIGNS
from hwhop.spec.sparse.stream import LOOP_CLOCKS, stream_of
from tests.conftest import ROOT

SMALL = SparseDesign(neurons=8, edges=6, weight_bits=2)


def star(neurons, weight=1, bias=0, **settings):
    pairs = [(0, leaf) for leaf in range(1, neurons)]
    network = SparseNetwork(pairs, [weight] * len(pairs), [bias] * neurons, 16)
    return Job(network, SparseSettings(**settings))


def random_design(rng):
    sizes = {"neurons": 60, "edges": 400, "weight_bits": 17, "taps": 10, "bias_bits": 41}
    return SparseDesign(**{name: int(rng.integers(1, top)) for name, top in sizes.items()})


@pytest.mark.parametrize("seed", range(20))
def test_any_graph_of_the_designs_size_fits_and_no_state_is_read_too_soon(seed):
    rng = np.random.default_rng(seed)
    design = random_design(rng)
    for case in range(len(SHAPES)):
        job = design.sample_job(rng, case)
        contents = design.encode_job(job)
        assert all(len(contents.get(r.name, b"")) <= r.size for r in design.memories())
        stream = stream_of(job.network.rows, design.taps)
        ends = (stream.words + stream.waits).cumsum() - 1
        earlier, later = np.sort(job.network.places[job.network.pairs]).T
        assert (ends[later] - stream.words[later] + 1 - ends[earlier] >= LOOP_CLOCKS).all()
        assert stream.waits.max() < LOOP_CLOCKS


def test_samples_fill_the_memory_and_have_stars_cliques_and_isolated_neurons():
    design, rng = (
        SparseDesign(neurons=30, edges=100, weight_bits=2, taps=1),
        np.random.default_rng(0),
    )
    jobs = {shape: design.sample_job(rng, case) for case, shape in enumerate(SHAPES)}
    degrees = {shape: np.diff(job.network.rows.starts) for shape, job in jobs.items()}
    assert len(design.encode_job(jobs["full"])["edges"]) == design.memories()[1].size
    assert degrees["star"].max() == 29 and not degrees["isolated"].any()
    assert sorted(degrees["clique"]) == [0] * 16 + [13] * 14


def test_memory_follows_edges_and_replicas_times_neurons():
    def size(**sizes):
        design = SparseDesign(**{"neurons": 4096, "edges": 16384, "weight_bits": 2} | sizes)
        return sum(region.size for region in design.memories())

    assert size(neurons=16384, edges=65536) < 4.8 * size()
    assert size(lanes=144) - size(lanes=16) == pytest.approx(128 * 4096 / 8, rel=0.02)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (star(9), "9 neurons and the design 8; boards/icebreaker-sparse.toml would hold it"),
        (star(8), "7 edges and the design 6; boards/icebreaker-sparse.toml"),
        (star(3, weight=-2), "3-bit weights and the design 2-bit ones; boards/icebreaker"),
        (star(3, bias=64), "biases are too large for the design; boards/icebreaker"),
        (star(2000), "boards/ulx3s-85f-sparse.toml would hold it"),
        (star(2049), "--kind sparse --neurons 2049 --edges 2048 --weight-bits 1 --board"),
        (star(3, bias=10**6), "--weight-bits 1 --bias-bits 21 --board"),
        (star(3, temperature=2**40), "the temperature is far above every field"),
        (star(2**17 + 1), "no design holds it"),
    ],
)
def test_a_graph_that_does_not_fit_is_refused_with_what_would_hold_it(job, message):
    with pytest.raises(InputError, match=message):
        SMALL.encode_job(job)


def test_the_fitting_design_holds_the_largest_biases_and_temperature():
    job = star(3, bias=-(2**38), temperature=2**48 - 1)
    design = SparseDesign.fitting(job)
    design.check_fit(job)
    with pytest.raises(InputError):
        replace(design, bias_bits=design.bias_bits - 1).check_fit(job)


@pytest.mark.parametrize("name", READY_DESIGNS)
def test_refusals_name_the_designs_as_they_are(name):
    design = hwhop.design(ROOT / "boards" / f"{name}.toml")
    assert design == SparseDesign(**READY_DESIGNS[name], lanes=design.lanes, taps=design.taps)
