"""Real synthesis, place and route."""

import json
import re
from importlib.metadata import entry_points
from pathlib import Path

import pytest

from hwhop.backends.driver import Driver
from hwhop.fpga.bitstream import build_in_time
from hwhop.fpga.boards import board_named
from hwhop.fpga.fit import estimate
from hwhop.fpga.outputs import save_build
from hwhop.fpga.tools import find_tool
from hwhop.toolchain.process import run_tool
from hwhop.verification.board import check_board
from hwhop.verification.cases import sample_cases
from tests.fpga.netlist import netlist_board
from tests.virtual import SMALL, divergence, sample_jobs

SIZES = ("--neurons", 4, "--weight-bits", 2, "--lanes", 4)
[JOB] = sample_jobs(1)


@pytest.fixture(scope="module")
def icebreaker():
    return build_in_time(SMALL, SMALL.encode_job(JOB), board_named("icebreaker"), 24, None)


def test_the_icebreaker_meets_timing_as_estimated(icebreaker):
    expected, usage = estimate(SMALL, icebreaker.board), icebreaker.usage
    assert icebreaker.fmax_mhz >= 24 and icebreaker.baud == 6_000_000
    assert (usage.block_rams, usage.dsps) == (expected.block_rams, expected.dsps)
    assert expected.luts == pytest.approx(usage.luts, rel=0.2)
    assert b"\x7e\xaa\x99\x7e" in (icebreaker.folder / icebreaker.bitstream).read_bytes()[:64]


def test_the_ice40_netlist_equals_the_model(icebreaker, tmp_path):
    with netlist_board(icebreaker, tmp_path) as board:
        driver = Driver(board)
        assert divergence(JOB, driver.run(JOB, preloaded=True, read_back=True)) is None
        report = check_board(driver, sample_cases(SMALL, 8, seed=1))
    assert (report.runs, report.divergences, driver.faults) == (16, [], 0)


def test_the_build_script_finds_the_tools_that_pip_installed(icebreaker, tmp_path):
    if not find_tool("yosys").webassembly:
        pytest.skip("this machine has a native Yosys")
    save_build(icebreaker, tmp_path)
    (tools := tmp_path / "my tools").mkdir()
    for name in ("yosys", "nextpnr-ice40", "icepack"):
        assert entry_points(group="console_scripts", name=f"yowasp-{name}")
        (tools / f"yowasp-{name}").write_text(f"#!/bin/sh\necho {name}\n")
        (tools / f"yowasp-{name}").chmod(0o755)
    done = run_tool(["/bin/sh", "build_hwhop_top.sh"], tmp_path, {"PATH": str(tools)})
    assert (done.returncode, done.stdout.split()) == (0, ["yosys", "nextpnr-ice40", "icepack"])


def test_an_ecp5_bitstream(cli, tmp_path):
    built = cli("build", *SIZES, "--board", "ulx3s-12f", "--clock", 60, "-o", tmp_path, "--json")
    assert built.status == 0, built.err
    values = built.json
    assert values["fmax_mhz"] >= values["clock_mhz"] == 60
    assert values["block_rams"] == values["estimate"]["block_rams"]
    assert values["estimate"]["luts"] == pytest.approx(values["luts"], rel=0.2)
    assert b"LFE5U-12F" in Path(values["bitstream"]).read_bytes()[:64]
    timing = json.loads((tmp_path / "hwhop_top.report.json").read_text())["fmax"]
    assert [round(clock["constraint"]) for clock in timing.values()] == [60]
    # Both pins that may be the ESP32's GPIO0 have kept their buffers, and so their pull-ups.
    placing, pins = (
        (tmp_path / "hwhop_top.tim").read_text(),
        (tmp_path / "hwhop_top.lpf").read_text(),
    )
    for name, site in (("gpio0", "L2"), ("en", "F1")):
        assert f'"esp32_0__{name}__io" SITE "{site}"' in pins
        assert re.search(rf'"esp32_0__{name}__io" .*PULLMODE=UP', pins)
        assert f"esp32_0__{name}__io feeds TRELLIS_IO" in placing


def test_the_arty_gets_a_checked_project_that_is_said_to_be_unplaced(cli, tmp_path):
    built = cli("build", *SIZES, "--board", "arty-a7", "-o", tmp_path)
    assert built.status == 0 and "not placed" in built.out, built.err
    record = json.loads((tmp_path / "hwhop_build.json").read_text())
    assert (record["bitstream"], record["fmax_mhz"]) == (None, None) and record["luts"] > 500
    script = (tmp_path / "hwhop_top.tcl").read_text()
    assert "xc7a35ticsg324-1L" in script and "hwhop_core.v" in script
    assert "not yet placed" in cli("program", tmp_path).err
