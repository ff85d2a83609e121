"""A LiteX system: a VexRiscv, ROM, RAM, a UART, a timer, and a hwhop core on its Wishbone bus."""

from litex.build.generic_platform import Pins, Subsignal
from litex.build.io import CRG
from litex.build.sim import SimPlatform
from litex.soc.integration.soc import SoCRegion
from litex.soc.integration.soc_core import SoCCore
from litex.soc.interconnect import wishbone
from migen import ClockSignal, Instance, ResetSignal

CORE_BASE = 0x9000_0000
"""Among the addresses that the processor does not cache."""
ROM_BYTES, RAM_BYTES = 0x8000, 0x1000

_UART = {"valid": 1, "ready": 1, "data": 8}
_PINS = [
    ("sys_clk", 0, Pins(1)),
    (
        "serial",
        0,
        *(
            Subsignal(f"{end}_{name}", Pins(bits))
            for end in ("source", "sink")
            for name, bits in _UART.items()
        ),
    ),
]


class System(SoCCore):
    def __init__(self, core: str, core_bytes: int) -> None:
        platform = SimPlatform("SIM", _PINS)
        self.crg = CRG(platform.request("sys_clk"))
        super().__init__(
            platform,
            clk_freq=50_000_000,
            cpu_type="vexriscv",
            cpu_variant="lite",
            integrated_rom_size=ROM_BYTES,
            integrated_sram_size=RAM_BYTES,
            uart_name="sim",
            timer_uptime=True,
        )
        bus = wishbone.Interface(data_width=32, address_width=32, addressing="word")
        self.bus.add_slave(core, bus, SoCRegion(origin=CORE_BASE, size=core_bytes, cached=False))
        self.specials += Instance(
            core,
            i_wb_clk_i=ClockSignal(),
            i_wb_rst_i=ResetSignal(),
            i_wb_cyc_i=bus.cyc,
            i_wb_stb_i=bus.stb,
            i_wb_we_i=bus.we,
            i_wb_adr_i=bus.adr[: (core_bytes // 4 - 1).bit_length()],
            i_wb_sel_i=bus.sel,
            i_wb_dat_i=bus.dat_w,
            o_wb_dat_o=bus.dat_r,
            o_wb_ack_o=bus.ack,
        )

    def register_addresses(self) -> dict[str, int]:
        """Of LiteX's own peripherals, by names such as UART_RXTX."""
        addresses = {}
        for name, region in self.csr.regions.items():
            address = region.origin
            for register in region.obj:
                addresses[f"{name}_{register.name}".upper()] = address
                address += 4 * -(-register.size // 32)
        return addresses
