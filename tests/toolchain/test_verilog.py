from pathlib import Path

import pytest

from hwhop.spec.kinds import make_design
from hwhop.toolchain import verilog


@pytest.mark.parametrize(
    "source",
    [
        "gateware/neighbourhood.py",
        "toolchain/writer/logic.py",  # has the name of another kind
        "spec/bipolar/settings.py",  # is another kind's, and has this one's outcomes
    ],
)
def test_cached_verilog_is_not_used_once_its_source_changes(source, monkeypatch, tmp_path):
    keys, read_bytes = [], Path.read_bytes
    (tmp_path / "core.v").touch()

    def cached_folder(category, key, fill):
        keys.append(key)
        return tmp_path

    def edited(path):
        return read_bytes(path) + (b"#" if path.as_posix().endswith(source) else b"")

    design = make_design("neighbourhood", rows=2, columns=2)
    monkeypatch.setattr(verilog, "cached_folder", cached_folder)
    verilog.core_verilog(design)
    verilog.core_verilog(design)
    monkeypatch.setattr(Path, "read_bytes", edited)
    verilog.core_verilog(design)
    assert keys[0] == keys[1] != keys[2]
