"""What `generate` writes for stream and register cores, and for cores with names of their own."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import hwhop
from hwhop.export.files import waveform
from hwhop.spec.layout import pack_state, unpack_state
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import compiler, run_verilator
from tests.conftest import ROOT, require_icarus
from tests.export.programs import run_program
from tests.random_designs import SMALL_DESIGNS

PATTERNS = np.random.default_rng(1).choice([-1, 1], (4, 35))
CHOICES = {
    "preloaded stream": {"interface": "stream", "annealer": False},
    "narrow stream": {"interface": "stream", "beat_bits": 16, "write_port": True, "status": True},
    "learning registers": {"interface": "registers", "learning": True, "lanes": 12},
    "pixels": {"interface": "stream", "source": SMALL_DESIGNS["cellular"]},
    "batches": {"interface": "registers", "bus": "wishbone", "source": SMALL_DESIGNS["sparse"]},
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    paths = [
        tmp_path_factory.mktemp("saved") / name for name in ("first.hwhop", "Second one.hwhop")
    ]
    for path, patterns in zip(paths, (PATTERNS[:2], PATTERNS[2:]), strict=True):
        hwhop.recall(patterns, noise=0.1, weight_bits=3, save=path)
    return paths


@pytest.mark.parametrize("choice", CHOICES)
def test_the_files_follow_the_name_and_pass_their_checks(choice, saved, tmp_path):
    options = {"source": saved[0], "name": "mine"} | CHOICES[choice]
    files = [Path(file) for file in hwhop.generate(folder=tmp_path, **options).files]
    assert all(file.name.startswith("mine") for file in files)
    assert not any("hwhop_" in file.read_text("utf-8").lower() for file in files)
    linted = run_verilator(["--lint-only", "-Wall", "mine.vlt", "mine.v"], tmp_path)
    assert linted.returncode == 0, linted.stdout
    flags = ["-x", "c", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only"]
    for header in tmp_path.glob("*.h"):
        assert run_tool([compiler(), *flags, header.name], tmp_path).stdout == ""
    ports = re.search(r"(?s)module mine \((.*?)\n\);", (tmp_path / "mine.v").read_text())[1]
    for port in re.findall(r"(\w+)(?: = \S+)?,?$", ports, re.MULTILINE):
        assert f"| `{port}` |" in (tmp_path / "mine.md").read_text("utf-8")
    require_icarus()
    assert run_tool(["iverilog", "-o", "tb", "mine_tb.v", "mine.v"], tmp_path).stdout == ""
    assert run_tool(["vvp", "-n", "tb"], tmp_path).stdout.startswith("PASSED")


def test_the_testbench_can_fail(saved, tmp_path):
    require_icarus()
    hwhop.generate(saved[0], tmp_path, interface="stream", annealer=False)
    core = tmp_path / "hwhop_core.v"
    core.write_text(re.sub(r"(weights_memory\[\d+\] = \d+'h)\w+", r"\g<1>0", core.read_text()))
    run_tool(["iverilog", "-o", "tb", "hwhop_core_tb.v", "hwhop_core.v"], tmp_path)
    done = run_tool(["vvp", "-n", "tb"], tmp_path)
    assert done.returncode != 0 and "differs from the model's" in done.stdout


def test_two_cores_share_a_testbench_and_show_no_x(saved, tmp_path):
    require_icarus()
    cue, names = np.where(np.arange(35) % 9 == 0, -1, 1) * PATTERNS[0], ("left", "right")
    hwhop.generate(saved[0], tmp_path, name="left", interface="stream", annealer=False)
    hwhop.generate(saved[1], tmp_path, name="right", interface="stream", lanes=6)
    instances = "".join(
        f"""wire {n}_ready, {n}_valid; wire [39:0] {n}_data; reg {n}_offer = 1;
        {n} {n}_core (.aclk(clk), .aresetn(run), .s_axis_tvalid({n}_offer & run),
          .s_axis_tready({n}_ready), .s_axis_tdata(40'd{pack_state(cue)}),
          .m_axis_tvalid({n}_valid), .m_axis_tready(1'b1), .m_axis_tdata({n}_data));
        always @(posedge clk) begin
          if (^{{{n}_ready, {n}_valid, {n}_data}} === 1'bx) $display("X");
          if ({n}_ready & run) {n}_offer <= 0;
          if ({n}_valid) $display("{n} %0d", {n}_data);
        end
        """
        for n in names
    )
    (tmp_path / "both.v").write_text(
        f"module both; reg clk = 0, run = 0; always #1 clk = ~clk;\n{instances}"
        "initial begin #8 run = 1; #4000 $finish; end endmodule\n"
    )
    assert (
        run_tool(["iverilog", "-o", "both", "both.v", "left.v", "right.v"], tmp_path).stdout == ""
    )
    lines = run_tool(["vvp", "-n", "both"], tmp_path).stdout.splitlines()
    states = [hwhop.run(path, starts=[cue]).results["state"][0] for path in saved]
    expected = [f"{name} {pack_state(state)}" for name, state in zip(names, states, strict=True)]
    assert [line for line in lines if "$finish" not in line] == expected


def test_firmware_swaps_networks_and_learns_with_the_header(saved, tmp_path):
    options = {"interface": "registers", "bus": "wishbone", "learning": True, "annealer": False}
    hwhop.generate(saved[0], tmp_path, name="memory", networks=saved[1:], **options)
    files = {file.name: file.read_text("utf-8") for file in tmp_path.iterdir()}
    cue, pattern = unpack_state(0x512345678, 35), unpack_state(0x712345600, 35)
    first, second = (hwhop.run(path, starts=[cue]).results for path in saved)
    recalled = [f"{pack_state(r['state'][0]):09x} {r['energy'][0]}" for r in (first, second, first)]
    row = sum(
        (weight % 8) << (3 * n) for n, weight in enumerate((pattern[0] * pattern).tolist()) if n
    )
    learnt = [f"712345600 {-35 * 34 // 2}", f"{row % 2**32:x}"]
    assert run_program("register_program.cpp", files, "memory").splitlines() == recalled + learnt


def test_the_waveforms_are_what_the_cores_do():
    page = (ROOT / "docs" / "datasheet.md").read_text("utf-8")
    for name, drawn in runpy.run_path(ROOT / "docs" / "waveforms.py")["waveforms"]().items():
        assert waveform(name) == drawn and drawn in page, "run: python docs/waveforms.py"
