"""Checks a board, which sends no trace and may hold a network that must not be lost."""

from dataclasses import replace

from hwhop.backends.driver import Driver, ReadBackError
from hwhop.designs.choice import Chosen
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, LinkError
from hwhop.spec.job import Progress, uninterrupted
from hwhop.spec.kinds import require_fit
from hwhop.verification.cases import (
    OWN_RUNS,
    READ_BACK_CASES,
    Case,
    Report,
    memories_of,
    sample_cases,
)
from hwhop.verification.checks import memory_divergence
from hwhop.verification.compare import first_divergence

_LESSON_ATTEMPTS = 8
_CURE = "if another network or other settings were loaded since power-up, add --no-preload"


def verify_board(
    port: str,
    chosen: Chosen | None,
    *,
    baud: int | None = None,
    cases: int,
    seed: int = 0,
    progress: Progress | None = None,
    preloaded: bool | None = None,
) -> tuple[Design, Report]:
    """Returns the board's design and the report.

    The design must be able to run the `chosen` job or, if there is none, be the chosen design.
    """
    from hwhop.backends.serial_port import open_board

    with open_board(port, baud) as driver:
        found, own = driver.design, None
        if chosen is not None and not _serves(found, chosen):
            raise LinkError(
                f"the board holds a {found}, not a {chosen.design}; "
                "program it with that bitstream, or leave the design out"
            )
        if chosen is not None and chosen.job is not None:
            own = Case.of("the saved network", chosen.job.part(0, OWN_RUNS), trace=False)
        planned = sample_cases(found, cases, seed)
        return found, check_board(driver, planned, progress, own=own, preloaded=preloaded)


def _serves(found: Design, chosen: Chosen) -> bool:
    """Whether the board's design will do for what the user named."""
    if chosen.job is not None:
        try:
            require_fit(found, chosen.job)
        except InputError:
            return False
        return True
    # Lanes that the user left open were picked by `build`.
    open_sizes = {} if chosen.lanes_given else {"lanes": 0}
    same_sizes = (found.sizes | open_sizes) == (chosen.design.sizes | open_sizes)
    return found.kind == chosen.design.kind and same_sizes


def check_board(
    driver: Driver,
    cases: list[Case],
    progress: Progress | None = None,
    *,
    own: Case | None = None,
    preloaded: bool | None = None,
) -> Report:
    """Load, read back, run and compare each case.

    The saved network, `own`, goes first, and is loaded again at the end. By default it must be
    `preloaded` unless the board is empty. A wrong preload ends the check, and is left as it is.
    """
    report = Report()
    if own is not None:
        memories = memories_of(driver.design.encode_job(own.job))
        if preloaded is None:
            preloaded = any(any(driver.read(name, len(data))) for name, data in memories.items())
            if not preloaded:
                why = "the board holds no network" if memories else "settings cannot be read back"
                report.notes.append(f"{why}, so the saved one was loaded; --preload forbids that")
        fault = memory_divergence(driver, memories) if preloaded else None
        if not fault:
            fault = _check_case(driver, replace(own, preloaded=preloaded), report, read_back=True)
        report.cases += 1
        if fault and preloaded:
            return replace(report, divergences=[f"the preloaded network: {fault}; {_CURE}"])
        if fault:
            report.divergences.append(f"{own.name}: {fault}")
    for number, case in enumerate(cases):
        if progress:
            progress(number, len(cases))
        report.cases += 1
        if fault := _check_case(driver, case, report, read_back=number < READ_BACK_CASES):
            report.divergences.append(f"{case.name}: {fault}")
    if own is not None:
        driver.run(own.job.part(0, 1))
    return report


def _check_case(driver: Driver, case: Case, report: Report, *, read_back: bool) -> str | None:
    """The first divergence, if any.

    After a fault on the link the driver repeats a request, and a pattern would then be learnt
    twice. So a lesson that met a fault is begun again.
    """
    for _ in range(_LESSON_ATTEMPTS):
        faults = driver.faults
        try:
            got = uninterrupted(driver.run(case.job, read_back=read_back, preloaded=case.preloaded))
        except ReadBackError as error:
            return str(error)
        if case.learnt is None or driver.faults == faults:
            report.runs += len(got)
            learnt = case.learnt_memories(driver.design)
            return first_divergence(case.expected, got) or memory_divergence(driver, learnt)
    report.notes.append(f"{case.name} was not checked, since the link failed in every attempt")
    return None
