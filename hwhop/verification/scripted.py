"""Checks a stream or register core by playing it a script."""

from pathlib import Path

from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.verification.cases import READ_BACK_CASES, Case, Report
from hwhop.verification.player import Player
from hwhop.verification.register_script import RegisterScript
from hwhop.verification.script import Script
from hwhop.verification.stream_script import StreamScript


def script_of(design: Design, interface: Interface, cases: list[Case], *, upsets: bool) -> Script:
    """Every other case has stalls. `upsets` adds resets, aborts and refused accesses."""
    script = (StreamScript if interface.name == "stream" else RegisterScript)(design, interface)
    for number, case in enumerate(cases):
        script.add_case(case, stalls=number % 2 == 1, read_back=number < READ_BACK_CASES)
    if upsets:
        script.add_upsets(cases[-1])
    return script


def check_scripted(
    player: Player, verilog: str, cases: list[Case], simulator: str, waveform: Path | None
) -> Report:
    script = script_of(player.design, player.interface, cases, upsets=True)
    report, steps = script.judged(player.play(verilog, script.steps, simulator))
    if waveform:  # Play it again, as far as the first check that failed.
        player.play(verilog, script.steps[:steps], simulator, waveform)
    return report
