"""Every command, in the order of `hwhop --help`. The problems declare theirs in their folders."""

from hwhop.catalogue import Command, problem_commands

COMMANDS = (
    Command(
        "demo",
        "run recall, rooks and TSP on the model and on the Verilog, and compare",
        "hwhop.verification.demo:demo",
    ),
    *problem_commands(),
    Command(
        "analyze",
        "report the stability, attractors, capacity and symmetry of a network",
        "hwhop.studies.analysis.api:analyze",
    ),
    Command(
        "reproduce",
        "rerun the published results and write an HTML report",
        "hwhop.studies.reproduce.page:reproduce",
    ),
    Command("generate", "write the Verilog of a design", "hwhop.export.api:generate"),
    Command(
        "verify",
        "check Verilog or a board against the model",
        "hwhop.verification.api:verify",
        progress_unit="cases",
    ),
    Command("build", "build a bitstream for a board", "hwhop.fpga.api:build"),
    Command("program", "load a bitstream onto a board", "hwhop.fpga.program:program"),
    Command("emulate", "run a virtual board on a serial port", "hwhop.cli.emulate:emulate"),
    Command(
        "explore",
        "compare solution quality, area and speed across weight bits and lanes",
        "hwhop.studies.exploration.api:explore",
        progress_unit="jobs",
    ),
    Command("doctor", "check the tools that hwhop needs", "hwhop.doctor:doctor"),
)
