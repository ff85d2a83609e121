"""Checks a design's Verilog against the model."""

import logging
import pickle
import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from hwhop.backends.rtl import VerilatedCore
from hwhop.formats.atomic import PathArgument, replacing
from hwhop.spec.design import Design
from hwhop.spec.errors import require_choice
from hwhop.spec.interface import LINK, Interface
from hwhop.spec.job import AnyJob, Progress
from hwhop.toolchain.cosim import PLAN_VARIABLE, SIMULATORS, run_testbench
from hwhop.toolchain.ports import ports_of
from hwhop.toolchain.verilator import VerilogError
from hwhop.toolchain.verilog import CORE_MODULE
from hwhop.verification.cases import OWN_RUNS, Case, Report, cue_cases, sample_cases, shortened
from hwhop.verification.checks import check_simulated
from hwhop.verification.player import Player
from hwhop.verification.scripted import check_scripted

_TRACED_CLOCKS = {"verilator": 1 << 25, "icarus": 1 << 17}
"""A saved network whose runs may take longer than this is shortened."""

log = logging.getLogger("hwhop")


def verify_verilog(
    design: Design,
    verilog: str,
    job: AnyJob | None = None,
    *,
    cases: int,
    seed: int = 0,
    simulator: str = "verilator",
    waveform: PathArgument | None = None,
    progress: Progress | None = None,
    interface: Interface = LINK,
    name: str = CORE_MODULE,
    preloaded: bool | None = None,
) -> Report:
    """Checks the first runs of `job`, then random cases. A waveform ends at the first mismatch.

    By default `job` must be `preloaded`, unless the Verilog starts with nothing in it at all.
    """
    require_choice("the simulator", simulator, SIMULATORS)
    code = re.sub(r"(?s)//[^\n]*|/\*.*?\*/", "", verilog)  # without comments
    notes = []
    if preloaded is None:
        preloaded = job is not None and not _starts_empty(code)
        if job is not None and not preloaded:
            notes.append("the Verilog holds no network, so the saved one was loaded")
    interface = interface.settled(design, preloaded=preloaded)
    for port in ports_of(design, interface):
        if not re.search(rf"\b{port}\b", code):
            raise VerilogError(f"it has no port {port}")

    if interface.name == "stream" and not interface.write_port:
        assert job is not None
        planned = cue_cases(interface.job_as_run(job), cases, seed)
    else:
        planned = sample_cases(design, cases, seed, interface)
        if job is not None:
            own = _own_case(design, interface.job_as_run(job), simulator)
            planned.insert(0, replace(own, preloaded=preloaded))
    report = check_cases(
        design,
        verilog,
        planned,
        interface=interface,
        name=name,
        simulator=simulator,
        waveform=waveform,
        progress=progress,
    )
    return replace(report, notes=notes + report.notes)


def check_cases(
    design: Design,
    verilog: str,
    cases: list[Case],
    *,
    interface: Interface = LINK,
    name: str = CORE_MODULE,
    simulator: str = "verilator",
    waveform: PathArgument | None = None,
    progress: Progress | None = None,
) -> Report:
    """Simulates `cases` on a core whose `interface` is `settled`.

    Each divergence in the report starts with the name of its case or check.
    """
    with tempfile.TemporaryDirectory(prefix="hwhop-") as scratch:
        waves = None if waveform is None else Path(scratch, "waves.vcd")
        if interface.name != "link":
            player = Player(design, interface, name)
            report = check_scripted(player, verilog, cases, simulator, waves)
        elif simulator == "verilator":
            with VerilatedCore(verilog, waveform=waves, top=name) as core:
                report = check_simulated(
                    core, design, cases, first_only=waves is not None, progress=progress
                )
        else:
            log.info("simulating on Icarus, which is slow for large designs")
            plan = Path(scratch, "plan")
            plan.write_bytes(pickle.dumps((design, cases, waves is not None)))
            variables = {PLAN_VARIABLE: str(plan)}
            module = "hwhop.verification.testbench"
            run_testbench(module, verilog, simulator, top=name, variables=variables, waveform=waves)
            report = pickle.loads(plan.read_bytes())
        if waves and waveform:
            with waves.open("rb") as source, replacing(waveform) as target:
                shutil.copyfileobj(source, target)
    return report


def _starts_empty(code: str) -> bool:
    """Whether the settings, and all memories that a host writes, are seen to start at zero."""
    settings = re.findall(r"\breg\b[^;=]*\bsettings_\w+\s*=\s*\d+'[bdh](\w+)", code)
    words = re.findall(r"\binitial\s+\w+_memory\[\d+\]\s*=\s*\d+'h(\w+)", code)
    return bool(settings) and not "".join(settings + words).strip("0")


def _own_case(design: Design, job: AnyJob, simulator: str) -> Case:
    whole = design.clock_limit(job) <= _TRACED_CLOCKS[simulator]
    if not whole and job.settings.brief() != job.settings:
        log.info("the saved network's runs are too long to trace whole, and are shortened")
    own = (job if whole else shortened(job)).part(0, OWN_RUNS)
    return Case.of("the saved network", own, shortened=not whole)
