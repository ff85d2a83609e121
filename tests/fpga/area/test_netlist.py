from amaranth import Module, Mux, Signal

from hwhop.fpga.area.fabric import Usage
from hwhop.fpga.area.netlist import estimate_usage
from hwhop.fpga.families import ECP5
from hwhop.gateware.engine import block_memory

PLAIN = type(ECP5.fabric)(block_rams=ECP5.fabric.block_rams, multiplier=(18, 18), logic_factor=1)


def usage(describe):
    m, a, b, select, out = Module(), Signal(16), Signal(16), Signal(), Signal(32)
    describe(m, a, b, select, out)
    return estimate_usage(m, (a, b, select, out), PLAIN)


def test_logic_of_four_inputs_is_one_lut_a_bit():
    def describe(m, a, b, select, out):
        m.d.comb += out.eq(Mux(select, a ^ b, a & b.rotate_left(1)))

    assert usage(describe) == Usage(16, 0, 0, 0)


def test_an_enable_and_a_reset_cost_no_logic():
    def describe(m, a, b, select, out):
        with m.If(select):
            m.d.sync += out[:16].eq(a)

    assert usage(describe).luts == 0


def test_what_no_output_needs_counts_for_nothing():
    def describe(m, a, b, select, out):
        m.submodules += (memory := block_memory(16, 4096))
        m.d.sync += Signal(32).eq(a * b + memory.read_port().data)
        m.d.comb += out.eq((a + b)[:4])

    assert usage(describe) == Usage(4, 0, 0, 0)


def test_a_product_takes_a_dsp_unless_it_is_a_shift():
    assert usage(lambda m, a, b, select, out: m.d.comb.__iadd__(out.eq(a * b))).dsps == 1
    assert usage(lambda m, a, b, select, out: m.d.comb.__iadd__(out.eq(a * 8))) == Usage(0, 0, 0, 0)
