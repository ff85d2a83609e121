"""A logic program and a colouring formula, one after the other on one third-order array."""

from pathlib import Path

import cocotb

from hwhop.problems.logic.clause_weights import direct_weights
from hwhop.problems.logic.files import read_formula
from hwhop.problems.logic.problem import logic_task
from hwhop.spec.logic import LogicDesign
from hwhop.verification.testbench import CocotbLink, run_against_model

EXAMPLES = Path(__file__).parent.parent / "examples"
FILES = ("garden.pl", "petersen.cnf")


@cocotb.test()
@cocotb.parametrize(name=FILES)
async def a_model_is_found(dut, name):
    formula = read_formula(EXAMPLES / name)
    task = logic_task(formula, direct_weights(formula.short), runs=2)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["flips"].min() > 0
    assert task.problem.answer(task.job, results).satisfied_runs == 2


def test_logic(simulate):
    assert simulate(LogicDesign(neurons=30, entries=128, weight_bits=6, lanes=2)) == len(FILES)
