"""Holds a design's Verilog, or a board, against the model."""

import logging
import pickle
import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import Chosen
from hwhop.formats.atomic import PathArgument, replacing
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, LinkError, require_choice
from hwhop.spec.job import AnyJob, Progress
from hwhop.spec.kinds import require_fit
from hwhop.toolchain.cosim import PLAN_VARIABLE, SIMULATORS, run_testbench
from hwhop.toolchain.verilator import VerilogError
from hwhop.toolchain.verilog import PRELOADED
from hwhop.verification.checks import Case, Report, check_board, check_simulated, sample_cases

_PORTS = (
    *("clk", "rst", "busy", "trace_valid", "trace_data"),
    *(f"{stream}_{part}" for stream in ("rx", "tx") for part in ("data", "valid", "ready")),
)
_OWN_RUNS = 2
_TRACED_CLOCKS = {"verilator": 1 << 25, "icarus": 1 << 17}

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
) -> Report:
    """The first runs of `job`, then random cases. A waveform ends at the first mismatch."""
    require_choice("the simulator", simulator, SIMULATORS)
    if absent := [port for port in _PORTS if not re.search(rf"\b{port}\b", verilog)]:
        raise VerilogError(f"it has no port {absent[0]}")
    planned = sample_cases(design, cases, seed)
    if job is not None:
        whole = design.clock_limit(job) <= _TRACED_CLOCKS[simulator]
        own = (job if whole else shortened(job)).part(0, _OWN_RUNS)
        if not whole and job.settings.brief() != job.settings:
            log.info("the saved network's runs are too long to trace whole, and are shortened")
        planned.insert(0, Case.of("the saved network", own, PRELOADED in verilog, not whole))
    with tempfile.TemporaryDirectory(prefix="hwhop-") as scratch:
        waves = None if waveform is None else Path(scratch, "waves.vcd")
        if simulator == "verilator":
            with VerilatedCore(verilog, waveform=waves) as core:
                report = check_simulated(
                    core, design, planned, first_only=waves is not None, progress=progress
                )
        else:
            log.info("simulating on Icarus, which is slow for large designs")
            plan = Path(scratch, "plan")
            plan.write_bytes(pickle.dumps((design, planned, waves is not None)))
            variables = {PLAN_VARIABLE: str(plan)}
            module = "hwhop.verification.testbench"
            run_testbench(module, verilog, simulator, variables=variables, waveform=waves)
            report = pickle.loads(plan.read_bytes())
        if waves and waveform:
            with waves.open("rb") as source, replacing(waveform) as target:
                shutil.copyfileobj(source, target)
    return report


def verify_board(
    port: str,
    chosen: Chosen | None,
    *,
    baud: int | None = None,
    cases: int,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[Design, Report]:
    """Returns the design that the board holds, which must be the one `chosen` or run its job."""
    from hwhop.backends.serial_port import open_board

    with open_board(port, baud) as driver:
        found, planned = driver.design, []
        if chosen is not None and not _serves(found, chosen):
            raise LinkError(
                f"the board holds a {found}, not a {chosen.design}; "
                "program it with that bitstream, or leave the design out"
            )
        if chosen is not None and chosen.job is not None:
            own = chosen.job.part(0, _OWN_RUNS)
            planned.append(Case.of("the saved network", own, trace=False))
        return found, check_board(driver, planned + sample_cases(found, cases, seed), progress)


def _serves(found: Design, chosen: Chosen) -> bool:
    if chosen.job is not None:
        try:
            require_fit(found, chosen.job)
        except InputError:
            return False
        return True
    # Lanes that the user left open were picked by `build`.
    open_sizes = {} if chosen.lanes_given else {"lanes": 0}
    same_sizes = found.sizes | open_sizes == chosen.design.sizes | open_sizes
    return found.kind == chosen.design.kind and same_sizes


def shortened(job: AnyJob) -> AnyJob:
    return replace(job, settings=job.settings.brief())
