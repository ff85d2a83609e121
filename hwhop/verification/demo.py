"""`hwhop demo`: recall, rooks and TSP on one simulated core, each checked against the model."""

import logging

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.problems.answer import Answer, state_text, work_done
from hwhop.problems.options import Seed
from hwhop.problems.recall.glyphs import glyphs
from hwhop.problems.recall.task import recall_task
from hwhop.problems.rooks.problem import rooks_task
from hwhop.problems.tsp.anneal import tsp_task
from hwhop.problems.tsp.cities import CLASSIC_TEN
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.job import uninterrupted
from hwhop.toolchain.verilog import core_verilog
from hwhop.verification.compare import first_divergence

DESIGN = BipolarDesign(neurons=100, weight_bits=8, lanes=25)

log = logging.getLogger("hwhop")


def demo(seed: Seed = 0) -> Answer:
    letters = glyphs("HOPFIELD")
    tasks = {
        "recall": recall_task(letters, letters[0], rule="projection", noise=0.12, seed=seed),
        "rooks": rooks_task(8, seed=seed),
        "tsp": tsp_task(CLASSIC_TEN, seed=seed, runs=16),
    }
    problems, texts = {}, []
    with VerilatedCore(core_verilog(DESIGN)) as core:
        driver = Driver(core)
        for name, task in tasks.items():
            log.info("running %s on the model and on the Verilog", name)
            expected = uninterrupted(run_model(task.job, trace=True))
            got = uninterrupted(core.run_traced(driver, task.job))
            divergence = first_divergence(expected, got, DESIGN.trace_fields())
            answer, work = task.problem.answer(task.job, got), work_done(got)
            verdict = (
                f"MISMATCH in {divergence}"
                if divergence
                else f"model and Verilog agree on all {work['flips']:,} flips "
                f"({work['clocks']:,} simulated clocks)"
            )
            texts.append(f"== {name} ==\n{answer.text}\n{verdict}\n")
            state = state_text(answer.state)
            problems[name] = {"agree": not divergence, "valid": answer.ok, "state": state, **work}
    agree = all(problem["agree"] for problem in problems.values())
    texts.append(f"One {DESIGN} ran all three, with {'the same' if agree else 'DIFFERENT'} bits.")
    ok = agree and all(problem["valid"] for problem in problems.values())
    return Answer({"agree": agree, "problems": problems}, "\n".join(texts), ok)
