"""The Verilog writer, against Amaranth's own simulator on random logic."""

import operator
import random
import re

import pytest
from amaranth import Array, Cat, Const, Module, Mux, Shape, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.errors import InputError
from hwhop.toolchain.process import run_tool
from hwhop.toolchain.verilog import core_verilog, to_verilog
from tests.conftest import require_icarus

NAMES = ["add", "sub", "mul", "and_", "or_", "xor", "eq", "ne", "lt", "le", "gt", "ge"]
BINARY = [getattr(operator, name) for name in NAMES]
BITS, RESULTS = 24, 20


class RandomLogic(wiring.Component):
    x: In(BITS)
    y: Out(12 * RESULTS)

    def __init__(self, seed, depth=1):
        self.seed, self.depth = seed, depth
        super().__init__()

    def elaborate(self, platform):
        m, self.random = Module(), random.Random(self.seed)
        self.pool = [self.x[:5], self.x[5:11].as_signed(), self.x[11], self.x[12].as_signed()]
        self.pool += [self.x[13:], Const(-3), Const(5), self.x[3:3]]
        if self.depth:
            m.submodules.part = part = RandomLogic(self.seed + 1000, self.depth - 1)
            m.d.comb += part.x.eq(~self.x)
            self.pool += [part.y[at : at + 7] for at in range(0, len(part.y), 97)]
        for number in range(RESULTS):
            result = Signal(data.StructLayout({"low": 5, "high": 7}), init={"high": number})
            for _ in range(3):
                self.statement(m, m.d.sync if number % 2 else m.d.comb, result, 2)
            m.d.comb += self.y.word_select(number, 12).eq(result)
            self.pool.append(result.high)
        return m

    def statement(self, m, domain, result, depth):
        whole, form = result.as_value(), self.random.randrange(5) if depth else 0
        if form == 1:
            for block in (m.If, m.Elif):
                with block(self.value(1).as_unsigned()):
                    self.statement(m, domain, result, depth - 1)
            with m.Else():
                self.statement(m, domain, result, depth - 1)
        elif form == 2:
            with m.Switch(self.x[7:10]):
                for patterns in self.random.choice([[[1, 2], [5], []], [["1-0"], ["--0", 7]]]):
                    with m.Case(*patterns):
                        self.statement(m, domain, result, depth - 1)
        else:
            targets = [whole, whole[3:8], Cat(result.high, whole[1:3]), whole.as_signed()]
            targets += [whole.word_select(self.x[:2], 5), Array([result.low, whole[6:]])[self.x[4]]]
            domain += self.random.choice(targets).eq(self.value(3))

    def value(self, depth):
        if not depth:
            return self.random.choice(self.pool)
        a, b = self.value(depth - 1), self.value(self.random.randrange(depth))
        few = self.x[self.random.randrange(20) :][:2]
        forms = [
            *[lambda: self.random.choice(BINARY)(a, b)] * 6,
            lambda: self.random.choice([~a, -a, a.any(), a.all(), a.xor(), abs(a)]),
            lambda: self.random.choice([a << few, a >> few, a.shift_right(2), a.shift_left(1)]),
            lambda: self.random.choice([Cat(a).bit_select(few, 3), Cat(a).word_select(few, 2)]),
            lambda: self.random.choice([a[len(a) // 2 :], Cat(a, b), Cat(a, b, 1).as_signed()]),
            lambda: Mux(self.value(0), a, b),
            lambda: Array([a, b, Const(9, Shape(5, True))])[few].as_value(),
        ]
        value = self.random.choice(forms)()
        value = value if len(value) < 40 else value[:20]
        self.pool += [value] * (self.random.random() < 0.05 and depth == 1)
        return value


@pytest.mark.parametrize("seed", range(3))
def test_random_logic_equals_amaranths_simulator(seed, tmp_path):
    require_icarus()
    rng, logic, expected = random.Random(seed), RandomLogic(seed), []
    inputs = [rng.getrandbits(BITS) for _ in range(40)]

    async def record(context):
        for value in inputs:
            context.set(logic.x, value)
            await context.tick()
            expected.append(format(context.get(logic.y), f"0{3 * RESULTS}x"))

    simulator = Simulator(logic)
    simulator.add_clock(1e-6)
    simulator.add_testbench(record)
    simulator.run()
    steps = "".join(f'x = {x}; #1 clk = 1; #1 clk = 0; $display("%h", y);\n' for x in inputs)
    (tmp_path / "all.v").write_text(
        f"{to_verilog(RandomLogic(seed), 'logic_')}"
        f"module tb; reg clk = 0; reg [{BITS - 1}:0] x; wire [{len(logic.y) - 1}:0] y;\n"
        f"logic_ dut(clk, 1'b0, x, y); initial begin {steps} end endmodule\n"
    )
    compiled = run_tool(["iverilog", "-o", "all", "all.v"], tmp_path)
    assert compiled.returncode == 0, compiled.stdout
    assert run_tool(["vvp", "all"], tmp_path).stdout.split() == expected


def test_a_core_keeps_its_hierarchy_and_its_names():
    text = core_verilog(BipolarDesign(neurons=6, weight_bits=4), name="letters")
    modules = re.findall(r"(?m)^module (\S+) ", text)
    assert modules[0] == "letters" and "letters__bank" in modules
    assert all(module.startswith("letters__") for module in modules[1:])
    assert not re.search(r"\\|\$(?!signed)|hwhop_|\bsignal(_\d+)?\b", text)
    assert "margin_5 <=" in text and "fsm_state <= HEADER;" in text


@pytest.mark.parametrize(
    "name",
    ["", "2x", "a-b", "a__b", "_a", "a_", "wire", "int", "é", "../a", "a\n", "hwhop", "clk", 5],
)
def test_an_unsafe_name_is_refused(name):
    with pytest.raises(InputError, match="the name"):
        core_verilog(BipolarDesign(neurons=2, weight_bits=2), name=name)
