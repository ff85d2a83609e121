"""Teaches a lesson to the model, to simulated Verilog or to a board."""

from contextlib import ExitStack
from dataclasses import replace

from hwhop.backends.choice import Backend
from hwhop.backends.connection import Connection
from hwhop.backends.driver import Driver
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.bipolar.perceptron import Learnt, Lesson
from hwhop.spec.bipolar.showing import one_pass, reading_back
from hwhop.spec.errors import LinkError
from hwhop.spec.job import Progress, uninterrupted

_ATTEMPTS = 8


def learn_on(lesson: Lesson, backend: Backend) -> Learnt:
    """Every backend learns the same weights. A board is left holding them."""
    if backend.backend == "model":
        from hwhop.model.perceptron import learn_on_model

        return learn_on_model(lesson, backend.progress)
    from hwhop.backends.rtl import VerilatedCore
    from hwhop.toolchain.verilog import core_verilog

    with ExitStack() as opened:
        if backend.backend == "board":
            own = Connection(port=backend.port, baud=backend.baud)
            driver = (backend.connection or opened.enter_context(own)).board()
        else:
            design = replace(
                BipolarDesign.fitting(one_pass(lesson), backend.lanes), annealer=0, learning=1
            )
            driver = Driver(opened.enter_context(VerilatedCore(core_verilog(design))))
        return teach(driver, lesson, backend.progress)


def teach(driver: Driver, lesson: Lesson, progress: Progress | None = None) -> Learnt:
    """Teach a core that can learn.

    A pattern that the driver shows again after a fault would be learnt twice. So a fault sends the
    lesson back to the last weights that were read, and from then on they are read after every pass.
    """
    known, failures = Learnt(lesson.network, 0, 0, 0), 0
    careful = finished = False
    while not finished:
        faults = driver.faults
        stop = known.passes + 1 if careful else lesson.passes
        reached, converged = _passes(driver, lesson, known, stop, progress)
        if driver.faults == faults:
            known, failures = reached, 0
            finished = converged or known.passes == lesson.passes
            continue
        careful, failures = True, failures + 1
        if failures == _ATTEMPTS:
            raise LinkError(
                f"the link failed in {_ATTEMPTS} passes in a row, and a single learning step "
                "cannot be repeated; check the cable, or lower the baud rate"
            )
    return known


def _passes(
    driver: Driver, lesson: Lesson, known: Learnt, stop: int, progress: Progress | None
) -> tuple[Learnt, bool]:
    """Go on from `known`. Also says whether the last pass found nothing to correct."""
    lesson, faults = replace(lesson, network=known.network), driver.faults
    passes, corrections, clocks = known.passes, known.corrections, known.clocks or 0
    converged = False
    while passes < stop and not converged and driver.faults == faults:
        if progress:
            progress(passes, lesson.passes)
        shown = uninterrupted(driver.run(one_pass(lesson), preloaded=passes > known.passes))
        corrected = int(shown["corrected"].sum())
        converged = corrected == 0
        passes += 1
        corrections += corrected
        clocks += int(shown["clocks"].sum())
    if driver.faults != faults:
        return known, False
    [weights] = driver.run(reading_back(lesson), preloaded=True)["weights"]
    if (weights != weights.T).any() or weights.diagonal().any():
        raise LinkError("the learnt weights are not symmetric; check that the design meets timing")
    network = replace(lesson.network, weights=weights)
    return Learnt(network, passes, corrections, clocks), converged
