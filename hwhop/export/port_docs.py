"""What each port of a generated core means."""

from typing import NamedTuple

from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.toolchain.ports import ports_of

_CLOCK = "The only clock; everything is synchronous to its rising edge"
_KEPT = "It keeps the network and its settings"
_MEANINGS = {
    **dict.fromkeys(("clk", "aclk", "wb_clk_i"), _CLOCK),
    **dict.fromkeys(("rst", "wb_rst_i"), f"Synchronous reset, active high. {_KEPT}"),
    "aresetn": f"Synchronous reset, active low. {_KEPT}",
    "rx_data": "A byte of a request",
    "rx_valid": "High for one clock with each byte",
    "rx_ready": "Always high",
    "tx_data": "A byte of a reply",
    "tx_valid": "Stays high, with `tx_data` stable, until `tx_ready` is high",
    "tx_ready": "May stay low for any time",
    "busy": "A run is in progress",
    "trace_valid": "High for one clock with each trace event, for verification",
    "trace_data": "The event. If both trace ports are unconnected, synthesis removes their logic",
    "irq": "High while the status is done, if the register `INTERRUPT` is 1",
    "s_axis_tvalid": "An input beat is valid",
    "s_axis_tready": "Low from the last input beat until the last output beat has been accepted",
    "s_axis_tdata": "The cue: bit i is neuron i, 1 for +1, and the lowest beat is first",
    "s_axis_tuser": "With the last beat: 1 to learn this pattern, 0 to recall from it",
    "m_axis_tvalid": "A beat of the result is valid, and is stable until it is accepted",
    "m_axis_tready": "May stay low for any time",
    "m_axis_tdata": "The resulting state, laid out as the cue was",
    "m_axis_tlast": "The result's last beat",
    "m_axis_tuser": "The result's status, with each of its beats",
    "s_axi_awaddr": "Byte address of a write",
    "s_axi_araddr": "Byte address of a read",
    **dict.fromkeys(("s_axi_awprot", "s_axi_arprot"), "Ignored"),
    **dict.fromkeys(("s_axi_bresp", "s_axi_rresp"), "Always OKAY"),
    **dict.fromkeys(("s_axi_wstrb", "wb_sel_i"), "All ones: a write of part of a word is refused"),
    **dict.fromkeys(("s_axi_wdata", "wb_dat_i"), "The word to write"),
    **dict.fromkeys(("s_axi_rdata", "wb_dat_o"), "The word that was read"),
    "s_axi_awvalid": "The write address is valid",
    "s_axi_wvalid": "The write data is valid",
    **dict.fromkeys(("s_axi_awready", "s_axi_wready"), "High for a clock once both are valid"),
    "s_axi_arvalid": "The read address is valid",
    "s_axi_arready": "High for a clock when the read begins",
    "s_axi_bvalid": "The write is done",
    "s_axi_rvalid": "The read is done",
    **dict.fromkeys(("s_axi_bready", "s_axi_rready"), "No access begins while a response waits"),
    "wb_cyc_i": "A classic cycle is in progress",
    "wb_stb_i": "An access is requested",
    "wb_we_i": "The access is a write",
    "wb_adr_i": "The address in words: connect a byte address from bit 2 up",
    "wb_ack_o": "High for a clock when the access is done",
}
_PIXELS = {
    "s_axis_tdata": "A pixel of the input × 1024, from −1024 to 1024, row by row",
    "m_axis_tdata": "A cell's final state × 1024, signed. Clip it to ±1024 for the cell's output",
}


class PortDoc(NamedTuple):
    name: str
    direction: str
    bits: int
    meaning: str


def documented_ports(design: Design, interface: Interface) -> list[PortDoc]:
    meanings = _MEANINGS | (_PIXELS if design.kind == "cellular" else {})
    return [
        PortDoc(name, "in" if port.is_input else "out", port.bits, meanings[name])
        for name, port in ports_of(design, interface).items()
    ]
