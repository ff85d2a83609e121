"""Stream and register cores against the model. benchmarks/soak.py tries many more designs."""

import re

import numpy as np
import pytest

import hwhop
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.interface import Interface
from hwhop.spec.kinds import KINDS
from hwhop.toolchain.verilog import core_verilog, preload_of
from hwhop.verification.cores import verify_verilog
from tests.conftest import require_icarus
from tests.random_designs import SMALL_DESIGNS

RECALLING = BipolarDesign(neurons=18, weight_bits=4, annealer=0)


@pytest.mark.parametrize(("number", "kind"), list(enumerate(KINDS)))
def test_registers_serve_every_kind(number, kind):
    bus = ("axi", "wishbone")[number % 2]
    answer = hwhop.verify(SMALL_DESIGNS[kind], interface="registers", bus=bus, cases=8)
    assert answer.divergences == [] and answer.runs >= 8 and answer.events > 0


@pytest.mark.parametrize(
    ("design", "options"),
    [
        (RECALLING, {"beat_bits": 16, "status": True}),
        (BipolarDesign(neurons=17, weight_bits=2, learning=1), {"status": True}),
    ],
    ids=["no annealer", "annealer and learning"],
)
def test_a_cue_takes_no_more_clocks_than_promised(design, options):
    interface = Interface(name="stream", **options)
    verilog = core_verilog(design, interface=interface)
    report = verify_verilog(design, verilog, cases=30, interface=interface)
    assert report.divergences == []
    assert len(report.spare_clocks) > 10 and max(report.spare_clocks) <= 13


def test_pixels_pass_through_a_cellular_core():
    answer = hwhop.verify(SMALL_DESIGNS["cellular"], interface="stream", status=True, cases=16)
    assert answer.divergences == []


def test_a_folded_core_learns_over_its_registers():
    sizes = {"neurons": 11, "weight_bits": 2, "lanes": 4, "annealer": False, "learning": True}
    assert hwhop.verify(**sizes, interface="registers", cases=24).divergences == []


@pytest.mark.parametrize(
    ("interface", "sound", "faulty", "message"),
    [
        ("stream", r"(initial weights_memory\[\d+\] = \d+'h)\w+", r"\g<1>0", "beat 0 with tlast"),
        ("stream", r"assign m_axis_tlast = .*", "assign m_axis_tlast = 0;", "with tlast"),
        ("stream", r"assign m_axis_tvalid = .*", "", "a handshake is undefined"),
        ("registers", r"irq <= done", "irq <= 1'b0 & done", "no reply came"),
        ("registers", r"clocks \+ 48'd1", "clocks + 48'd2", "clocks: expected about"),
        ("registers", r"energy <= energy \+", "energy <= energy -", "event 0: expected sweep"),
    ],
)
def test_a_planted_fault_is_found(interface, sound, faulty, message):
    require_icarus()
    design, chosen = BipolarDesign(neurons=8, weight_bits=3, annealer=0), Interface(name=interface)
    job = design.sample_job(np.random.default_rng(0), 0)
    text = core_verilog(design, preload_of(design, job, chosen), interface=chosen)
    text, planted = re.subn(sound, faulty, text)
    report = verify_verilog(design, text, job, cases=2, simulator="icarus", interface=chosen)
    assert planted and message in report.divergences[0]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("rooks.hwhop --no-annealer", "the job anneals, and the design has no annealer"),
        ("letters.hwhop --interface stream --weight-bits 2", "8-bit weights and the design 2-bit"),
        ("letters.hwhop --interface stream --beat-bits 12", "whole bytes"),
        ("letters.hwhop --interface stream --beat-bits 64", "from 8 to 16"),
        ("letters.hwhop --beat-bits 8", "add --interface stream"),
        ("letters.hwhop --interface stream --bus wishbone", "AXI4-Lite"),
        ("letters.hwhop --network rooks.hwhop", "rooks.hwhop: the network has 16 neurons"),
        ("letters.hwhop --network letters.hwhop", "two networks would be called letters"),
        ("--kind genes --genes 4 --regulators 2 --interface stream", "--interface registers"),
        ("--kind genes --genes 4 --regulators 2 --no-annealer", "has no size 'annealer'"),
    ],
)
def test_a_core_that_cannot_run_a_job_says_why(cli, arguments, reason, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hwhop.rooks(4, runs=1, save="rooks.hwhop")
    hwhop.recall(np.random.default_rng(0).choice([-1, 1], (3, 12)), save="letters.hwhop")
    done = cli("generate", *arguments.split(), "-o", "core")
    assert done.status == 2 and reason in done.err
    assert not (tmp_path / "core").exists()


def test_a_folded_core_takes_about_the_clocks_of_its_notes(examples, tmp_path):
    hwhop.recall(examples / "letters", noise=0.1, weight_bits=4, save=tmp_path / "letters.hwhop")
    task = hwhop.load(tmp_path / "letters.hwhop")
    hwhop.generate(task, tmp_path, interface="stream", annealer=False, lanes=4)
    notes = (tmp_path / "hwhop_core.md").read_text("utf-8")
    fixed, per_flip = map(int, re.search(r"about (\d+) \+ (\d+) × \(its neurons", notes).groups())
    runs = hwhop.run(task, backend="rtl", lanes=4).results
    flips = (task.job.starts > 0).sum(axis=1) + runs["flips"]
    assert runs["clocks"] == pytest.approx(fixed + per_flip * flips + 5 * runs["sweeps"], rel=0.05)
