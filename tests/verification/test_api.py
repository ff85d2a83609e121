"""`hwhop verify` must be able to fail."""

import re

import pytest

from hwhop.spec.bipolar import BipolarDesign
from hwhop.toolchain.verilog import core_verilog
from tests.conftest import require_icarus

SIZES = ("--neurons", 16, "--weight-bits", 2)
# In which module, what to find, and what to put in its place.
FAULTS = {
    "a lane subtracts": ("bank", r"(margin_0\[\d+:1\],\s+\w+\})\s+\+", r"\1 -"),
    "a comparator subtracts": ("bank", r"\}\s+\+\s+(\{1'b0,\s+noise)", r"} - \1"),
    "the generator": ("source", r" \^ ", " | "),
    "the target's boundary": ("engine", r"\) <= \$signed", ") >= $signed"),
    "a tie for the best state": ("engine", r"\) < \$signed", ") <= $signed"),
    "the sweep counter": ("counter", r" - 32'd1", " - 32'd2"),
    "the clock counter": ("", r"clocks \+ 48'd1", "clocks + 48'd2"),
    "any HELLO is obeyed": ("receiver", r"abort <= whole & ", "abort <= "),
    "the CRC is ignored": ("receiver", r"whole = match_detected", "whole = 1'b1"),
    "it never answers": ("", r"assign tx_valid = ", "assign tx_valid = 1'b0 & "),
}


@pytest.fixture(scope="module")
def verilog():
    return core_verilog(BipolarDesign(neurons=16, weight_bits=2))


def planted(verilog, fault, folder):
    module, pattern, replacement = FAULTS[fault]
    name = f"hwhop_core__{module}" if module else "hwhop_core"
    body = re.search(rf"module {name} \(.*?endmodule", verilog, re.DOTALL)
    changed, count = re.subn(pattern, replacement, body[0], count=1)
    assert count == 1
    path = folder / "faulty core.v"
    path.write_text(verilog[: body.start()] + changed + verilog[body.end() :])
    return path


def test_sound_verilog_passes_and_leaves_a_waveform(cli, verilog, tmp_path):
    (tmp_path / "core.v").write_text(verilog)
    waves = tmp_path / "waves.vcd"
    options = ("--verilog", tmp_path / "core.v", "--cases", 2, "--waveform", waves, "--json")
    done = cli("verify", *SIZES, *options)
    assert (done.status, done.json["passed"], done.json["mismatches"]) == (0, True, 0)
    assert "margin_15" in waves.read_text()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found(cli, verilog, fault, tmp_path):
    done = cli("verify", *SIZES, "--verilog", planted(verilog, fault, tmp_path), "--json")
    assert (done.status, done.json["passed"]) == (1, False)
    assert done.json["mismatches"] > 0


@pytest.mark.parametrize("simulator", ["verilator", "icarus"])
def test_the_first_divergence_is_named(cli, verilog, simulator, tmp_path):
    if simulator == "icarus":
        require_icarus()
    faulty = planted(verilog, "a lane subtracts", tmp_path)
    done = cli("verify", *SIZES, "--verilog", faulty, "--simulator", simulator, "--cases", 1)
    assert done.status == 1
    assert re.search(r"expected sweep \d+, neuron \d+, energy -?\d+; got sweep \d+, neu", done.out)


def test_verilog_of_another_design_fails(cli, verilog, tmp_path):
    (tmp_path / "core.v").write_text(verilog)
    done = cli("verify", "--neurons", 9, "--weight-bits", 2, "--verilog", tmp_path / "core.v")
    assert done.status == 1
    assert "got a bipolar array (neurons 16" in done.out


def test_a_wrong_preloaded_weight_is_found(cli, tmp_path):
    assert cli("rooks", 3, "--save", tmp_path / "rooks.hwhop").status == 0
    assert cli("generate", tmp_path / "rooks.hwhop", "-o", tmp_path).status == 0
    core = tmp_path / "hwhop_core.v"
    assert cli("verify", tmp_path / "rooks.hwhop", "--verilog", core).status == 0
    core.write_text(re.sub(r"(weights_memory\[8\] = \d+'h)\w+", r"\g<1>0", core.read_text()))
    assert cli("verify", tmp_path / "rooks.hwhop", "--verilog", core).status == 1


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("module hwhop_core (", "module hwhop_core (;", "broken.v, line 4"),
        ("module hwhop_core (", "module other (", "broken.v"),
        ("trace_valid", "other", "broken.v: it has no port trace_valid"),
    ],
)
def test_a_file_that_is_no_core_is_bad_input(cli, verilog, old, new, place, tmp_path):
    (tmp_path / "broken.v").write_text(verilog.replace(old, new))
    done = cli("verify", *SIZES, "--verilog", tmp_path / "broken.v")
    assert done.status == 2
    assert place in done.err


def test_a_missing_compiler_is_named(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("HWHOP_CACHE", str(tmp_path))
    monkeypatch.setenv("CXX", "no-such-compiler")
    done = cli("rooks", 2, "--backend", "rtl")
    assert done.status == 3
    assert "C++ compiler" in done.err
    assert cli("doctor").status == 3
