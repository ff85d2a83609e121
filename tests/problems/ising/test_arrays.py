from contextlib import closing
from functools import partial

import dimod
import numpy as np
import pytest

import hwhop
from hwhop.backends.choice import Backend
from hwhop.backends.virtual.board import VirtualBoard
from hwhop.backends.virtual.ports import open_port
from hwhop.backends.virtual.server import serve
from hwhop.fpga.boards import BOARDS
from hwhop.model.sparse import cost
from hwhop.problems.ising import planning
from hwhop.problems.ising.arrays import LARGEST_BOARD_BITS
from hwhop.problems.ising.preparing import Request
from hwhop.sampler import BoltzmannSampler
from hwhop.spec.errors import InputError
from tests.plain import penalties
from tests.plain.graphs import ring
from tests.random_designs import SMALL_DESIGNS
from tests.virtual import BAUD, in_background

BRIEF = {"runs": 256, "sweeps": 64}


def kind_of(tmp_path, graph, **options):
    answer = hwhop.maxcut(graph, save=tmp_path / "g.hwhop", **options)
    return hwhop.load(tmp_path / "g.hwhop").job.network.kind, answer


def test_both_arrays_give_the_same_keys_and_a_saved_file_repeats(cli, examples, tmp_path):
    command, saved = ("maxcut", examples / "petersen.txt", "--json"), tmp_path / "p.hwhop"
    found = cli(*command, "--kind", "sparse", "--save", saved).json
    assert (found["cut"], found.keys()) == (12, cli(*command).json.keys())
    assert hwhop.load(saved).job.network.kind == "sparse"
    assert cli("run", saved, "--json").json == found


def test_a_qubo_with_penalties():
    matrix = penalties.one_hot_groups(np.random.default_rng(0), lambda: 1e6)
    answer = hwhop.qubo(matrix, kind="sparse", energy_trace=True)
    assert answer.value == penalties.least_value(matrix) == answer.energy_trace[-1, 1]


@pytest.mark.parametrize("size", [1, 8, 24])
def test_rooks(size):
    assert all(hwhop.rooks(size, kind="sparse", seed=seed).valid for seed in range(8))


def test_a_descent_reaches_the_same_states_on_both(tmp_path):
    rng = np.random.default_rng(0)
    upper, starts = np.triu(rng.integers(-1, 2, (30, 30)), 1), rng.choice([-1, 1], (20, 30))
    bipolar = hwhop.run(upper + upper.T, starts=starts, save=tmp_path / "n.hwhop")
    for source, options in ((upper + upper.T, {"starts": starts}), (tmp_path / "n.hwhop", {})):
        sparse = hwhop.run(source, kind="sparse", **options)
        assert np.array_equal(sparse.states, bipolar.states)
        assert (sparse.energy, sparse.flips) == (bipolar.energy, bipolar.flips)


def test_a_chain_is_mended():
    assert hwhop.maxcut(ring(60), kind="sparse", weight_bits=1).cut == 60


def test_unasked_it_is_used_only_beyond_every_board(tmp_path):
    most = int((LARGEST_BOARD_BITS / 2) ** 0.5)
    assert kind_of(tmp_path, ring(most, (1, 7)), **BRIEF)[0] == "bipolar"
    larger = ring(most + 1, (1, 7))
    kind, answer = kind_of(tmp_path, larger, **BRIEF)
    assert (kind, answer.flips > 0) == ("sparse", True)
    assert "--kind bipolar" in answer.notes[-1]
    assert kind_of(tmp_path, larger, kind="bipolar", **BRIEF)[0] == "bipolar"
    assert kind_of(tmp_path, larger, schedule="random", **BRIEF)[0] == "bipolar"


def test_no_supported_board_has_more_block_ram():
    for board in BOARDS:
        shapes = board.family.fabric.block_rams
        bits = max(shape.width * shape.depth // shape.blocks for shape in shapes)
        assert bits * board.capacity.block_rams <= LARGEST_BOARD_BITS


def test_a_note_tells_when_it_would_be_much_faster():
    assert (
        "--kind sparse would be" in hwhop.maxcut(ring(800, (1, 7)), runs=256, sweeps=4096).notes[-1]
    )
    assert not any("sparse" in note for note in hwhop.maxcut(ring(20, (1, 7))).notes)


def test_only_the_best_state_need_be_read():
    options = {"kind": "sparse", "runs": 50, "sweeps": 4}
    matrix = np.random.default_rng(0).integers(-1, 2, (40, 40))
    for solve, problem in ((hwhop.maxcut, ring(40, (1, 7))), (hwhop.qubo, matrix)):
        whole, best = solve(problem, **options), solve(problem, best_only=True, **options)
        assert best.text == whole.text
        assert best.results["state"].any(axis=1).sum() == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "graded"}, "kind"),
        ({"kind": "sparse", "schedule": "random"}, "leave out --schedule"),
        ({"best_only": True}, "add --kind sparse"),
        ({"seconds": 0}, "above zero"),
        ({"seconds": float("nan")}, "above zero"),
        ({"seconds": 1, "sweeps": 10}, "leave out one"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        hwhop.maxcut(ring(9), **options)


@pytest.mark.parametrize("options", [{}, {"kind": "bipolar"}, {"runs": 3}])
def test_a_timed_answer_can_be_repeated(options):
    graph = ring(300, (1, 7, 30))
    timed = hwhop.maxcut(graph, seconds=0.2, seed=3, **options)
    again = hwhop.maxcut(graph, seed=3, **timed.repeat)
    assert options.items() <= timed.repeat.items()
    assert np.array_equal(timed.results["state"], again.results["state"])
    assert f"--runs {again.runs} --sweeps {timed.repeat['sweeps']}" in timed.text


def test_a_sparse_board_is_used_unasked_and_gives_the_bits_of_the_model():
    design, graph, effort = SMALL_DESIGNS["sparse"], ring(6), {"sweeps": 8, "seed": 1}
    bqm = dimod.generators.ran_r(1, 4, seed=1)
    board = VirtualBoard.of(design, None, BAUD)
    with board, closing(open_port(None)) as port, in_background(partial(serve, board, port)):
        where = {"backend": "board", "port": port.name, "baud": BAUD}
        on_board = hwhop.maxcut(graph, runs=5, **effort, **where)
        reads = BoltzmannSampler(**where).sample(bqm, num_reads=9, num_sweeps=8, seed=1)
        with pytest.raises(InputError, match="neurons"):
            hwhop.maxcut(ring(design.neurons + 1), runs=5, **effort, **where)
    on_model = hwhop.maxcut(graph, kind="sparse", runs=5, **effort)
    assert np.array_equal(on_board.results["state"], on_model.results["state"])
    assert on_board.clocks > 0
    expected = BoltzmannSampler().sample(bqm, num_reads=9, num_sweeps=8, seed=1)
    assert np.array_equal(reads.record.sample, expected.record.sample)


@pytest.mark.parametrize("affordable", [100, 10**5, 10**6])
@pytest.mark.parametrize("avx512", [False, True])
def test_a_time_budget_is_measured_on_the_kernel_that_will_run(affordable, avx512, monkeypatch):
    pilots = []

    def timed_sweeps(job_of, seconds, backend):
        pilots.append(job_of(8).runs)
        return affordable

    monkeypatch.setattr(planning, "timed_sweeps", timed_sweeps)
    monkeypatch.setattr(cost, "has_feature", lambda name: avx512)
    ring = np.roll(np.eye(40), 1, axis=0)
    network = hwhop.Network(-ring - ring.T)
    job = planning.planned_for(1, network, Request(), "sparse", Backend(threads=2)).job
    assert cost.width_for(job.runs // 2) == cost.width_for(pilots[-1] // 2)
    assert job.runs * job.settings.sweeps == pytest.approx(pilots[-1] * affordable, rel=0.01)
