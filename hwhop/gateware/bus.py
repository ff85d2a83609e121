"""AXI4-Lite and Wishbone wrappers: the registers of `spec.bus` around a core's byte streams."""

from amaranth import (
    ClockSignal,
    Instance,
    Module,
    Mux,
    ResetSignal,
    Signal,
    Value,
)
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.interfaces.buses import add_domain, axi_members, wishbone_members
from hwhop.spec.bus import REGISTER_BYTES, SIGNATURE, Flag, Register
from hwhop.spec.layout import REGISTER_BITS, index_bits
from hwhop.spec.protocol import END

_WORD_ADDRESS_BITS = index_bits(len(Register))
_BYTE_BITS = index_bits(REGISTER_BYTES)


class Registers(wiring.Component):
    """`read` is a pulse, after which `read_data` holds still. `write` is one, given while `ready`.

    The core is the Verilog module named `core`. Its heartbeats are dropped, as STATUS shows more.
    """

    read: In(1)
    read_address: In(_WORD_ADDRESS_BITS)
    read_data: Out(REGISTER_BITS)
    write: In(1)
    write_address: In(_WORD_ADDRESS_BITS)
    write_data: In(REGISTER_BITS)
    ready: Out(1)
    waiting: Out(1)

    def __init__(self, core: str) -> None:
        self._core = core
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # `unsent` has a bit for each byte of `outgoing` that the core has yet to be given.
        outgoing, unsent = Signal(REGISTER_BITS), Signal(REGISTER_BYTES)
        offered, is_offered, busy = Signal(8), Signal(), Signal()
        m.submodules.core = Instance(
            self._core,
            i_clk=ClockSignal(),
            i_rst=ResetSignal(),
            i_rx_data=outgoing[:8],
            i_rx_valid=unsent[0],
            o_tx_data=offered,
            o_tx_valid=is_offered,
            i_tx_ready=~self.waiting,
            o_busy=busy,
        )

        m.d.comb += self.ready.eq(~unsent[0])
        m.d.sync += [outgoing.eq(outgoing[8:]), unsent.eq(unsent[1:])]
        for register, count in ((Register.SEND_BYTE, 1), (Register.SEND_WORD, REGISTER_BYTES)):
            with m.If(self.write & (self.write_address == register)):
                m.d.sync += [outgoing.eq(self.write_data), unsent.eq((1 << count) - 1)]

        byte = Signal(8, init=END)
        taking = self.read & (self.read_address == Register.RECEIVE) & self.waiting
        # A heartbeat is an END that follows an END, and is not kept for the reader.
        with m.If(is_offered & ~self.waiting):
            m.d.sync += [byte.eq(offered), self.waiting.eq((offered != END) | (byte != END))]
        with m.If(taking):
            m.d.sync += self.waiting.eq(0)
        with m.If(self.read):
            flags = Mux(self.waiting, Flag.WAITING.value, 0) | Mux(busy, Flag.BUSY.value, 0)
            m.d.sync += self.read_data.eq(SIGNATURE | flags | Mux(taking, byte, 0))
        return m


def _registers(m: Module, core: str, clock: Value, reset: Value, irq: Signal) -> Registers:
    add_domain(m, clock, reset)
    m.submodules.registers = registers = Registers(core)
    m.d.comb += irq.eq(registers.waiting)
    return registers


class AxiWrapper(wiring.Component):
    """No output depends on an input within a clock, as AXI requires. Every response is OKAY."""

    def __init__(self, core: str) -> None:
        self._core = core
        super().__init__(axi_members(_WORD_ADDRESS_BITS) | {"irq": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        registers = _registers(m, self._core, self.aclk, ~self.aresetn, self.irq)
        accepting = Signal()
        offered = self.s_axi_awvalid & self.s_axi_wvalid
        m.d.sync += [
            accepting.eq(offered & registers.ready & ~accepting & ~self.s_axi_bvalid),
            self.s_axi_bvalid.eq(accepting | (self.s_axi_bvalid & ~self.s_axi_bready)),
            self.s_axi_rvalid.eq(registers.read | (self.s_axi_rvalid & ~self.s_axi_rready)),
        ]
        m.d.comb += [
            self.s_axi_awready.eq(accepting),
            self.s_axi_wready.eq(accepting),
            self.s_axi_bresp.eq(0),
            registers.write.eq(accepting & self.s_axi_wstrb[0]),
            registers.write_address.eq(self.s_axi_awaddr[_BYTE_BITS:]),
            registers.write_data.eq(self.s_axi_wdata),
            self.s_axi_arready.eq(~self.s_axi_rvalid),
            self.s_axi_rresp.eq(0),
            self.s_axi_rdata.eq(registers.read_data),
            registers.read.eq(self.s_axi_arvalid & self.s_axi_arready),
            registers.read_address.eq(self.s_axi_araddr[_BYTE_BITS:]),
        ]
        return m


class WishboneWrapper(wiring.Component):
    """Classic cycles. `wb_adr_i` counts words, as the specification has it for a 32-bit port."""

    def __init__(self, core: str) -> None:
        self._core = core
        super().__init__(wishbone_members(_WORD_ADDRESS_BITS) | {"irq": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        registers = _registers(m, self._core, self.wb_clk_i, self.wb_rst_i, self.irq)
        served, addressed = Signal(), self.wb_cyc_i & self.wb_stb_i
        serving = addressed & registers.ready & ~served
        m.d.sync += served.eq(serving)
        m.d.comb += [
            self.wb_ack_o.eq(served & addressed),
            self.wb_dat_o.eq(registers.read_data),
            registers.read.eq(serving & ~self.wb_we_i),
            registers.read_address.eq(self.wb_adr_i),
            registers.write.eq(serving & self.wb_we_i & self.wb_sel_i[0]),
            registers.write_address.eq(self.wb_adr_i),
            registers.write_data.eq(self.wb_dat_i),
        ]
        return m


WRAPPERS = {"axi": AxiWrapper, "wishbone": WishboneWrapper}
