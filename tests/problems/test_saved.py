import json
import tracemalloc
import zipfile

import numpy as np
import pytest
from scipy.sparse import random_array

import hwhop
from hwhop.formats.atomic import replacing, write_file
from hwhop.problems import saved
from hwhop.problems.network.problem import raw_task
from hwhop.problems.rooks.problem import rooks_task
from hwhop.problems.saved import load_task, save_task


@pytest.fixture
def path(tmp_path):
    save_task(rooks_task(3), tmp_path / "three rooks.hwhop")
    return tmp_path / "three rooks.hwhop"


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


def test_a_sparse_network_comes_back_and_is_saved_to_the_same_bytes(tmp_path):
    half = random_array((300, 300), density=0.01, rng=0).tolil()
    half.setdiag(0)
    task = raw_task(hwhop.Network(half + half.T), runs=2, sweeps=20)
    save_task(task, tmp_path / "a.hwhop")
    save_task(load_task(tmp_path / "a.hwhop"), tmp_path / "b.hwhop")
    assert (tmp_path / "a.hwhop").read_bytes() == (tmp_path / "b.hwhop").read_bytes()
    assert (hwhop.run(tmp_path / "b.hwhop").state == hwhop.run(task).state).all()


def test_a_later_version_asks_for_an_upgrade(path):
    rewrite(path, lambda manifest, _: manifest.update(version=2))
    with pytest.raises(hwhop.InputError, match=r"three rooks.hwhop: .*version 2.*upgrade"):
        load_task(path)


def test_nothing_is_unpickled(path, tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}]), allow_pickle=True)
    pickled = (tmp_path / "objects.npy").read_bytes()
    rewrite(path, lambda _, members: members.update({"network.biases.npy": pickled}))
    with pytest.raises(hwhop.InputError, match="allow_pickle"):
        load_task(path)


@pytest.mark.parametrize("honest", [True, False])
def test_a_file_that_unpacks_past_the_limit_is_refused_unread(path, monkeypatch, honest):
    monkeypatch.setattr(saved, "MAX_UNPACKED_BYTES", 1 << 20)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.json", bytes(64 << 20))
        if not honest:
            archive.getinfo("manifest.json").file_size = 100
    tracemalloc.start()
    with pytest.raises(hwhop.InputError, match="limit is 1 MiB" if honest else "not a whole"):
        load_task(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 << 20


def test_damaged_bytes_give_the_same_answer_or_a_clear_error(path, cli):
    whole, expected, rng = path.read_bytes(), hwhop.run(path).columns, np.random.default_rng(0)
    statuses = set()
    for _ in range(300):
        at = int(rng.integers(len(whole)))
        path.write_bytes(
            whole[:at] + rng.bytes(rng.integers(3)) + whole[at + rng.choice([1, 9999]) :]
        )
        done = cli("run", path, "--json")
        statuses.add(done.status)
        assert done.json.get("columns") == expected or path.name in done.err
    assert statuses == {0, 2}


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(path):
    old = path.read_bytes()
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_bytes() == old
    assert list(path.parent.iterdir()) == [path]


def test_a_place_that_cannot_be_written_is_named(path):
    with pytest.raises(hwhop.InputError, match=r"inside.*cannot write"):
        write_file(path / "inside", "text")
