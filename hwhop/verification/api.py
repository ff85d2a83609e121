"""`hwhop.verify`."""

from typing import Annotated, Any, Unpack

from hwhop.backends.choice import Baud, Port, Reporter
from hwhop.designs.choice import Chosen, DesignArgument, choose
from hwhop.designs.interfaces import SizesAndPorts, split_options
from hwhop.formats.atomic import PathArgument
from hwhop.problems.answer import Answer
from hwhop.problems.options import Seed
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.options import Flag, given, public
from hwhop.toolchain.cosim import Simulator
from hwhop.toolchain.verilog import CORE_MODULE, core_verilog, preload_of, require_name

DEFAULT_CASES = 24
DEFAULT_SLOW_CASES = 8
"""For Icarus and for boards, where loading a network takes far longer."""


class VerifyAnswer(Answer):
    passed: bool
    cases: int
    mismatches: int
    divergences: list[str]
    runs: int
    events: int
    design: dict[str, Any]
    interface: str
    notes: list[str]


@public
def verify(
    source: DesignArgument = None,
    *,
    verilog: Annotated[
        PathArgument | None, Flag("check this Verilog file instead of generating one", "FILE")
    ] = None,
    simulator: Annotated[Simulator, Flag("the Verilog simulator")] = "verilator",
    port: Port = None,
    baud: Baud = None,
    cases: Annotated[
        int | None,
        Flag(
            f"how many random networks to test (default: {DEFAULT_CASES}, "
            f"or {DEFAULT_SLOW_CASES} on Icarus or a board)",
            "N",
        ),
    ] = None,
    seed: Seed = 0,
    waveform: Annotated[
        PathArgument | None,
        Flag("write a waveform of all signals, up to the first mismatch", "FILE.vcd"),
    ] = None,
    name: Annotated[str, Flag("the name of the top module", "NAME")] = CORE_MODULE,
    preload: Annotated[
        bool | None,
        Flag(
            "require that the saved network is preloaded (default: unless the core is empty)",
            opposite=Flag(
                "load the saved network, whatever the core holds", names=("--no-preload",)
            ),
        ),
    ] = None,
    progress: Reporter = None,
    **options: Unpack[SizesAndPorts],
) -> VerifyAnswer:
    """Check the design's Verilog, the file `verilog`, or the board at `port` against the model."""
    from hwhop.formats.text import read_text
    from hwhop.toolchain.verilator import VerilogError
    from hwhop.verification.board import verify_board
    from hwhop.verification.cores import verify_verilog

    if cases is None:
        cases = DEFAULT_SLOW_CASES if port or simulator == "icarus" else DEFAULT_CASES
    require_range("the number of cases", cases, 1, 100_000)
    require_range("the seed", seed, 0, 2**64 - 1)
    require_name(name)
    sizes, interface = split_options(options)
    common: dict[str, Any] = {"cases": cases, "seed": seed, "progress": progress}
    if port:
        if interface.name != "link":
            raise InputError(
                "a board always has the link interface; leave out --interface or --port"
            )
        if verilog or waveform:
            raise InputError(
                "--verilog and --waveform are for simulation; leave them or --port out"
            )
        chosen = choose(source, **sizes) if source is not None or given(sizes) else None
        _check_preload(preload, chosen)
        checked, report = verify_board(port, chosen, baud=baud, preloaded=preload, **common)
    else:
        chosen = choose(source, **sizes)
        checked, job = chosen.design, chosen.job
        _check_preload(preload, chosen)
        common |= {"interface": interface, "name": name, "preloaded": preload}
        if verilog is None:
            contents = None if preload is False else preload_of(checked, job, interface)
            text = core_verilog(checked, contents, name=name, interface=interface)
            common["preloaded"] = bool(contents)
        else:
            text = read_text(verilog)
        try:
            report = verify_verilog(
                checked, text, job, simulator=simulator, waveform=waveform, **common
            )
        except VerilogError as error:
            if verilog is None:
                raise
            cure = (
                f"it must have the module {name}, as `hwhop generate` writes it with these options"
            )
            raise InputError(f"{error}; {cure}", verilog, error.line) from None

    passed = not report.divergences
    compared = f"{report.runs} runs"
    if not port and interface.name != "stream":  # Those two give no trace.
        compared += f" and {report.events:,} events"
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
        "design": checked.described(),
        "interface": interface.name,
        "notes": report.notes,
    }
    lines = [f"{checked}, by its {interface}, on {port or simulator}", *report.notes, verdict]
    return VerifyAnswer(values, "\n".join(lines), passed)


def _check_preload(preload: bool | None, chosen: Chosen | None) -> None:
    if preload and (chosen is None or chosen.job is None):
        raise InputError("--preload needs a saved network; name a .hwhop file")
