"""A board's top level, UART included, under Verilator."""

import struct
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from hwhop.backends.simulated import SILENCE_CLOCKS
from hwhop.gateware.board.shell import START_UP_SECONDS, Shell
from hwhop.gateware.board.uart import MIN_CLOCKS_PER_BIT
from hwhop.spec.design import Design
from hwhop.spec.errors import LinkError
from hwhop.spec.job import AnyJob
from hwhop.spec.protocol import END
from hwhop.toolchain.verilator import compile_simulator
from hwhop.toolchain.verilog import CORE_MODULE, core_verilog, to_verilog

SHELL_MODULE = "hwhop_shell"

_HARNESS = Path(__file__).with_name("harness.cpp")
_COMMAND, _ANSWER = struct.Struct("dIIIi"), struct.Struct("II")
_PRESS_CLOCKS = 4
_SILENT_BITS = 30
"""Three bytes on the UART, which a silence must outlast too."""
_NO_BYTE = -1


class VirtualBoard:
    """A `Link`, on which time passes only in `receive`. `host_baud` is the rate at our end.

    `sources` hold a module named `SHELL_MODULE` with the ports of `Shell`.
    """

    def __init__(self, sources: Mapping[str, str], *, clock_hz: int, baud: int) -> None:
        program = compile_simulator(sources, SHELL_MODULE, _HARNESS.read_text())
        self._process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._clock_hz, self.host_baud = clock_hz, baud
        self._unsent = bytearray()
        self._quiet_clocks = 0
        self.reset()

    @classmethod
    def of(cls, design: Design, job: AnyJob | None, baud: int) -> Self:
        """With `job` preloaded, and the slowest clock for `baud`, which is quickest to simulate."""
        clock_hz = MIN_CLOCKS_PER_BIT * baud
        contents = design.encode_job(job) if job else None
        shell = Shell(CORE_MODULE, clock_hz=clock_hz, baud=baud)
        sources = {
            f"{SHELL_MODULE}.v": to_verilog(shell, SHELL_MODULE),
            f"{CORE_MODULE}.v": core_verilog(design, contents),
        }
        return cls(sources, clock_hz=clock_hz, baud=baud)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(BrokenPipeError):
            self._process.communicate()

    @property
    def idle(self) -> bool:
        """Nothing will come of more clocks until something is sent."""
        return self._quiet_clocks >= self._silence_clocks and not self._unsent

    @property
    def _silence_clocks(self) -> int:
        return SILENCE_CLOCKS + _SILENT_BITS * self._clock_hz // self.host_baud

    def reset(self) -> None:
        """Press the reset button, and wait out the start-up delay. Bytes on the way are lost."""
        self._advance(_PRESS_CLOCKS, enable=False)
        self._advance(round(2 * START_UP_SECONDS * self._clock_hz) + 16, last_byte=_NO_BYTE)

    def send(self, data: bytes) -> None:
        self._unsent += data

    def receive(self, clocks: int | None = None) -> bytes:
        """What arrives up to the end of a frame, within `clocks` or else until a long silence."""
        if clocks is not None:
            return self._advance(clocks)
        while not (received := self._advance(self._silence_clocks)) and not self.idle:
            pass
        return received

    def _advance(self, clocks: int, *, enable: bool = True, last_byte: int = END) -> bytes:
        """Run for `clocks`, or until `last_byte` arrives, and return the bytes that did."""
        commands, answers = self._process.stdin, self._process.stdout
        assert commands is not None and answers is not None
        sent, self._unsent = self._unsent, bytearray()
        command = (self._clock_hz / self.host_baud, len(sent), clocks, enable, last_byte)
        try:
            commands.write(_COMMAND.pack(*command) + sent)
            commands.flush()
            quiet, count = _ANSWER.unpack(answers.read(_ANSWER.size))
        except (BrokenPipeError, struct.error):
            raise LinkError("the virtual board's simulator has stopped; start it again") from None
        # The harness reports no quiet clocks while it still has bytes to send.
        is_active = sent or count or not quiet
        self._quiet_clocks = 0 if is_active else self._quiet_clocks + quiet
        return answers.read(count)
