"""The build and program commands, with small scripts in place of the tools."""

import json
import random
import sys

import pytest

import hwhop
from hwhop.fpga import outputs
from hwhop.spec.errors import InputError

SIZES = ("--neurons", 8, "--weight-bits", 3, "--lanes", 3, "--board", "icebreaker")
TOOL = """#!{python}
import json, os, pathlib, sys
tool = pathlib.Path(sys.argv[0])
if "-V" in sys.argv:
    sys.exit()
with open(tool.with_name("calls"), "a") as calls:
    print(tool.name, *sys.argv[1:], file=calls)
if tool.name == os.environ.get("FAILING"):
    sys.exit("ERROR: it broke")
files = {{
    "yosys": ("hwhop_top.cells.json", {{"design": {{"num_cells_by_type": {{"SB_DFFE": 5}}}}}}),
    "nextpnr-ice40": ("hwhop_top.report.json", {{
        "utilization": {{"ICESTORM_LC": {{"used": 9}}, "ICESTORM_RAM": {{"used": 2}}}},
        "fmax": {{"clk": {{"achieved": 21.5}}}},
    }}),
    "icepack": ("hwhop_top.bin", os.getcwd()),
}}
if tool.name in files:
    name, content = files[tool.name]
    pathlib.Path(name).write_text(json.dumps(content))
"""


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Native tools that reach 21.5 MHz. Gives a function that lists their calls."""
    (folder := tmp_path / "tools").mkdir()
    (folder / "calls").touch()
    for name in ("yosys", "nextpnr-ice40", "icepack", "openFPGALoader"):
        (folder / name).write_text(TOOL.format(python=sys.executable))
        (folder / name).chmod(0o755)
        monkeypatch.setenv(name.upper().replace("-", "_"), str(folder / name))
    monkeypatch.setattr("hwhop.fpga.bitstream.cached_folder", _within(tmp_path, monkeypatch))
    return lambda: (folder / "calls").read_text().splitlines()


def _within(tmp_path, monkeypatch):
    """Keeps these builds out of the real cache, which still holds the Verilog."""
    from hwhop.toolchain.cache import cached_folder

    def cached(*arguments):
        with monkeypatch.context() as patch:
            patch.setenv("HWHOP_CACHE", str(tmp_path / "cache"))
            return cached_folder(*arguments)

    return cached


@pytest.fixture
def out(tmp_path):
    return tmp_path / "my büild; $x"


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_build_is_reported_cached_and_programmed(cli, calls, out):
    for _ in range(2):
        built = cli("build", *SIZES, "--clock", 18, "-o", out, "--json").json
    assert [call.split()[0] for call in calls()] == ["yosys", "nextpnr-ice40", "icepack"]
    keys = ("bitstream", "luts", "block_rams", "fmax_mhz", "clock_mhz", "baud")
    assert [built[key] for key in keys] == [str(out / "hwhop_top.bin"), 9, 2, 21.5, 18, 3_000_000]
    assert cli("program", out, "--flash").status == 0
    assert calls()[-1] == f"openFPGALoader --board=ice40_generic --write-flash {built['bitstream']}"


def test_only_a_clock_left_open_is_lowered_when_timing_fails(cli, calls, out):
    failed = cli("build", *SIZES, "--clock", 24, "-o", out)
    assert failed.status == 3 and "timing fails" in failed.err and "--clock 19.1" in failed.err
    assert not out.exists()
    assert cli("build", *SIZES, "-o", out, "--json").json["clock_mhz"] == 19.125


def test_a_failed_build_leaves_the_folder_as_it_was(cli, calls, out, monkeypatch):
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    cli("build", *SIZES, "--clock", 18, "-o", out)
    before = contents(out)
    monkeypatch.setenv("FAILING", "icepack")
    failed = cli("build", *SIZES, "--clock", 12, "-o", out)
    assert failed.status == 3 and "it broke" in failed.err
    assert contents(out) == before and before["notes.txt"] == b"mine"
    monkeypatch.delenv("FAILING")
    assert cli("build", *SIZES, "--clock", 12, "-o", out).status == 0


def test_a_half_replaced_folder_is_not_programmed(cli, calls, out, monkeypatch):
    cli("build", *SIZES, "--clock", 18, "-o", out)
    write_file = outputs.write_file

    def interrupted(path, content):
        if path.name == outputs.RECORD:
            raise KeyboardInterrupt
        write_file(path, content)

    monkeypatch.setattr(outputs, "write_file", interrupted)
    assert cli("build", *SIZES, "--clock", 12, "-o", out).status == 130
    assert "not the bitstream that was built" in cli("program", out).err


def test_a_saved_network_is_preloaded(calls, out, tmp_path):
    hwhop.rooks(2, save=tmp_path / "rooks.hwhop")
    answer = hwhop.build(tmp_path / "rooks.hwhop", out, board="icebreaker", clock=12)
    assert answer.design["lanes"] == 4
    assert "preloaded" in (out / "hwhop_core.v").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--board", "icebraker"), "did you mean icebreaker"),
        (("--board", "TinyFPGABXPlatform"), "has no UART"),
        (("--clock", 5), "slowest clock is 12 MHz"),
        (("--clock", "nan"), "number of MHz"),
        (("--baud", 12_000_000), "to 6,000,000"),
        (("-o", __file__), "a file is in the way"),
        (("--interface", "registers"), "add --estimate"),
        (("--bus", "axi", "--estimate"), "leave out --bus"),
    ],
)
def test_bad_options_are_refused_before_any_tool_runs(cli, calls, out, arguments, message):
    refused = cli("build", *SIZES, "-o", out, *arguments)
    assert (refused.status, calls()) == (2, []) and message in refused.err


def test_missing_tools_name_their_cure(cli, calls, out, monkeypatch):
    cli("build", *SIZES, "--clock", 18, "-o", out)
    monkeypatch.setenv("PATH", "")
    for variable in ("OPENFPGALOADER", "YOSYS"):
        monkeypatch.delenv(variable)
    monkeypatch.setattr("hwhop.fpga.tools.entry_points", lambda **_: [])
    for command, cure in (
        (("program", out), "apt install"),
        (("build", *SIZES, "-o", out), ".[build]"),
    ):
        failed = cli(*command)
        assert failed.status == 3 and cure in failed.err


def test_a_damaged_record_is_read_or_refused(cli, calls, out):
    cli("build", *SIZES, "--clock", 18, "-o", out)
    path, rng = out / outputs.RECORD, random.Random(0)
    sound, refused = path.read_bytes(), 0
    oddities = (None, 7, [], {}, "", "..", "../x", "a\0b")
    damaged = [json.dumps(json.loads(sound) | {"bitstream": odd}).encode() for odd in oddities[1:]]
    damaged += [json.dumps(odd).encode() for odd in oddities] + [b"[" * 60_000]
    for _ in range(200):
        at = rng.randrange(len(sound))
        damaged.append(
            sound[:at] + rng.randbytes(rng.randrange(3)) + sound[at + rng.randrange(9) :]
        )
    for content in damaged:
        path.write_bytes(content)
        try:
            assert outputs.read_record(out)["bitstream"] == "hwhop_top.bin"
        except InputError:
            refused += 1
    assert refused > 100
