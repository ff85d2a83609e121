"""What is proved, of which Verilog, and the fault that each proof must catch."""

from checker import Fault, Proof

from hwhop.export.files import exported_files
from hwhop.spec.interface import Interface
from hwhop.spec.kinds import make_design
from hwhop.toolchain.verilog import core_verilog


def proofs() -> list[Proof]:
    link = exported_files(make_design(neurons=3, weight_bits=2))
    core = link["hwhop_core.v"]
    small = make_design(neurons=9, weight_bits=2, annealer=0)
    axi, wishbone = (
        core_verilog(small, interface=Interface(name="registers", bus=bus))
        for bus in ("axi", "wishbone")
    )
    stream = core_verilog(small, interface=Interface(name="stream", beat_bits=8))
    any_array = ("hwhop_core__engine",)
    return [
        Proof(
            name="fields",
            claim="each field equals the weights times the state, and never overflows",
            verilog=core,
            module="hwhop_core__engine",
            properties=("network.sv", "fields.sv"),
            free=("hwhop_core__source",),
            induction=14,
            depth=24,
            fault=Fault(
                "a lane adds when it should subtract", r"(state\[1\]) == (was_on)", r"\1 != \2"
            ),
        ),
        Proof(
            name="energy",
            claim="without noise, no flip raises the energy",
            verilog=core,
            module="hwhop_core__engine",
            properties=("network.sv", "energy.sv"),
            free=("hwhop_core__source",),
            induction=14,
            depth=24,
            fault=Fault("a stable neuron may flip", r"assign unstable = ", r"\g<0>3'd2 | "),
        ),
        Proof(
            name="crc",
            claim="the receiver's CRC unit computes zlib's CRC-32, and matches only a right one",
            verilog=core,
            module="hwhop_core__checksum",
            properties=("crc.sv",),
            induction=1,
            depth=2,
            fault=Fault(
                "a bit of each byte is ignored",
                r"(?s)(module hwhop_core__checksum \(.*?)data\[3\]",
                r"\g<1>1'b0",
            ),
        ),
        Proof(
            name="frames",
            claim="a frame with a bad CRC queues no request and stops no run",
            verilog=core,
            module="hwhop_core__receiver",
            properties=("frames.sv",),
            free=("hwhop_core__checksum",),
            induction=2,
            depth=20,
            fault=Fault("only the length is checked", r"whole = match_detected & ", "whole = "),
        ),
        Proof(
            name="link",
            claim="the link offers each byte until it is taken",
            verilog=core,
            module="hwhop_core__transmitter",
            properties=("link.sv",),
            free=("hwhop_core__checksum",),
            induction=2,
            depth=8,
            fault=Fault("ready is ignored", r"if \(tx_ready\)", "if (1'b1)"),
        ),
        Proof(
            name="link-axi",
            claim="the link's AXI4-Lite wrapper keeps its handshakes",
            verilog=link["hwhop_axi.v"] + core,
            module="hwhop_axi",
            properties=("axi.sv",),
            free=("hwhop_core",),
            induction=10,
            depth=12,
            fault=Fault("a response does not wait", r"s_axi_bvalid & ~s_axi_bready", "1'b0"),
        ),
        Proof(
            name="link-wishbone",
            claim="the link's Wishbone wrapper acknowledges each request once",
            verilog=link["hwhop_wishbone.v"] + core,
            module="hwhop_wishbone",
            properties=("wishbone.sv",),
            free=("hwhop_core",),
            induction=12,
            depth=12,
            fault=Fault(
                "it answers before it has read",
                r"(assign wb_ack_o =) .*;",
                r"\1 wb_cyc_i & wb_stb_i;",
            ),
        ),
        Proof(
            name="registers-axi",
            claim="a register core keeps the handshakes of AXI4-Lite",
            verilog=axi,
            module="hwhop_core",
            properties=("axi.sv",),
            free=any_array,
            induction=10,
            depth=12,
            fault=Fault("read data does not wait", r"s_axi_rvalid & ~s_axi_rready", "1'b0"),
        ),
        Proof(
            name="registers-wishbone",
            claim="a register core acknowledges each Wishbone request once",
            verilog=wishbone,
            module="hwhop_core",
            properties=("wishbone.sv", "decoder.sv"),
            free=any_array,
            induction=18,
            depth=12,
            fault=Fault("it never answers", r"(assign wb_ack_o =) .*;", r"\1 1'b0;"),
        ),
        Proof(
            name="stream",
            claim="a stream core gives one whole result for each cue, and holds it until taken",
            verilog=stream,
            module="hwhop_core",
            properties=("stream.sv",),
            free=any_array,
            induction=3,
            depth=12,
            fault=Fault("ready is ignored", r"m_axis_tvalid & m_axis_tready", "m_axis_tvalid"),
        ),
        Proof(
            name="tours",
            claim="the permutation array's state and best state are tours after every move",
            verilog=core_verilog(make_design("permutation", cities=4, weight_bits=2, lanes=1)),
            module="hwhop_core__mover",
            properties=("tours.sv",),
            induction=18,
            depth=18,
            fault=Fault(
                "half of each swap is lost",
                r"(assign tour_write_enable = \w+);",
                r"\1 & (loading | returning);",
            ),
        ),
    ]
