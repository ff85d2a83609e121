"""The checks of a link core against the model, on any simulator."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from hwhop.backends.driver import Driver
from hwhop.backends.simulated import SimulatedLink
from hwhop.spec.design import Design
from hwhop.spec.errors import LinkError
from hwhop.spec.job import Progress
from hwhop.verification.cases import READ_BACK_CASES, Case, Report
from hwhop.verification.compare import first_divergence, trace_divergence
from hwhop.verification.link_checks import LINK_CHECKS, load_settings

_STALL_CHANCE = 0.4


def check_simulated(
    link: SimulatedLink,
    design: Design,
    cases: list[Case],
    *,
    first_only: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Compares every event and result of each case, and then makes the `LINK_CHECKS`.

    In every other case the byte streams stall at random. `first_only` stops at a divergence.
    """
    report = Report()
    try:
        driver = Driver(link, attempts=1)
    except LinkError:
        return Report(1, divergences=["the core does not answer a HELLO request"])
    if driver.design != design:
        return Report(1, divergences=[f"expected a {design}; got a {driver.design}"])

    check_case = partial(_check_case, link, driver, report)

    def checks() -> Iterator[tuple[str, Callable[[], str | None]]]:
        for number, case in enumerate(cases):
            link.stalls = _STALL_CHANCE if number % 2 else 0
            read_back = number < READ_BACK_CASES
            yield case.name, partial(check_case, case, read_back=read_back)
        link.stalls = 0
        for name, check in LINK_CHECKS.items():
            yield name, partial(check, link, design, cases[-1].job)
        yield "a run after those", partial(check_case, cases[-1], read_back=False)

    for name, check in checks():
        if progress:
            progress(report.cases, len(cases))
        report.cases += 1
        try:
            divergence = check()
        except LinkError as error:
            report.divergences.append(f"{name}: {error}")
            break
        if divergence:
            report.divergences.append(f"{name}: {divergence}")
            if first_only:
                break
    return report


def _check_case(
    link: SimulatedLink, driver: Driver, report: Report, case: Case, *, read_back: bool
) -> str | None:
    fields, faults = driver.design.trace_fields(), driver.faults
    has_other_settings = case.preloaded and case.shortened
    if has_other_settings and (fault := load_settings(link, driver.design, case.job)):
        return fault
    link.busy_clocks = 0
    try:
        got = link.run_traced(driver, case.job, read_back=read_back, preloaded=case.preloaded)
    except LinkError:
        # A core that never finishes has usually gone wrong earlier, which is the better clue.
        for run, (wanted, trace) in enumerate(
            zip(case.expected.traces, link.decoded(fields), strict=False)
        ):
            if found := trace_divergence(wanted, trace, fields):
                raise LinkError(f"run {run}, {found}") from None
        raise
    report.runs += len(got)
    report.events += sum(map(len, got.traces))
    if driver.faults != faults:
        return "a request had to be repeated, on a link that loses nothing"
    if divergence := first_divergence(case.expected, got, fields):
        return divergence
    if got["clocks"].sum() != link.busy_clocks:
        return f"clocks: expected {link.busy_clocks}; got {got['clocks'].sum()}"
    return memory_divergence(driver, case.learnt_memories(driver.design))


def memory_divergence(driver: Driver, memories: Mapping[str, bytes]) -> str | None:
    """The first word that the core holds which differs from `memories`."""
    regions = {region.name: region for region in driver.design.memories()}
    for name, data in memories.items():
        wanted, held = (regions[name].words(each) for each in (data, driver.read(name, len(data))))
        for number, (word, found) in enumerate(zip(wanted, held, strict=True)):
            if word != found:
                return f"word {number} of {name}: expected {word:#x}; got {found:#x}"
    return None
