"""The ports of AXI4-Lite and Wishbone, and their handshakes in front of a `Decoder`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from amaranth import ClockDomain, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.interfaces.decoder import Decoder
from hwhop.spec.bus import REGISTER_BYTES
from hwhop.spec.layout import REGISTER_BITS, index_bits

Members = dict[str, wiring.Member]
AXI_CLOCK: Members = {"aclk": In(1), "aresetn": In(1)}
_BYTE_BITS = index_bits(REGISTER_BYTES)


def add_domain(m: Module, clock: Value, reset: Value) -> None:
    """Make the clock domain from ports, which then have the names that their bus gives them."""
    m.domains.sync = domain = ClockDomain()
    m.d.comb += [domain.clk.eq(clock), domain.rst.eq(reset)]


def axi_members(word_address_bits: int) -> Members:
    address = In(word_address_bits + _BYTE_BITS)
    channels = {
        "aw": {"addr": address, "prot": In(3), "valid": In(1), "ready": Out(1)},
        "w": {
            "data": In(REGISTER_BITS),
            "strb": In(REGISTER_BYTES),
            "valid": In(1),
            "ready": Out(1),
        },
        "b": {"resp": Out(2), "valid": Out(1), "ready": In(1)},
        "ar": {"addr": address, "prot": In(3), "valid": In(1), "ready": Out(1)},
        "r": {"data": Out(REGISTER_BITS), "resp": Out(2), "valid": Out(1), "ready": In(1)},
    }
    return AXI_CLOCK | {
        f"s_axi_{channel}{name}": member
        for channel, members in channels.items()
        for name, member in members.items()
    }


def wishbone_members(word_address_bits: int) -> Members:
    return {
        **{f"wb_{name}_i": In(1) for name in ("clk", "rst", "cyc", "stb", "we")},
        "wb_adr_i": In(word_address_bits),
        "wb_sel_i": In(REGISTER_BYTES),
        "wb_dat_i": In(REGISTER_BITS),
        "wb_dat_o": Out(REGISTER_BITS),
        "wb_ack_o": Out(1),
    }


def connect_axi(m: Module, top: Any, decoder: Decoder, wait: Value | int = 0) -> None:
    """Reads and writes take turns, and none begins during `wait`. Every response is OKAY."""
    add_domain(m, top.aclk, ~top.aresetn)
    # `wrote` says that the last access was a write, after which a waiting read goes first.
    wrote = Signal()
    writes = top.s_axi_awvalid & top.s_axi_wvalid & ~(wrote & top.s_axi_arvalid)
    answering = top.s_axi_bvalid | top.s_axi_rvalid
    m.d.comb += [
        decoder.request.eq((writes | top.s_axi_arvalid) & ~answering & (wait == 0)),
        decoder.write.eq(writes),
        decoder.whole.eq(top.s_axi_wstrb.all()),
        decoder.address.eq(Mux(writes, top.s_axi_awaddr, top.s_axi_araddr)[_BYTE_BITS:]),
        decoder.write_data.eq(top.s_axi_wdata),
        top.s_axi_wready.eq(top.s_axi_awready),
        top.s_axi_rdata.eq(decoder.read_data),
    ]
    # A request is copied a clock before its handshake, so that no output follows an input at once.
    taken = decoder.request & decoder.ready
    m.d.sync += [top.s_axi_awready.eq(taken & writes), top.s_axi_arready.eq(taken & ~writes)]
    with m.If(taken):
        m.d.sync += wrote.eq(writes)
    m.d.sync += [
        top.s_axi_bvalid.eq((decoder.done & wrote) | (top.s_axi_bvalid & ~top.s_axi_bready)),
        top.s_axi_rvalid.eq((decoder.done & ~wrote) | (top.s_axi_rvalid & ~top.s_axi_rready)),
    ]


def connect_wishbone(m: Module, top: Any, decoder: Decoder) -> None:
    """Classic cycles. One that its master gives up is still carried out, but not acknowledged."""
    add_domain(m, top.wb_clk_i, top.wb_rst_i)
    addressed = top.wb_cyc_i & top.wb_stb_i
    # `awaited` says that the master has held its strobe since the decoder took the access.
    awaited, served = Signal(), Signal()
    m.d.sync += [
        awaited.eq(addressed & (awaited | decoder.ready)),
        served.eq(decoder.done & awaited & addressed),
    ]
    m.d.comb += [
        decoder.request.eq(addressed),
        decoder.write.eq(top.wb_we_i),
        decoder.whole.eq(top.wb_sel_i.all()),
        decoder.address.eq(top.wb_adr_i),
        decoder.write_data.eq(top.wb_dat_i),
        top.wb_dat_o.eq(decoder.read_data),
        top.wb_ack_o.eq(served & addressed),
    ]


class Bus(NamedTuple):
    members: Callable[[int], Members]
    connect: Callable[[Module, Any, Decoder], None]


BUS_PORTS = {
    "axi": Bus(axi_members, connect_axi),
    "wishbone": Bus(wishbone_members, connect_wishbone),
}
