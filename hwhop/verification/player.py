"""A testbench in plain Verilog that plays a script of steps to a stream or register core.

With the script inside it, it is the testbench that `generate` writes. `verify` gives it a file.
"""

import enum
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hwhop.spec.design import Design
from hwhop.spec.errors import ToolError
from hwhop.spec.interface import Interface
from hwhop.spec.layout import ceil_div
from hwhop.toolchain.cosim import icarus_program
from hwhop.toolchain.ports import ports_of
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.templates import rendered
from hwhop.toolchain.verilator import compile_simulator

_HERE = Path(__file__).parent
_PLACE_BITS = 32
_CLOCKING = {"aclk": "clk", "aresetn": "!rst", "wb_clk_i": "clk", "wb_rst_i": "rst"}


class Action(enum.IntEnum):
    """What `player.v.j2` does in a step."""

    WRITE = 0
    READ = 1
    WAIT = 2
    """Wait for the interrupt."""
    TRACE = 3
    """Gives the count and the CRC-32 of the events since the last TRACE or RESET."""
    SEND = 4
    """Send the beat `data`, with `place` on `s_axis_tuser`."""
    LOOK = 5
    """Gives `m_axis_tuser`, without taking the beat."""
    TAKE = 6
    """Gives `m_axis_tdata`, with `m_axis_tlast` above it."""
    RESET = 7
    """Reset the core after `place` clocks."""
    PACE = 8
    """`place` says whether to stall at random, and `data` is the most clocks for a step."""
    FINISH = 9


@dataclass(frozen=True)
class Step:
    """In what comes back, the bits in `mask` must equal those of `data`.

    `place` is a word's address, unless the action says otherwise. `subject` names the value in a
    message, and `title` names the check that begins at this step.
    """

    action: Action
    place: int = 0
    data: int = 0
    mask: int = 0
    subject: str = ""
    title: str = ""


class Reply(NamedTuple):
    """`value` is None if it has undefined bits. `clocks` ran from the last write or beat sent."""

    value: int | None
    clocks: int


@dataclass
class Log:
    """What came back, by the number of its step. `failure` is where the script stopped, and why."""

    replies: dict[int, Reply] = field(default_factory=dict)
    events: dict[int, list[int | None]] = field(default_factory=dict)
    failure: tuple[int, str] | None = None


@dataclass(frozen=True)
class Player:
    design: Design
    interface: Interface
    core: str

    @property
    def _bits(self) -> int:
        """The width of a step's data and mask: enough for a trace's signature or any port."""
        status = sum(each.bits for each in self.interface.status_fields(self.design))
        return max(64, status, (self.interface.beat_bits or 0) + 1)

    def verilog(self, steps: Sequence[Step] = ()) -> str:
        """A self-checking testbench of `steps` or, with none, one that plays the file "script"."""
        ports = ports_of(self.design, self.interface)
        flags = ("valid", "ready", "ack_o", "irq")
        return rendered(
            (_HERE / "templates" / "player.v.j2").read_text("utf-8"),
            core=self.core,
            design=self.design,
            interface=self.interface,
            ports=ports,
            clocking=_CLOCKING,
            handshakes=[n for n, port in ports.items() if n.endswith(flags) and not port.is_input],
            trace_bytes=ceil_div(sum(each.bits for each in self.design.trace_fields()), 8),
            bits=self._bits,
            actions=Action,
            steps=steps,
        )

    def play(
        self, verilog: str, steps: Sequence[Step], simulator: str, waveform: Path | None = None
    ) -> Log:
        top, bits = f"{self.core}_tb", self._bits
        with tempfile.TemporaryDirectory(prefix="hwhop-") as scratch:
            folder = Path(scratch)
            lines = (_packed(step, bits) for step in (*steps, Step(Action.FINISH)))
            (folder / "script").write_text("".join(f"{line:x}\n" for line in lines))
            if simulator == "icarus":
                clock = f"reg clk = 0; always #5 clk = ~clk; {top} player (clk);"
                sources = {"design.v": verilog, "player.v": self.verilog()}
                dumped = "player" if waveform else None
                command = ["vvp", "-n", icarus_program(sources, folder, setup=clock, dumped=dumped)]
            else:
                program = compile_simulator(
                    {"design.v": verilog, "player.v": self.verilog()},
                    top,
                    (_HERE / "player_harness.cpp").read_text(),
                    options=["--trace", "--timescale", "1ns/1ns"] if waveform else [],
                )
                command = [str(program)]
            done = run_tool(command, folder)
            if not (folder / "log").exists():
                raise ToolError(f"the simulation did not start:\n{done.stdout[-2000:]}")
            if waveform:
                shutil.move(folder / "waves.vcd", waveform)
            return _read_log(folder / "log")


def _packed(step: Step, bits: int) -> int:
    """As the Verilog unpacks it: {action, place, data, mask}."""
    packed = int(step.action)
    for value, width in ((step.place, _PLACE_BITS), (step.data, bits), (step.mask, bits)):
        packed = (packed << width) | value
    return packed


def _read_log(path: Path) -> Log:
    """Its lines are "got STEP HEX CLOCKS", "event STEP HEX" and "failed STEP REASON"."""
    log = Log()
    with path.open() as lines:
        for line in lines:
            kind, step, rest = line.strip().split(" ", 2)
            if kind == "failed":
                log.failure = int(step), rest.strip()
                break
            digits, _, clocks = rest.partition(" ")
            value = None if set(digits.lower()) & set("xz") else int(digits, 16)
            if kind == "got":
                log.replies[int(step)] = Reply(value, int(clocks))
            else:
                log.events.setdefault(int(step), []).append(value)
    return log
