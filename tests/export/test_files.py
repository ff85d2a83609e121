import os
import re
import subprocess
import sys

import pytest

from hwhop.backends.model import run_model
from hwhop.designs.choice import choose
from hwhop.export.files import export, exported_files
from hwhop.spec.bus import BUSES
from hwhop.spec.errors import InputError
from hwhop.spec.layout import pack_state
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilator import compiler, run_verilator
from tests.conftest import ROOT, require_icarus
from tests.export.programs import run_program
from tests.random_designs import SMALL_DESIGNS
from tests.virtual import SMALL, sample_jobs

REFERENCES = sorted((ROOT / "rtl").glob("*/design.toml"))


def run_plain_testbench(folder):
    require_icarus()
    compiled = run_tool(["iverilog", "-o", "tb", "hwhop_core_tb.v", "hwhop_core.v"], folder)
    assert compiled.returncode == 0, compiled.stdout
    return run_tool(["vvp", "-n", "tb"], folder)


def lint(folder, top):
    files = ["hwhop_core.vlt", *dict.fromkeys([f"{top}.v", "hwhop_core.v"])]
    return run_verilator(["--lint-only", "-Wall", "--top-module", top, *files], folder)


@pytest.fixture(scope="module", params=SMALL_DESIGNS)
def exported(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    export(SMALL_DESIGNS[request.param], folder)
    return folder


def test_the_testbench_passes(exported):
    done = run_plain_testbench(exported)
    assert done.returncode == 0 and done.stdout.startswith("PASSED"), done.stdout


def test_the_verilog_passes_lint(exported):
    done = lint(exported, "hwhop_core")
    assert done.returncode == 0, done.stdout


def test_the_header_is_clean_c(exported):
    flags = ["-x", "c", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only"]
    done = run_tool([compiler(), *flags, "hwhop_core.h"], exported)
    assert done.returncode == 0, done.stdout
    assert "?" not in re.sub(r"(?m)^[^#/].*", "", (exported / "hwhop_core.h").read_text("ascii"))


@pytest.mark.parametrize("bus", BUSES)
def test_a_wrapper_passes_lint_and_comes_alone(bus, tmp_path):
    names = {file.name for file in export(SMALL, tmp_path, bus=bus)}
    assert names & {f"hwhop_{name}.v" for name in BUSES} == {f"hwhop_{bus}.v"}
    assert set(re.findall(r"hwhop_\w+\.v\w*", (tmp_path / "hwhop_core.core").read_text())) <= names
    done = lint(tmp_path, f"hwhop_{bus}")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("sound", "faulty", "reason"),
    [
        (r"assign trace_valid = .*", "assign trace_valid = 0;", "trace differs"),
        (r"(assign tx_valid = )", r"\1 1'b0 & ", "no reply"),
        (r"(weights_memory\[\d+\] = \d+'h)\w+", r"\g<1>0", "reply differs"),
    ],
    ids=["trace", "silence", "preloaded weight"],
)
def test_the_testbench_can_fail(tmp_path, sound, faulty, reason):
    export(SMALL, tmp_path, sample_jobs(1)[0])
    core = tmp_path / "hwhop_core.v"
    text, planted = re.subn(sound, faulty, core.read_text())
    assert planted
    core.write_text(text)
    done = run_plain_testbench(tmp_path)
    assert done.returncode != 0 and reason in done.stdout, done.stdout


def test_the_testbench_runs_a_preloaded_network(tmp_path):
    export(SMALL, tmp_path, sample_jobs(1)[0])
    assert run_plain_testbench(tmp_path).stdout.startswith("PASSED: 7 runs")


def test_the_c_driver_runs_a_job_through_the_wrapper():
    job = sample_jobs(1)[0].part(0, 1)
    files = exported_files(SMALL, bus="wishbone", networks={"job": job})
    printed = run_program("bus_program.cpp", files, "hwhop_wishbone")
    model = run_model(job)
    assert printed == f"{pack_state(model['state'][0])} {model['energy'][0]} {model['flips'][0]}\n"


def test_another_process_with_an_empty_cache_writes_the_same_bytes(tmp_path):
    script = (
        "import sys, hwhop, hwhop.toolchain.verilog as verilog, pathlib;"
        "verilog.cached_folder = lambda _, key, fill: fill(pathlib.Path()) or pathlib.Path();"
        "hwhop.generate(None, 'out', neurons=8, weight_bits=3, lanes=3)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    written = {file.name: file.read_text("utf-8") for file in (tmp_path / "out").iterdir()}
    assert written == exported_files(SMALL)
    assert not any(str(ROOT) in text for text in written.values())


def test_users_files_are_kept_and_an_unknown_bus_is_refused(tmp_path):
    (tmp_path / "mine.v").write_text("module mine; endmodule")
    export(SMALL, tmp_path, bus="AXI4-Lite")
    assert (tmp_path / "mine.v").exists() and (tmp_path / "hwhop_axi.v").exists()
    with pytest.raises(InputError, match="axi, wishbone"):
        export(SMALL, tmp_path, bus="apb")


@pytest.mark.parametrize("design", REFERENCES, ids=lambda path: path.parent.name)
def test_the_reference_outputs_are_fresh(design):
    stale = [
        name
        for name, text in exported_files(choose(design).design).items()
        if design.with_name(name).read_text("utf-8") != text
    ]
    assert not stale, "run: python rtl/regenerate.py"
