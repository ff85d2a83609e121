"""Draw one transaction of each interface from simulation, into hwhop/export/templates/.

Run `python docs/waveforms.py`, and copy what changes into docs/datasheet.md.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from amaranth.sim import Simulator

from hwhop.gateware.interfaces import core_for
from hwhop.spec.bipolar import BipolarDesign, BipolarNetwork, BipolarSettings
from hwhop.spec.bus import REGISTER_BYTES
from hwhop.spec.interface import Interface
from hwhop.spec.job import Job
from hwhop.spec.register_map import Command, Control
from hwhop.toolchain.verilog import preload_of

DESIGN = BipolarDesign(neurons=2, weight_bits=2, annealer=0)
JOB = Job(
    BipolarNetwork(np.array([[0, 1], [1, 0]]), np.zeros(2, int), 2),
    BipolarSettings(keep_best=False),
)


class Bench:
    """`shown` maps each port to the one that says when its value matters, or to None."""

    def __init__(self, core: Any, context: Any, shown: dict[str, str | None]) -> None:
        self._core, self._context, self._shown = core, context, shown
        self._clock = core.aclk if hasattr(core, "aclk") else core.wb_clk_i
        self.rows = dict.fromkeys(shown, "")

    def _level(self, port: str) -> int:
        return int(self._context.get(getattr(self._core, port)))

    def clock(self, until: str | None = None, **levels: int) -> None:
        """Set `levels`, and go on for one clock, or up to the first in which `until` is high."""
        for port, level in levels.items():
            self._context.set(getattr(self._core, port), int(level))
        while True:
            ends = until is None or self._level(until)
            for port, valid in self._shown.items():
                if valid is None:
                    self.rows[port] += "‾‾" if self._level(port) else "__"
                else:
                    self.rows[port] += f"{self._level(port):<2x}" if self._level(valid) else "  "
            for level in (1, 0):
                self._context.set(self._clock, level)
            if ends:
                return


def drawn(interface: Interface, shown: dict[str, str | None], play: Callable[[Bench], None]) -> str:
    core, rows = core_for(DESIGN, interface, preload_of(DESIGN, JOB, interface)), {}

    async def run(context: Any) -> None:
        bench = Bench(core, context, shown)
        play(bench)
        rows.update(bench.rows)

    simulator = Simulator(core)
    simulator.add_testbench(run)
    simulator.run()
    return "".join(f"{port:<15}{row}".rstrip() + "\n" for port, row in rows.items())


def cue(bench: Bench) -> None:
    bench.clock(aresetn=1)
    bench.clock("s_axis_tready", s_axis_tvalid=1, s_axis_tdata=2)
    bench.clock("m_axis_tvalid", s_axis_tvalid=0)
    bench.clock(m_axis_tready=1)
    bench.clock(m_axis_tready=0)


def axi(bench: Bench) -> None:
    bench.clock(aresetn=1, s_axi_wstrb=15, s_axi_bready=1, s_axi_rready=1)
    address = {"s_axi_awaddr": Control.COMMAND * REGISTER_BYTES, "s_axi_wdata": Command.START}
    bench.clock("s_axi_awready", s_axi_awvalid=1, s_axi_wvalid=1, **address)
    bench.clock("s_axi_bvalid", s_axi_awvalid=0, s_axi_wvalid=0)
    bench.clock("s_axi_arready", s_axi_arvalid=1, s_axi_araddr=Control.STATUS * REGISTER_BYTES)
    bench.clock("s_axi_rvalid", s_axi_arvalid=0)
    bench.clock()


def wishbone(bench: Bench) -> None:
    bench.clock(wb_sel_i=15)
    write = {"wb_we_i": 1, "wb_adr_i": Control.COMMAND, "wb_dat_i": Command.START}
    bench.clock("wb_ack_o", wb_cyc_i=1, wb_stb_i=1, **write)
    bench.clock(wb_cyc_i=0, wb_stb_i=0, wb_we_i=0)
    bench.clock("wb_ack_o", wb_cyc_i=1, wb_stb_i=1, wb_adr_i=Control.STATUS)
    bench.clock(wb_cyc_i=0, wb_stb_i=0)


def channel(prefix: str, *values: str) -> dict[str, str | None]:
    flags: dict[str, str | None] = {f"{prefix}valid": None, f"{prefix}ready": None}
    return flags | {f"{prefix}{name}": f"{prefix}valid" for name in values}


def waveforms() -> dict[str, str]:
    streams = channel("s_axis_t", "data") | channel("m_axis_t", "data")
    channels = channel("s_axi_aw", "addr") | channel("s_axi_w", "data") | channel("s_axi_b")
    channels |= channel("s_axi_ar", "addr") | channel("s_axi_r", "data")
    cycle: dict[str, str | None] = dict.fromkeys(("wb_cyc_i", "wb_stb_i", "wb_we_i"))
    cycle |= {"wb_adr_i": "wb_stb_i", "wb_dat_i": "wb_we_i", "wb_ack_o": None}
    return {
        "stream": drawn(Interface(name="stream"), streams, cue),
        "axi": drawn(Interface(name="registers"), channels, axi),
        "wishbone": drawn(
            Interface(name="registers", bus="wishbone"), cycle | {"wb_dat_o": "wb_ack_o"}, wishbone
        ),
    }


if __name__ == "__main__":
    for name, text in waveforms().items():
        templates = Path(__file__).parent.parent / "hwhop" / "export" / "templates"
        (templates / f"{name}.wave").write_text(text, "utf-8")
        print(text)
