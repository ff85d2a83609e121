"""Designs, their Verilog, and its verification."""

from typing import Any

from hwhop.designs.choice import DesignSource, choose
from hwhop.formats.atomic import PathArgument
from hwhop.problems.task import Answer
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import Progress

DEFAULT_CASES = 24
DEFAULT_SLOW_CASES = 8
"""For Icarus and for boards, where loading a network takes far longer."""


def design(source: DesignSource = None, **sizes: Any) -> Design:
    """The design of a file or a task, or of sizes: `design(neurons=64, weight_bits=4)`."""
    return choose(source, **sizes).design


def generate(
    source: DesignSource,
    folder: PathArgument,
    *,
    bus: str | None = None,
    preload: bool = True,
    **sizes: Any,
) -> Answer:
    """Write `hwhop_core.v` and its companions. A saved network is preloaded unless told not to."""
    from hwhop.export.files import export

    chosen = choose(source, **sizes)
    files = [
        str(file) for file in export(chosen.design, folder, chosen.job if preload else None, bus)
    ]
    text = "\n".join([f"{chosen.design}:", *(f"  {file}" for file in files)])
    return Answer({"files": files, "design": _described(chosen.design)}, text)


def verify(
    source: DesignSource = None,
    *,
    verilog: PathArgument | None = None,
    simulator: str = "verilator",
    port: str | None = None,
    baud: int | None = None,
    cases: int | None = None,
    seed: int = 0,
    waveform: PathArgument | None = None,
    progress: Progress | None = None,
    **sizes: Any,
) -> Answer:
    """Hold the design's Verilog, the file `verilog`, or the board at `port` against the model."""
    from hwhop.verification.cores import verify_board, verify_verilog
    from hwhop.toolchain.verilator import VerilogError
    from hwhop.toolchain.verilog import core_verilog
    from hwhop.formats.text import read_text

    if cases is None:
        cases = DEFAULT_SLOW_CASES if port or simulator == "icarus" else DEFAULT_CASES
    require_range("the number of cases", cases, 1, 100_000)
    require_range("the seed", seed, 0, 2**64 - 1)
    common: dict[str, Any] = {"cases": cases, "seed": seed, "progress": progress}
    if port:
        if verilog or waveform:
            raise InputError(
                "--verilog and --waveform are for simulation; leave them or --port out"
            )
        chosen = choose(source, **sizes) if source is not None or sizes else None
        checked, report = verify_board(port, chosen, baud=baud, **common)
    else:
        chosen = choose(source, **sizes)
        checked, job = chosen.design, chosen.job
        if verilog is None:
            text = core_verilog(checked, None if job is None else checked.encode_job(job))
        else:
            text = read_text(verilog)
        try:
            report = verify_verilog(
                checked, text, job, simulator=simulator, waveform=waveform, **common
            )
        except VerilogError as error:
            if verilog is None:
                raise
            cure = "it must be Verilog with the module hwhop_core, as `hwhop generate` writes it"
            raise InputError(f"{error}; {cure}", verilog, error.line) from None

    passed = not report.divergences
    compared = f"{report.runs} runs" + ("" if port else f" and {report.events:,} events")
    verdict = (
        f"passed: {report.cases} cases, with {compared}, equal the model"
        if passed
        else f"FAILED {len(report.divergences)} of {report.cases} cases. "
        f"The first divergence:\n  {report.divergences[0]}"
    )
    values = {
        "passed": passed,
        "cases": report.cases,
        "mismatches": len(report.divergences),
        "divergences": report.divergences,
        "runs": report.runs,
        "events": report.events,
        "design": _described(checked),
    }
    return Answer(values, f"{checked} on {port or simulator}\n{verdict}", passed)


def _described(design: Design) -> dict[str, Any]:
    return {"kind": design.kind, **design.sizes}
