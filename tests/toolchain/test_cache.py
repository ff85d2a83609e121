import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hwhop.spec.errors import ToolError
from hwhop.toolchain.cache import cached_folder


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("HWHOP_CACHE", str(tmp_path / "cache"))


def test_commands_at_once_fill_a_folder_once_and_see_it_whole():
    fills = []

    def fill(folder):
        fills.append(folder)
        time.sleep(0.1)
        (folder / "made").write_text("whole")

    with ThreadPoolExecutor(4) as pool:
        texts = pool.map(lambda _: (cached_folder("c", "k", fill) / "made").read_text(), range(4))
        assert list(texts) == ["whole"] * 4
    assert len(fills) == 1


def test_an_interrupted_fill_is_begun_afresh():
    def interrupted(folder):
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cached_folder("c", "k", interrupted)
    assert not (cached_folder("c", "k", lambda folder: None) / "half").exists()


def test_a_cache_that_cannot_be_written_names_the_cure(tmp_path):
    (tmp_path / "cache").touch()
    with pytest.raises(ToolError, match="set HWHOP_CACHE"):
        cached_folder("c", "k", lambda folder: None)
